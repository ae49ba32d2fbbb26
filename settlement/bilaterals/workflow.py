"""One workflow for every kind."""

from datetime import datetime
from typing import Any

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.market.models import Period
from portal.workflow.definition import Check, Move, Party, Step, Workflow
from settlement.bilaterals import checks
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.kinds import RULES
from settlement.bilaterals.models import Bilateral, Kind
from settlement.bilaterals.timing import closes_at, initial_deadline, is_early, late_months, timing_checks

State = Bilateral.State
SUBMITTER = Party[Bilateral](Role.MAINTAINER, lambda deal: deal.submitter)
COUNTERPARTY = Party[Bilateral](Role.MAINTAINER, lambda deal: deal.counterparty)
REVIEWER = Party[Bilateral](Role.REVIEWER)
BOTH_SIDES = (SUBMITTER, COUNTERPARTY)

ATTESTATION = "This bilateral is in exchange for a related off-market transaction, and meets III.1.4.3"
EDITS = ("edit", "counter")
HELD = (State.HELD, State.HELD_CONFIRMED)
UNCONFIRMED = (State.UNSCHEDULED, State.HELD, State.SUBMITTED)


def _await_confirmation(deal: Bilateral, actor: User | None, now: datetime) -> None:
    waiting = State.HELD if is_early(deal, now) else State.SUBMITTED
    deal.state, deal.confirmed_at = waiting if deal.has_amount else State.UNSCHEDULED, None


def _note_edit(deal: Bilateral, actor: User | None, now: datetime) -> None:
    _await_confirmation(deal, actor, now)
    deal.is_edited = True


def _change_places(deal: Bilateral, actor: User | None, now: datetime) -> None:
    _note_edit(deal, actor, now)
    deal.submitter_transfers = not deal.submitter_transfers


def _note_confirmation(deal: Bilateral, actor: User | None, now: datetime) -> None:
    deal.confirmed_at = now


def _checks_under_lock(deal: Bilateral, now: datetime) -> list[Check]:
    with Holdings().shared():  # never those that a caller read before the lock
        return checks.approval_checks(deal, now)


def _book(deal: Bilateral, actor: User | None, now: datetime) -> None:
    if not deal.window:
        deal.resettled_months = late_months(deal, deal.confirmed_at or now)
    RULES[deal.kind].book(deal, now)


def _open_check(deal: Bilateral, now: datetime) -> list[Check]:
    return [check for check in timing_checks(deal, now) if not check.passed]


def _first_deadline(deal: Bilateral) -> datetime:
    return closes_at(deal) if deal.window else initial_deadline(deal.kind, deal.first_month)


def _new_terms(name: str, label: str, done: str, **options: Any) -> Move[Bilateral]:
    kind: dict[str, Any] = {"attestation": ATTESTATION, "is_submission": True, "notify": BOTH_SIDES, "until": closes_at}
    consequence = "Any confirmation is cancelled, and the other side must confirm the new terms."
    return Move(name, label, done, Bilateral.PENDING, consequence=consequence, is_edit=True, **kind, **options)


BILATERALS = Workflow(
    Bilateral,
    namespace="bilaterals",
    moves=[
        Move(
            "submit",
            "Submit",
            "Submitted for confirmation",
            [State.NEW],
            by=[SUBMITTER],
            notify=[COUNTERPARTY],
            attestation=ATTESTATION,
            is_submission=True,
            checks=checks.submitter_checks,
            effect=_await_confirmation,
        ),
        Move(
            "confirm",
            "Confirm",
            "Confirmed",
            [State.SUBMITTED, State.HELD],
            {State.SUBMITTED: State.CONFIRMED, State.HELD: State.HELD_CONFIRMED},
            by=[COUNTERPARTY],
            notify=[SUBMITTER, REVIEWER],
            consequence="The ISO then reviews it. Nothing moves until it is approved.",
            attestation=ATTESTATION,
            needs_version=lambda deal: deal.is_edited,
            until=closes_at,
            checks=checks.counterparty_checks,
            effect=_note_confirmation,
        ),
        _new_terms(
            "edit",
            "Edit",
            "Edited, so it needs confirming",
            by=[SUBMITTER],
            applies=lambda deal: deal.kind != Kind.TERMINATION,
            checks=checks.submitter_checks,
            effect=_note_edit,
        ),
        _new_terms(
            "counter",
            "Propose other terms",
            "Other terms proposed, so it needs confirming",
            by=[COUNTERPARTY],
            applies=lambda deal: deal.kind != Kind.TERMINATION and deal.submitter != deal.counterparty,
            checks=checks.counterparty_checks,
            effect=_change_places,
        ),
        Move(
            "decline",
            "Decline",
            "Declined by the counterparty",
            Bilateral.PENDING,
            State.DECLINED,
            by=[COUNTERPARTY],
            notify=[SUBMITTER],
            ends_badly=True,
            needs_reason=True,
            is_decision=True,
            until=closes_at,
            checks=_open_check,
        ),
        Move(
            "withdraw",
            "Withdraw",
            "Withdrawn",
            Bilateral.PENDING,
            State.WITHDRAWN,
            by=[SUBMITTER],
            notify=[COUNTERPARTY],
            consequence="This cannot be undone. You can enter a new bilateral while there is time.",
            ends_badly=True,
            until=closes_at,
            checks=_open_check,
        ),
        Move(
            "approve",
            "Approve",
            "Approved",
            [State.CONFIRMED],
            State.APPROVED,
            by=[REVIEWER],
            notify=BOTH_SIDES,
            consequence="It takes effect at once. Reliability is yours to judge (III.13.5.1.1.3(b)).",
            is_decision=True,
            needs_version=lambda deal: deal.is_edited,
            lock=lambda deal: Period.objects.lock(deal.period_id),
            checks=_checks_under_lock,
            effect=_book,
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
            "release",
            "Release",
            "Passed its checks when the window opened",
            HELD,
            {State.HELD: State.SUBMITTED, State.HELD_CONFIRMED: State.CONFIRMED},
            notify=BOTH_SIDES,
        ),
        Move(
            "turn_down", "Turn down", "Failed a check when the window opened", HELD, State.REJECTED, notify=BOTH_SIDES
        ),
        Move(
            "lapse",
            "Lapse",
            "Lapsed, unconfirmed when the window closed",
            UNCONFIRMED,
            State.LAPSED,
            until=closes_at,
            notify=BOTH_SIDES,
        ),
    ],
    steps=[
        Step([State.UNSCHEDULED], SUBMITTER, "Give its MW", _first_deadline),
        Step([State.SUBMITTED, State.HELD], COUNTERPARTY, "Confirm or decline", _first_deadline, is_followed=True),
        Step(
            [State.SUBMITTED],
            COUNTERPARTY,
            "Confirm it for resettlement, or decline",
            closes_at,
            applies=lambda deal: not deal.window,
            starts=_first_deadline,
        ),
        Step(
            [State.CONFIRMED],
            REVIEWER,
            "Approve or reject",
            lambda deal: deal.first_month.start if deal.window_id else None,
            due_reads=["first_month", "window_id"],
        ),
    ],
)
