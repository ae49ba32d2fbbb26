"""The reports of the sponsor's project under construction."""

from datetime import datetime, timedelta
from typing import Any

from demo.cycles.cycle import Cycle
from portal.dates import eastern_date, quarter_of
from qualification.monitoring.reports import open_reports
from qualification.proposals.models import Proposal


def reporting_day(now: datetime, *, quarters_ago: int) -> datetime:
    return min(quarter_of(now).plus(-3 * quarters_ago).start + timedelta(days=2, hours=10), now)


def report_progress(cycle: Cycle, proposal: Proposal, now: datetime) -> None:
    """Its last two quarters. In the first a permit comes early, and in the second its transformer slips."""
    commitment = proposal.commitment
    for quarters_ago, slip in ((1, timedelta()), (0, timedelta(days=45))):
        cycle.now = reporting_day(now, quarters_ago=quarters_ago)
        open_reports(cycle.now)
        report = commitment.reports.get(month=quarter_of(cycle.now).plus(-1))
        lines = [line.cells() for line in report.lines.all()]
        for line in lines:
            is_due = line["planned_on"] < eastern_date(cycle.now) or "applied for" in line["name"]
            if is_due and not line["achieved_on"]:
                line["achieved_on"] = min(line["planned_on"], eastern_date(cycle.now))
            elif line["name"].endswith(("delivered", "tested")):
                line["planned_on"] += slip
        words = {"progress": "The site is cleared.", "explanation": "The factory is behind." if slip else ""}
        report = cycle.move("sponsor", cycle.fill("sponsor", report, {"lines": lines, **words}), "submit")
        finding: dict[str, Any] = {"requires_monthly": False} if slip else {}
        cycle.move("reviewer", report, "accept", **finding)
