"""A month under both editions of the rules. Staff read every participant's figures, and a company only its own."""

from portal.accounts.models import User
from portal.accounts.roles import PARTICIPANT_ROLES
from portal.dates import Month
from portal.errors import Refusal
from portal.market.models import Zone
from settlement.files.market import engine_input
from settlement.rules.comparison import Comparison, compare_editions
from settlement.rules.errors import CannotSettle
from settlement.runs.models import STATEMENT_READERS
from settlement.runs.selectors import present_inputs

READERS = (*PARTICIPANT_ROLES, *STATEMENT_READERS)


def require_comparable(user: User, month: Month) -> None:
    user.require_role(*READERS)
    if not Zone.objects.filter(period=month.period).exists():
        raise Refusal({"month": f"The portal holds no market for {month.name}."})


def both_editions(user: User, month: Month) -> Comparison:
    require_comparable(user, month)
    try:
        comparison = compare_editions(engine_input(present_inputs(month, resettling=True)), month)
    except CannotSettle as error:
        raise Refusal(
            {
                "month": str(error)
                if user.organisation.is_iso
                else f"The ISO has yet to load all the data for {month.name}."
            }
        ) from error
    return comparison if user.organisation.is_iso else comparison.of(user.organisation_id)
