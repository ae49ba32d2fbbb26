"""The workflow of a report, and the sweep that opens it (III.13.3.2, III.13.3.3)."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from functools import partial

from portal.accounts.models import User
from portal.dates import Month, eastern_date, eastern_time, quarter_of, show_day, show_time
from portal.market.calendar import BusinessCalendar
from portal.market.selectors import deadline_check
from portal.web.templatetags import figures
from portal.workflow import submissions as usual
from portal.workflow.audit import audit
from portal.workflow.definition import Check, Move, Step, Workflow
from portal.workflow.sections import Section, rows_of, save_answers
from portal.workflow.selectors import completeness_checks
from portal.workflow.services import lock, make_move
from portal.workflow.submissions import COMPANY, REVIEWER
from portal.workflow.sweeps import apply_each_once
from portal.workflow.telling import tell
from qualification.monitoring.models import Commitment, Milestone, Report, ReportLine
from qualification.monitoring.workflow import flag, warn_of_cover

State = Report.State
DAYS_TO_REPORT = DAYS_TO_CURE = 5


def _line_fault(line: ReportLine, known: Milestone | None, now: datetime) -> str:
    today = eastern_date(now)
    if known and known.achieved_on and (line.planned_on, line.achieved_on) != (known.planned_on, known.achieved_on):
        return f"was accepted as achieved on {show_day(known.achieved_on)}, so its dates stay as they are"
    if line.achieved_mw and known and line.achieved_mw > known.commitment.mw:
        return f"cannot show more than the award of {figures.mw(known.commitment.mw)} MW"
    if line.achieved_on is None:
        return (
            "" if line.planned_on >= today else f"was due on {show_day(line.planned_on)}. Give its day, or a new date"
        )
    if line.name == Milestone.OPERATION:
        return "is confirmed by the ISO, so leave it blank"
    if line.achieved_on > today:
        return "cannot be achieved on a day still to come"
    if known and known.target_mw is not None and line.achieved_mw is None:
        return "needs the MW achieved"
    return ""


def _schedule_checks(report: Report, now: datetime) -> Iterator[Check]:
    lines, section = rows_of(report, "lines"), "III.13.3.2.1"
    known = {milestone.name: milestone for milestone in report.commitment.milestones.all()}
    counts = Counter(line.name for line in lines)
    for name in {**known, **counts}:
        if counts[name] != 1:
            yield Check(False, f"The schedule must have “{name}” once", section).about("lines")
    for line in lines:
        if fault := _line_fault(line, known.get(line.name), now):
            yield Check(False, f"“{line.name}” {fault}", section).about("lines")
    operation = next((line for line in lines if line.name == Milestone.OPERATION), None)
    last = max((line for line in lines if not line.achieved_on), key=lambda line: line.planned_on, default=None)
    if operation and last and last.planned_on > operation.planned_on and (last.is_changed or operation.is_changed):
        yield Check(False, f"“{last.name}” cannot come after commercial operation. Move that too", section).about(
            "lines"
        )


def _submission_checks(report: Report, now: datetime) -> Iterator[Check]:
    if report.cure_by:
        yield deadline_check(report.cure_by, now, report.tariff)
    yield from completeness_checks(report, report.sections())
    yield from _schedule_checks(report, now)


def _give_notice(report: Report, actor: User | None, now: datetime) -> None:
    report.cure_by = BusinessCalendar().deadline_after(now, business_days=DAYS_TO_CURE)
    subject = f"{report} is overdue: send it by {show_time(report.cure_by)}"
    body = f"Otherwise the resource is subject to termination, and its collateral to forfeit ({report.tariff})."
    tell([COMPANY], report, actor, subject=subject, body=body, now=now)


def _make_due_again(report: Report, actor: User | None, now: datetime) -> None:
    report.due_at, report.cure_by = BusinessCalendar().deadline_after(now, business_days=DAYS_TO_REPORT), None


def _miss(report: Report, actor: User | None, now: datetime) -> None:
    flag(
        report.commitment,
        f"The report to the end of {report.month.name} was not sent after a notice ({report.tariff}).",
        now,
    )


def _revision(report: Report) -> Section | None:
    """After a slip, the ISO settles the new dates (III.13.3.3)."""
    has_slipped = any(line.has_slipped for line in rows_of(report, "lines"))
    return Section("", "Revised dates", questions=["lines", "requires_monthly"]) if has_slipped else None


def _order_checks(report: Report, now: datetime) -> Iterator[Check]:
    if report.commitment.reports.filter(month__gt=report.month, state=State.ACCEPTED).exists():
        yield Check(True, "A later report is already accepted, so this one changes no dates", "III.13.3.2.1")
    else:
        yield from _schedule_checks(report, report.state_since)


def _accept(report: Report, actor: User | None, now: datetime) -> None:
    commitment = report.commitment
    if commitment.reports.filter(month__gt=report.month, state=State.ACCEPTED).exists():
        return
    for line in report.lines.all():
        dates = {"original_on": line.planned_on, "planned_on": line.planned_on}
        milestone, _ = commitment.milestones.get_or_create(name=line.name, defaults=dates)
        milestone.is_watched |= line.has_slipped and bool(report.requires_monthly)
        if line.achieved_on and (not milestone.achieved_on or milestone.achieved_mw != line.achieved_mw):
            milestone.achieved_mw, milestone.verified_at = line.achieved_mw, now
        milestone.planned_on, milestone.achieved_on = line.planned_on, line.achieved_on
        milestone.save()
    warn_of_cover(commitment, now)


def _lock_commitment(report: Report) -> None:
    lock(report.commitment)


REPORTS = Workflow(
    Report,
    "reports",
    moves=[
        usual.submit([REVIEWER], _submission_checks, sources=Report.UNSENT, until=lambda report: report.cure_by),
        usual.resubmit(
            {State.INFORMATION_REQUESTED: State.SUBMITTED},
            [REVIEWER],
            lambda report, now: [*completeness_checks(report, report.sections()), *_schedule_checks(report, now)],
        ),
        usual.accept(
            [REVIEWER],
            consequence="Its dates become the schedule, and what it shows as achieved counts as verified.",
            asks=_revision,
            lock=_lock_commitment,
            checks=_order_checks,
            effect=_accept,
        ),
        usual.ask_for_more({State.SUBMITTED: State.INFORMATION_REQUESTED}, [REVIEWER], effect=_make_due_again),
        Move(
            "give_notice",
            "Give notice",
            "Notice given",
            [State.DRAFT, State.INFORMATION_REQUESTED],
            State.OVERDUE,
            until=Report.deadline,
            effect=_give_notice,
        ),
        Move(
            "miss",
            "Miss",
            "Missed",
            [State.OVERDUE],
            State.MISSED,
            until=Report.deadline,
            lock=_lock_commitment,
            effect=_miss,
        ),
        Move("cancel", "Cancel", "No longer needed", [*Report.UNSENT, State.INFORMATION_REQUESTED], State.CANCELLED),
    ],
    steps=[
        Step([State.DRAFT], COMPANY, "Check and submit it", Report.deadline),
        Step([State.OVERDUE], COMPANY, "It is overdue. To keep the award, submit it", Report.deadline),
        Step([State.SUBMITTED], REVIEWER, "Review the report"),
        Step([State.INFORMATION_REQUESTED], COMPANY, "Answer the ISO's request", Report.deadline),
    ],
    editors=dict.fromkeys([*Report.UNSENT, State.INFORMATION_REQUESTED], COMPANY),
)


def cancel_unneeded(commitment: Commitment, actor: User | None, now: datetime) -> None:
    if commitment.state not in Commitment.REPORTING:
        for report in commitment.reports.filter(state__in=REPORTS.editors):
            make_move(REPORTS, report, "cancel", actor=None, now=now)


def open_reports(now: datetime) -> None:
    """A quarter's report also serves as that of its last month."""
    last_month, last_quarter = Month.of(now).plus(-1), quarter_of(now).plus(-1)
    reporting, openings = Commitment.objects.filter(state__in=Commitment.REPORTING), {}
    watched = reporting.filter(milestones__is_watched=True, milestones__achieved_on=None)
    required = Report.objects.filter(requires_monthly=True, state=State.ACCEPTED, state_since__lt=last_month.end)
    monthly = set(required.filter(commitment__in=watched).values_list("commitment", flat=True))
    for commitment in reporting.with_details():
        for month in sorted({last_quarter, *([last_month] if commitment.pk in monthly else [])}):
            if month.end > commitment.created_at:
                openings[f"report {commitment.pk} {month}"] = partial(_open, commitment, month, now)
    apply_each_once(openings, now)


def _open(commitment: Commitment, month: Month, now: datetime) -> None:
    milestones, last = list(commitment.milestones.all()), commitment.reports.exclude(submitted_at=None).first()
    due_at = BusinessCalendar().deadline_after(eastern_time(month.last_day), business_days=DAYS_TO_REPORT)
    report = Report(
        commitment=commitment,
        company=commitment.company,
        period=commitment.period,
        month=month,
        due_at=due_at,
        before={m.name: {"planned_on": str(m.planned_on), "achieved_on": str(m.achieved_on or "")} for m in milestones},
        created_by=commitment.created_by,
        created_at=now,
        state_since=now,
    )
    lines = [
        {column.name: getattr(milestone, column.name) for column in ReportLine.columns()} for milestone in milestones
    ]
    if last and last.state != State.ACCEPTED:  # what it said then is still its latest word
        lines = [line.cells() for line in last.lines.all()]
    save_answers(report, {"lines": lines, "design_changes": last.design_changes if last else ""})
    audit(None, "Opened, with the last schedule filled in", record=report, now=now)
    tell([COMPANY], report, None, subject=f"{report} is due by {show_time(due_at)}", body="", now=now)
