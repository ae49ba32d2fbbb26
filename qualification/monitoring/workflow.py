"""The workflow of an award (III.13.3.4 to III.13.3.7)."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

from portal.dates import eastern_date, eastern_time, show_day
from portal.market.calendar import CLOSE_OF_BUSINESS, BusinessCalendar
from portal.market.models import Period
from portal.market.selectors import deadline_check
from portal.web.templatetags import figures
from portal.workflow.answers import titled
from portal.workflow.definition import Check, Move, Step, Workflow
from portal.workflow.letters import Letter
from portal.workflow.sections import Section
from portal.workflow.services import lock, make_move
from portal.workflow.submissions import COMPANY, REVIEWER
from portal.workflow.telling import tell
from qualification.monitoring import effects
from qualification.monitoring.cover import to_cover
from qualification.monitoring.models import Commitment

State, Deferral = Commitment.State, Commitment.Deferral
SEPTEMBER, NOVEMBER, DAYS_TO_DETERMINE = 9, 11, 30


def _first_business_day(commitment: Commitment, month: int) -> datetime:
    """Of the year before the third annual reconfiguration auction, which is in the spring before the period."""
    eve = date(commitment.period.first_day.year - 1, month, 1) - timedelta(days=1)
    return eastern_time(BusinessCalendar().add(eve, 1), CLOSE_OF_BUSINESS)


def _request_by(commitment: Commitment) -> datetime:
    return _first_business_day(commitment, SEPTEMBER)


def _file_by(commitment: Commitment) -> datetime:
    return _first_business_day(commitment, NOVEMBER)


def _determine_by(commitment: Commitment) -> datetime | None:
    return commitment.deferral_since and commitment.deferral_since + timedelta(days=DAYS_TO_DETERMINE)


def _asks(*questions: str) -> Any:
    return lambda commitment: Section("", "Details", questions=questions)


def _lock_periods(commitment: Commitment) -> None:
    Period.objects.lock_all()


def _letter(title: str, section: str) -> Any:
    return lambda commitment: Letter(
        title,
        [*titled("Determination", {"State": f"{commitment.get_state_display()} ({section})"}), *commitment.answers()],
    )


def _staff_move(
    name: str, label: str, done: str, sources: Any, target: str | None = None, **options: Any
) -> Move[Commitment]:
    return Move(name, label, done, sources, target, by=[REVIEWER], notify=[COMPANY], is_decision=True, **options)


def _operation_checks(commitment: Commitment, now: datetime) -> Iterator[Check]:
    first, day = eastern_date(commitment.created_at), commitment.commercial_on
    if day and not first <= day <= eastern_date(now):
        yield Check(False, f"Give a day from its award, on {show_day(first)}, to today", "III.13.3.2.2(a)(viii)")


def _at_stage(stage: str) -> Any:
    return lambda commitment: commitment.deferral == stage


_PROGRESS = [
    _staff_move(
        "record_operation",
        "Record commercial operation",
        "Commercial operation recorded",
        Commitment.REPORTING,
        State.OPERATING,
        consequence="Its reports end. Its collateral is released once its audit is recorded too.",
        asks=_asks("commercial_on"),
        checks=_operation_checks,
        effect=effects.operate,
    ),
    _staff_move(
        "record_audit",
        "Record the audit",
        "Audit recorded",
        [State.OPERATING],
        State.COMMERCIAL,
        consequence="Collateral for any shortfall is forfeited, and the rest is released. This cannot be undone.",
        asks=_asks("audited_mw"),
        lock=_lock_periods,
        effect=effects.end,
        letter=_letter("Release of financial assurance", "III.13.1.9.2.2"),
    ),
    _staff_move(
        "record_transmission_delay",
        "Record a transmission delay",
        "Transmission delay recorded",
        Commitment.REPORTING,
        consequence="A generator that waits only for transmission need not cover its obligation (III.13.3.4).",
        needs_reason=True,
        applies=lambda commitment: not (commitment.proposal.is_demand or commitment.proposal.is_import),
        asks=_asks("awaits_transmission"),
    ),
]

_DEFERRAL = [
    Move(
        "request_deferral",
        "Ask to defer by a year",
        "Deferral requested",
        Commitment.REPORTING,
        by=[COMPANY],
        notify=[REVIEWER],
        consequence="Say why it is critical and beyond your control. The ISO and the Commission must both agree.",
        needs_reason=True,
        applies=_at_stage(""),
        until=_request_by,
        checks=lambda commitment, now: [deadline_check(_request_by(commitment), now, "III.13.3.7")],
        effect=effects.request_deferral,
    ),
    _staff_move(
        "determine_deferral",
        "Decide on the deferral",
        "Deferral determined",
        Commitment.REPORTING,
        consequence="If it is needed, the sponsor may file with the Commission.",
        needs_reason=True,
        applies=_at_stage(Deferral.REQUESTED),
        asks=_asks("is_needed"),
        effect=effects.determine_deferral,
        letter=_letter("Deferral determination", "III.13.3.7"),
    ),
    Move(
        "file_deferral",
        "Report the filing",
        "Deferral filed with the Commission",
        Commitment.REPORTING,
        by=[COMPANY],
        notify=[REVIEWER],
        applies=_at_stage(Deferral.SUPPORTED),
        asks=_asks("deferral_docket"),
        until=_file_by,
        checks=lambda commitment, now: [deadline_check(_file_by(commitment), now, "III.13.3.7")],
        effect=effects.file_deferral,
    ),
    _staff_move(
        "rule_on_deferral",
        "Record the Commission's ruling",
        "Ruling on the deferral recorded",
        Commitment.REPORTING,
        consequence="If it is approved, the obligation moves a year later, and more collateral is due in 30 days.",
        applies=_at_stage(Deferral.FILED),
        asks=_asks("is_deferral_approved"),
        lock=_lock_periods,
        effect=effects.rule_on_deferral,
    ),
]

_FAILURE = [
    _staff_move(
        "permit",
        "Let it continue",
        "Permitted to continue",
        [State.AT_RISK],
        State.MONITORED,
        consequence="It goes on reporting, and the ISO keeps its right to terminate later (III.13.3.4(c)).",
        needs_reason=True,
    ),
    _staff_move(
        "terminate",
        "Terminate",
        "Terminated",
        [State.AT_RISK, State.WITHDRAWN],
        State.TERMINATED,
        consequence="Its obligation ends after this month, and its collateral goes to load. This cannot be undone.",
        ends_badly=True,
        needs_reason=True,
        # After a voluntary withdrawal, no filing is needed.
        asks=lambda commitment: _asks("ruling")(commitment) if commitment.state == State.AT_RISK else None,
        lock=_lock_periods,
        effect=effects.terminate,
        letter=_letter("Notice of termination", "III.13.3.4(c)"),
    ),
    _staff_move(
        "find_noncompliant",
        "Find it non-compliant",
        "Found subject to termination",
        [State.MONITORED],
        State.AT_RISK,
        consequence="For a failure that the portal does not see by itself (III.13.3.6).",
        ends_badly=True,
        needs_reason=True,
    ),
    Move(
        "withdraw",
        "Withdraw from monitoring",
        "Withdrawn from monitoring",
        Commitment.REPORTING,
        State.WITHDRAWN,
        by=[COMPANY],
        notify=[REVIEWER],
        consequence="The ISO can then terminate the obligation at once, and you forfeit its collateral (III.13.3.6).",
        ends_badly=True,
        needs_reason=True,
    ),
    Move("flag", "Flag", "Subject to termination", Commitment.REPORTING, State.AT_RISK, notify=[COMPANY, REVIEWER]),
]

COMMITMENTS = Workflow(
    Commitment,
    "commitments",
    moves=[*_PROGRESS, *_DEFERRAL, *_FAILURE],
    steps=[
        Step([State.AT_RISK], REVIEWER, "Consult the sponsor, and terminate it or let it continue"),
        Step([State.AT_RISK], COMPANY, "It may be terminated. Say in a comment why it should continue"),
        Step([State.WITHDRAWN], REVIEWER, "Terminate it"),
        Step([State.OPERATING], REVIEWER, "Record its audit"),
        Step(
            Commitment.REPORTING,
            REVIEWER,
            "Decide on the deferral",
            _determine_by,
            _at_stage(Deferral.REQUESTED),
            reads=["deferral"],
            due_reads=["deferral_since"],
        ),
        Step(
            Commitment.REPORTING,
            COMPANY,
            "File the deferral with the Commission",
            _file_by,
            _at_stage(Deferral.SUPPORTED),
            is_optional=True,
        ),
        Step(
            Commitment.REPORTING,
            REVIEWER,
            "Record the Commission's ruling",
            applies=_at_stage(Deferral.FILED),
            reads=["deferral"],
        ),
    ],
)


def flag(commitment: Commitment, reason: str, now: datetime) -> None:
    """Makes it subject to termination, unless its monitoring has ended."""
    if lock(commitment).state in Commitment.REPORTING:
        make_move(COMMITMENTS, commitment, "flag", actor=None, reason=reason, now=now)


def warn_of_cover(commitment: Commitment, now: datetime) -> None:
    if uncovered := {month: mw for month, mw in to_cover(commitment, eastern_date(now)).items() if mw}:
        span = f"from {min(uncovered).name} to {max(uncovered).name}"
        body = f"It will not operate in time. Shed up to {figures.mw(max(uncovered.values()))} MW {span} (III.13.3.4)."
        tell([COMPANY], commitment, None, subject=f"{commitment}: the obligation must be covered", body=body, now=now)
