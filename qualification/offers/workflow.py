from datetime import datetime
from typing import Any

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.workflow import submissions as usual
from portal.workflow.definition import Checks, Move, Party, Step, Workflow
from portal.workflow.submissions import COMPANY, lock_period
from qualification.entries.submissions import Starter
from qualification.offers import checks
from qualification.offers.models import Agreement, Composite, SelfSupply

State = Agreement.State
# A draft may have no partner yet.
PARTNER = Party[Any](Role.MAINTAINER, lambda agreement: agreement.partner or agreement.company)

_STEPS: list[Step[Any]] = [
    Step([State.DRAFT], COMPANY, "Finish and submit it", Agreement.deadline),
    Step([State.SUBMITTED], PARTNER, "Confirm or decline it", Agreement.deadline),
]
_ENDINGS: list[Move[Any]] = [
    Move(
        "decline",
        "Decline",
        "Declined",
        [State.SUBMITTED],
        State.REJECTED,
        by=[PARTNER],
        notify=[COMPANY],
        ends_badly=True,
        needs_reason=True,
        is_decision=True,
    ),
    usual.DISCARD,
    usual.lapse([State.DRAFT, State.SUBMITTED], Agreement.deadline, notify=[COMPANY, PARTNER]),
]


def _confirm(checks_: Checks[Any], consequence: str, **options: Any) -> Move[Any]:
    return Move(
        "confirm",
        "Confirm",
        "Confirmed",
        [State.SUBMITTED],
        State.CONFIRMED,
        by=[PARTNER],
        notify=[COMPANY],
        consequence=consequence,
        is_submission=True,
        until=Agreement.deadline,
        lock=lock_period,
        checks=checks_,
        **options,
    )


def _confirm_own(supply: SelfSupply, actor: User | None, now: datetime) -> None:
    if supply.partner_id == supply.company_id:
        supply.state = State.CONFIRMED


COMPOSITES = Workflow(
    Composite,
    "composites",
    moves=[
        usual.submit([PARTNER], checks.composite_submission, until=Agreement.deadline),
        _confirm(
            checks.composite_confirmation,
            "Your resource supplies this capacity in those months. Either party may withdraw until the deadline.",
            asks=lambda composite: Composite.WINTER,
        ),
        usual.withdraw(
            [State.SUBMITTED, State.CONFIRMED],
            [COMPANY, PARTNER],
            by=[COMPANY, PARTNER],
            until=Agreement.deadline,
            lock=lock_period,
            checks=checks.in_time,
        ),
        Move(
            "exclude",
            "Exclude",
            "Void, as the FCM Deposit for its winter cover was not posted on time (III.13.1.9.1)",
            [State.CONFIRMED],
            State.LAPSED,
            notify=[COMPANY, PARTNER],
        ),
        Move(
            "void",
            "Void",
            "Void, as one of its resources can no longer take part (III.13.1.5)",
            [State.SUBMITTED, State.CONFIRMED],
            State.LAPSED,
            notify=[COMPANY, PARTNER],
            applies=lambda composite: composite.is_void,
            until=lambda composite: composite.submitted_at,
        ),
        *_ENDINGS,
    ],
    steps=_STEPS,
    editors={State.DRAFT: COMPANY},
)

SELF_SUPPLY = Workflow(
    SelfSupply,
    "self_supply",
    moves=[
        usual.submit(
            [PARTNER],
            checks.self_supply_submission,
            consequence="It is binding once the load confirms it, or at once if the load is your own company.",
            until=Agreement.deadline,
            lock=lock_period,
            effect=_confirm_own,
        ),
        _confirm(checks.self_supply_confirmation, "A designation is binding: neither party can withdraw it."),
        usual.withdraw([State.SUBMITTED], [PARTNER]),
        *_ENDINGS,
    ],
    steps=_STEPS,
    editors={State.DRAFT: COMPANY},
)

COMPOSITE_STARTER = Starter(Composite, checks.composite_opening)
SELF_SUPPLY_STARTER = Starter(SelfSupply, checks.self_supply_opening)
