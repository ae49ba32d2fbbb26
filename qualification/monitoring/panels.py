from datetime import date, datetime, timedelta
from typing import Any

from django.utils.safestring import SafeString

from portal.accounts.models import User
from portal.dates import eastern_date
from portal.web.blocks import Grid, Panel
from portal.web.charts import SLIM, Canvas, TimeAxis, draw
from portal.web.templatetags import figures
from qualification.monitoring.cover import to_cover
from qualification.monitoring.models import Commitment, Milestone, Report
from qualification.proposals.models import Proposal

_TOP, _MARGIN = 40, timedelta(days=30)


def _timeline(milestones: list[Milestone], today: date) -> SafeString:
    days = [today, *(day for m in milestones for day in (m.original_on, m.achieved_on or m.planned_on))]

    def lay_out(canvas: Canvas) -> dict[str, Any]:
        # With no room beside a milestone, its name goes above it.
        left, height, rise = (30, 38, 10) if canvas == SLIM else (260, 22, -4)
        axis = TimeAxis(min(days) - _MARGIN, max(days) + _MARGIN, left, canvas.width - 30)
        rows = [
            {
                "name": milestone.name,
                "y": (y := _TOP + height * position - 11),
                "name_y": y - rise,
                "original": axis.x(milestone.original_on),
                "latest": axis.x(milestone.achieved_on or milestone.planned_on),
                "is_achieved": milestone.achieved_on,
            }
            for position, milestone in enumerate(milestones, 1)
        ]
        return {"rows": rows, "axis": axis, "today": axis.x(today), "bottom": _TOP + height * len(rows)}

    return draw("monitoring/timeline.html", lay_out, top=_TOP)


def _outcome(milestone: Milestone, today: date) -> str:
    target = "" if milestone.target_mw is None else f"{figures.mw(milestone.target_mw)} MW"
    if milestone.achieved_on:
        reached = f": {figures.mw(milestone.achieved_mw or '0')} of {target}" if target else ""
        return f"{figures.day(milestone.achieved_on)}{reached}"
    notes = [
        "Late" if milestone.planned_on < today else "",
        target and f"{target} due",
        "Monthly reports" if milestone.is_watched else "",
    ]
    return ". ".join(filter(None, notes))


def schedule_panel(commitment: Commitment, user: User, now: datetime) -> Panel | None:
    milestones, today, title = list(commitment.milestones.all()), eastern_date(now), "Critical path schedule"
    rows = [[m.name, figures.day(m.original_on), figures.day(m.planned_on), _outcome(m, today)] for m in milestones]
    grid = Grid(title, ["Milestone", "As qualified", "Planned", "Achieved"], rows)
    return Panel(title, grids=[grid], figure=_timeline(milestones, today)) if milestones else None


def cover_panel(commitment: Commitment, user: User, now: datetime) -> Panel | None:
    if not (cover := to_cover(commitment, eastern_date(now))):
        return None
    text = "It will not operate when these months start. Shed them by bilateral or auction (III.13.3.4)."
    rows = [[month.name, figures.mw(mw)] for month, mw in cover.items()]
    return Panel("Duty to cover", text, grids=[Grid("Duty to cover", ["Month", "Not yet covered (MW)"], rows, [1])])


def reports_panel(commitment: Commitment, user: User, now: datetime) -> Panel | None:
    if not commitment.proposal.is_unbuilt:
        return None
    # Staff see that a report is due or missed, and what it says only once it is sent.
    rows = [
        [report.month.name, figures.eastern(report.deadline()), report.get_state_display()]
        for report in commitment.reports.all()
    ]
    readable = Report.objects.visible_to(user).filter(commitment=commitment)[:4]
    return Panel(
        "Reports",
        "One is due five Business Days after each quarter ends. The portal opens it on the day after (III.13.3.2).",
        grids=[Grid("Reports", ["To the end of", "Due", "State"], rows)],
        links=[(f"{report.title} to {report.month.name}", report.get_absolute_url()) for report in readable],
    )


def changes_panel(report: Report, user: User, now: datetime) -> Panel:
    is_readable = user.reads_drafts or report.state != Report.State.INFORMATION_REQUESTED
    rows = [
        [
            line.name,
            figures.day(date.fromisoformat(was)) if (was := line.before.get("planned_on")) else "New",
            figures.day(line.planned_on),
            figures.day(line.achieved_on) if line.achieved_on else "",
            "" if line.achieved_mw is None else figures.mw(line.achieved_mw),
        ]
        for line in report.lines.all()
        if is_readable and (line.is_changed or line.is_newly_achieved or line.achieved_mw is not None)
    ]
    grid = Grid("What has changed", ["Milestone", "Was planned", "Now planned", "Achieved", "MW"], rows, [4])
    return Panel(
        "What has changed", grids=[grid], links=[(str(report.commitment), report.commitment.get_absolute_url())]
    )


def award_panel(proposal: Proposal, user: User, now: datetime) -> Panel | None:
    commitment = Commitment.objects.filter(proposal=proposal).first()
    if commitment is None:
        return None
    return Panel(
        "Award", f"{commitment.get_state_display()}.", links=[("Open the award", commitment.get_absolute_url())]
    )
