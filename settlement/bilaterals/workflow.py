from datetime import datetime

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.market.models import ObligationEntry, Period
from portal.vocabulary import Source
from portal.workflow.definition import Move, Party, Step, Workflow
from settlement.bilaterals import checks
from settlement.bilaterals.models import Bilateral

State = Bilateral.State
SUBMITTER = Party[Bilateral](Role.MAINTAINER, lambda deal: deal.submitter)
COUNTERPARTY = Party[Bilateral](Role.MAINTAINER, lambda deal: deal.counterparty)
REVIEWER = Party[Bilateral](Role.REVIEWER)
BOTH_SIDES = (SUBMITTER, COUNTERPARTY)

ATTESTATION = "This bilateral is in exchange for a related off-market transaction, and meets III.1.4.3"


def _note_confirmation(deal: Bilateral, actor: User | None, now: datetime) -> None:
    deal.confirmed_at = now


def _move_obligation(deal: Bilateral, actor: User | None, now: datetime) -> None:
    """III.13.5.1.1.4"""
    for resource, mw in ((deal.transferring, -deal.mw), (deal.acquiring, deal.mw)):
        ObligationEntry.objects.create(
            resource=resource,
            first_month=deal.month,
            last_month=deal.month,
            source=Source.BILATERAL,
            mw=mw,
            price=deal.price,
            reference=str(deal),
            cause=deal,
            recorded_at=now,
        )


BILATERALS = Workflow(
    Bilateral,
    namespace="bilaterals",
    moves=[
        Move(
            "submit",
            "Submit",
            "Submitted for confirmation",
            [State.NEW],
            State.SUBMITTED,
            by=[SUBMITTER],
            notify=[COUNTERPARTY],
            attestation=ATTESTATION,
            is_submission=True,
            checks=checks.submission_checks,
        ),
        Move(
            "confirm",
            "Confirm",
            "Confirmed",
            [State.SUBMITTED],
            State.CONFIRMED,
            by=[COUNTERPARTY],
            notify=[SUBMITTER, REVIEWER],
            consequence="The ISO then reviews it. No obligation moves until it is approved.",
            attestation=ATTESTATION,
            checks=checks.confirmation_checks,
            effect=_note_confirmation,
        ),
        Move(
            "decline",
            "Decline",
            "Declined by the counterparty",
            [State.SUBMITTED],
            State.DECLINED,
            by=[COUNTERPARTY],
            notify=[SUBMITTER],
            ends_badly=True,
            needs_reason=True,
            is_decision=True,
        ),
        Move(
            "withdraw",
            "Withdraw",
            "Withdrawn",
            [State.SUBMITTED],
            State.WITHDRAWN,
            by=[SUBMITTER],
            notify=[COUNTERPARTY],
            consequence="This cannot be undone. You can enter a new bilateral while the window is open.",
            ends_badly=True,
        ),
        Move(
            "approve",
            "Approve",
            "Approved",
            [State.CONFIRMED],
            State.APPROVED,
            by=[REVIEWER],
            notify=BOTH_SIDES,
            consequence="The obligation moves at once. Reliability is yours to judge (III.13.5.1.1.3(b)).",
            is_decision=True,
            lock=lambda deal: Period.objects.lock(deal.month.period),
            checks=checks.approval_checks,
            effect=_move_obligation,
        ),
        Move(
            "reject",
            "Reject",
            "Rejected",
            [State.CONFIRMED],
            State.REJECTED,
            by=[REVIEWER],
            notify=BOTH_SIDES,
            consequence="Both companies read your reason, so leave out either one's position.",
            ends_badly=True,
            needs_reason=True,
            is_decision=True,
        ),
        Move(
            "lapse",
            "Lapse",
            "Lapsed, unconfirmed when the window closed",
            [State.SUBMITTED],
            State.LAPSED,
            until=lambda deal: deal.window.closes_at,
            notify=BOTH_SIDES,
        ),
    ],
    steps=[
        Step([State.SUBMITTED], COUNTERPARTY, "Confirm or decline", lambda deal: deal.window.closes_at),
        Step([State.CONFIRMED], REVIEWER, "Approve or reject", lambda deal: deal.month.start),
    ],
)
