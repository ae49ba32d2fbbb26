from collections.abc import Iterator
from datetime import datetime

import polars as pl

from portal.accounts.models import User
from portal.dates import EASTERN, show_time
from portal.errors import Refusal
from portal.numbers import to_mw
from portal.web.blocks import Grid, Panel, stored_grids
from portal.web.charts import bar_chart
from portal.web.templatetags.figures import mw
from portal.workflow.selectors import completeness_checks
from settlement.billing.explanations import exact, saved_month
from settlement.inputs.models import DemandValue
from settlement.measurement.checks import basis_checks
from settlement.measurement.figures import figures_of, hours_grid
from settlement.measurement.models import Measurement
from settlement.measurement.reach import month_names
from settlement.measurement.workflow import MEASUREMENTS
from settlement.rules.items import Item
from settlement.rules.market import DemandValue as DemandRow
from settlement.rules.month import ObligationMonth
from settlement.rules.peak_hours import peak_hours
from settlement.rules.reductions import Reduction, Reductions
from settlement.runs.models import Line

TITLE = "Demand Reduction Value"


def value_panel(report: Measurement, user: User, now: datetime) -> Panel | None:
    if report.accepted_mw is not None:
        held = DemandValue.objects.filter(reference=str(report), cause_id=report.pk).order_by("month")
        months = month_names(held.values_list("month", flat=True))
        fate = f"It is entered for {months}" if months else "A later report has replaced it"
        lapses = ", until the resource is next dispatched or measured" if months and report.audited_on else ""
        return Panel(
            TITLE, f"Accepted at {mw(report.accepted_mw)} MW. {fate}{lapses}.", grids=stored_grids(report.working)
        )
    is_shown = report.state == Measurement.State.SUBMITTED or (
        report.state in MEASUREMENTS.editors and user.reads_drafts
    )
    checks = [
        *completeness_checks(report, report.sections()),
        *basis_checks(report.resource, report.month, report.basis),
    ]
    if not (is_shown and all(check.passed for check in checks)):
        return None
    try:
        found = figures_of(report)
    except Refusal:  # the checks say why
        return None
    text = f"{mw(found.reduction_mw)} MW, {found.how}."
    if found.net_supply_mw:
        text += f" Of that, {mw(found.net_supply_mw)} MW is beyond the customer's load, so earns no factors."
    qualified = max(report.resource.summer_mw, report.resource.winter_mw)
    doubts = [f"It is more than the Qualified Capacity of {mw(qualified)} MW."] * (found.reduction_mw > qualified)
    doubts += ["It is below zero, so the penalty will be more than the payment."] * (found.reduction_mw < 0)
    return Panel(TITLE, text, grids=found.grids, warnings=[*found.warnings, *doubts])


def line_panels(line: Line) -> Iterator[Panel]:
    """The hours behind each value that a penalty or an incentive rests on."""
    if line.item not in (Item.DEMAND_PENALTY, Item.DEMAND_INCENTIVE):
        return
    month = saved_month(line)
    market, resource = month.market, month.resources[line.resource]
    for step in Reductions(market).of(resource, month.month).steps():
        if step.hours:
            yield _dispatch_panel(step)
        elif step.row and (report := _report_behind(step.row, line)):
            yield Panel(f"Report for {step.month.name}", links=[(str(report), report.get_absolute_url())])
        elif step.metered:
            own = market.demand_readings.filter(pl.col("resource") == line.resource)
            grid = hours_grid(own, peak_hours(ObligationMonth(market, step.month), resource))
            yield Panel(f"Meter data for {step.month.name}", f"They average {mw(to_mw(step.mw))} MW.", grids=[grid])


def _report_behind(row: DemandRow, line: Line) -> Measurement | None:
    own = Measurement.objects.filter(
        company=line.participant_id, resource__code=row.resource, state=Measurement.State.ACCEPTED
    )
    return next((report for report in own if str(report) == row.reference), None)


def _dispatch_panel(step: Reduction) -> Panel:
    title = f"Dispatch in {step.month.name}"
    rows = [
        [
            show_time(hour.row.hour_start),
            *(
                mw(to_mw(each))
                for each in (
                    hour.row.instructed_mw,
                    hour.row.delivered_mw,
                    hour.row.deviation,
                    hour.counted_deviation,
                    hour.value,
                )
            ),
        ]
        for hour in step.hours
    ]
    text = (
        f"Each hour is worth {exact(step.hours[0].obligation_at_meter)} MW, the obligation divided by both factors, "
        f"× (1 + counted deviation ÷ instructed). They average {exact(step.mw)} MW."
    )
    note = "A positive deviation counts only as far as others in the area fell short in that hour (III.13.7.1.5.7.3.1)."
    headings = ["Hour from", "Instructed (MW)", "Delivered (MW)", "Deviation (MW)", "Counted (MW)", "Value (MW)"]
    chart = bar_chart(
        [f"{hour.row.hour_start.astimezone(EASTERN):%d %b %H:%M}" for hour in step.hours],
        {"Delivered": [to_mw(hour.row.delivered_mw) for hour in step.hours]},
        {"Instructed": [to_mw(hour.row.instructed_mw) for hour in step.hours]},
    )
    return Panel(title, text, grids=[Grid(title, headings, rows, range(1, len(headings)), note)], figure=chart)
