from datetime import datetime, timedelta
from typing import Any

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.errors import Refusal
from portal.workflow.answers import section_answers
from portal.workflow.audit import audit
from portal.workflow.sections import Section
from settlement.files.response_tables import TERMS
from settlement.inputs.services import lock_market
from settlement.load_response.models import Terms
from settlement.load_response.rights import require_open
from settlement.runs.selectors import closed_months

KEEPER = Role.SETTLEMENTS
EVERY_TERM = Section("", "", questions=TERMS.names[1:], optional=["last_day"])
HOURS_IN_A_DAY = 24


@transaction.atomic
def set_terms(*, actor: User, month: Month, now: datetime, **changes: Any) -> Terms:
    """From this month on. What is not given stays as it was."""
    actor.require_role(KEEPER)
    lock_market()
    require_open(max((closed for closed in closed_months(now) if closed >= month), default=month), now)
    earlier = Terms.objects.filter(month__lte=month).values(*EVERY_TERM.questions).first() or {}
    held = Terms.objects.filter(month=month).values_list("pk", flat=True).first()
    terms = Terms(pk=held, month=month, **earlier | changes)
    terms.full_clean(validate_unique=False)
    if terms.last_day and terms.last_day < month.first_day - timedelta(days=1):
        raise Refusal({"last_day": f"These terms start in {month.name}, so cannot end the programme before it."})
    if terms.lowest_offer > terms.highest_offer:
        raise Refusal({"highest_offer": "It cannot be below the lowest offer."})
    if terms.pilot_first_hour + terms.pilot_hours > HOURS_IN_A_DAY:
        raise Refusal({"pilot_hours": "These run past midnight."})
    terms.save()
    reason = "\n".join(f"{answer.label}: {answer.text}" for answer in section_answers(terms, [EVERY_TERM]))
    audit(actor, f"Set: {terms}", reason=reason, now=now)
    return terms
