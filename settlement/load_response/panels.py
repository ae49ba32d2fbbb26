"""Assets, events and baselines, in words and charts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from itertools import groupby
from typing import Any

import polars as pl
from django.db.models import Count, Max, Min, Q, Sum
from django.urls import reverse

from portal.accounts.models import User
from portal.dates import EASTERN, eastern_date, show_day, show_time
from portal.numbers import KW_PER_MW
from portal.tables.values import parse_day
from portal.vocabulary import label
from portal.web.blocks import Grid, Panel
from portal.web.charts import line_chart
from portal.web.templatetags import figures
from portal.workflow.answers import titled
from settlement.files import tables as t
from settlement.files.response_tables import REDUCTIONS
from settlement.load_response.models import Asset, Enrolment, Event, MeterDay, PilotContract, Reduction
from settlement.load_response.selectors import BaselineDay, IntervalFigures
from settlement.rules.items import Item
from settlement.rules.parameters import INTERVALS_PER_HOUR
from settlement.rules.response.dispatches import intervals
from settlement.rules.response.parameters import INTERVAL
from settlement.runs.models import Line
from settlement.runs.saved import saved_tables

MOST_DAYS_LINKED = 12
_MEASURED_ITEMS = (Item.RESPONSE_PAYMENT, Item.DAY_AHEAD_DEVIATION, Item.RESERVE_PERFORMANCE, Item.RESERVE_PENALTY)


def _mw(value: Decimal | None, unit: str = "") -> str:
    return "" if value is None else f"{figures.mw(value)}{unit}"


def _clock(moment: datetime) -> str:
    return f"{moment.astimezone(EASTERN):%H:%M}"


def baseline_url(asset: Asset, day: date) -> str:
    return f"{reverse('response:baseline', args=[asset.pk])}?day={day}"


def asset_panels(asset: Asset) -> Iterator[Panel]:
    contracts = PilotContract.objects.filter(asset=asset).order_by("first_day")
    facts = {
        "Provider": asset.participant,
        "Programme": asset.get_programme_display(),
        "Load Zone": asset.get_load_zone_display(),
        "Enrolled": f"{figures.mw(asset.mw)} MW from {show_day(asset.first_day)}",
        "Last day": asset.last_day and show_day(asset.last_day),
        "Block": asset.block,
        "Response factor": asset.response_percent and f"{asset.response_percent.normalize():f}%",
        "Maximum load": _mw(asset.maximum_load_mw, " MW"),
        "Most that it may put out": _mw(asset.net_supply_limit_mw, " MW"),
        "Feeds the capacity resource": asset.capacity_resource,
        "Reporting": "Late: it is paid with each month's resettlement" if asset.late_reporting else "",
        "Reserve pilot": "\n".join(
            f"{figures.mw(row.mw)} MW, {show_day(row.first_day)} to {show_day(row.last_day)}" for row in contracts
        ),
    }
    links = [("Its enrolment", each.get_absolute_url()) for each in Enrolment.objects.filter(asset=asset)]
    yield Panel("Enrolment", answers=titled("", facts), links=links)
    if asset.has_baseline:
        yield _meter_panel(asset)


def _meter_panel(asset: Asset) -> Panel:
    held = MeterDay.objects.filter(asset=asset).aggregate(
        first=Min("day"), last=Max("day"), days=Count("pk"), complete=Count("pk", filter=Q(is_complete=True))
    )
    if not held["days"]:
        return Panel(
            "Meter data",
            "There are none yet. A weekday baseline needs ten complete weekdays in a row, so upload some history.",
        )
    text = f"From {show_day(held['first'])} to {show_day(held['last'])}, "
    text += f"{held['complete']:,} of {held['days']:,} days with data are complete."
    measured = Reduction.objects.filter(asset=asset).datetimes("interval_start", "day", "DESC")[:MOST_DAYS_LINKED]
    days = [*map(eastern_date, measured)] or [held["last"]]
    return Panel("Meter data", text, links=[(f"Baseline on {show_day(day)}", baseline_url(asset, day)) for day in days])


def enrolment_panel(enrolment: Enrolment, user: User, now: datetime) -> Panel | None:
    if (asset := enrolment.asset) is None:
        return None
    return Panel("Asset", f"Its ID in meter data is {asset.code}.", links=[(str(asset), asset.get_absolute_url())])


def event_panels(event: Event, user: User, assets: Sequence[Asset]) -> Iterator[Panel]:
    facts = {
        "Called": event.scope,
        "Instruction given": event.issued_at and show_time(event.issued_at),
        "Reduce from": show_time(event.start),
        "Until": show_time(event.end),
        "Forecast price": event.forecast_price and f"{figures.money(event.forecast_price)}/MWh",
    }
    yield Panel("Event", answers=titled("", facts))
    count = (event.end - event.start) // INTERVAL
    during = Reduction.objects.filter(interval_start__gte=event.start, interval_start__lt=event.end).order_by()
    during = during.filter(asset__in=[asset.code for asset in assets])
    sums = {code: rest for code, *rest in during.values_list("asset").annotate(Count("pk"), Sum("reduction_mw"))}
    rows = []
    for asset in assets:
        measured, total = sums.get(asset.code, (0, Decimal(0)))
        result = (
            [f"{measured} of {count}", figures.mw(round(total / INTERVALS_PER_HOUR, 3))]
            if asset.has_baseline
            else [
                "By its profile",
                figures.mw(round(asset.mw * (asset.response_percent or 0) / 100 * count / INTERVALS_PER_HOUR, 3)),
            ]
        )
        rows.append([str(asset), figures.mw(asset.mw), *result])
    grid = Grid(
        "Assets called" if user.organisation.is_iso else "Your assets called",
        ["Asset", "Enrolled (MW)", "Intervals measured", "Reduction (MWh)"],
        rows,
        [1, 2, 3],
    )
    day = eastern_date(event.start)
    links = [
        (f"Baseline of {asset.name}", baseline_url(asset, day))
        for asset in assets[:MOST_DAYS_LINKED]
        if asset.has_baseline
    ]
    yield Panel(grid.title, grids=[grid], links=links)


def _chart_panel(title: str, text: str, shown: Sequence[IntervalFigures], *grids: Grid) -> Panel:
    series = {
        "Baseline": [each.baseline_mw for each in shown],
        "Adjusted baseline": [each.adjusted_mw for each in shown],
        "Meter": [each.meter_mw for each in shown],
    }
    rows = [[_clock(each.start), *map(_mw, each[1:])] for each in shown if each.reduction_mw is not None]
    headings = ["Interval", *(f"{name} (MW)" for name in (*series, "Reduction"))]
    measured = [Grid("Measured intervals", headings, rows, range(1, len(headings)))] if rows else []
    return Panel(
        title, text, grids=[*grids, *measured], figure=line_chart([_clock(each.start) for each in shown], series)
    )


def baseline_panel(found: BaselineDay) -> Panel:
    kind, used = found.day_type, sum(each.is_used for each in found.days)
    enough = f"{kind.days_averaged} like days with complete meter data"
    if used:
        text = f"It is a {kind}, so its baseline is the average of {used} like days."
    elif found.established_on and found.established_on < found.day:
        text = f"It has no baseline, for lack of {enough}. Nothing is paid."
    else:
        text = f"It has no baseline yet. The first for a {kind} needs {enough}, in a row."
    calls = [
        [
            label(each.programme) if each.programme else "Cleared day-ahead",
            f"{_clock(each.start)} to {_clock(each.end)}",
            f"{show_time(adjustment.start)} to {_clock(adjustment.end)}",
            "No data, so nothing is paid" if adjustment.kw is None else figures.mw(Decimal(adjustment.kw) / KW_PER_MW),
        ]
        for each, adjustment in found.dispatches
    ]
    headings = ["Called for", "When", "Adjusted by the meter from", "Adjustment (MW)"]
    adjustments = [Grid("Adjustments", headings, calls, [3], "A curtailed day is not adjusted.")] if calls else []
    rows = [
        [f"{each.day:%a} {show_day(each.day)}", "Used" if each.is_used else "Left out" if used else "", each.flaw]
        for each in found.days
    ]
    note = "A dispatched or curtailed day is used only when there are too few others (III.8.2)."
    return _chart_panel(
        show_day(found.day),
        text,
        found.intervals,
        *adjustments,
        Grid("Days", ["Day", "In the baseline", "Note"], rows, note=note),
    )


def line_panels(line: Line) -> Iterator[Panel]:
    if line.item not in _MEASURED_ITEMS:
        return
    saved = saved_tables(line.run, without=[table for table in t.MARKET_TABLES if table is not REDUCTIONS])[REDUCTIONS]
    own = saved.filter(pl.col("asset") == line.resource, pl.col("interval_start") >= line.run.month.start).sort(
        "interval_start"
    )
    by_day = {
        day: list(rows)
        for day, rows in groupby(own.iter_rows(named=True), lambda row: eastern_date(row["interval_start"]))
    }
    has_baseline = cache(lambda: Asset.objects.get(code=line.resource).has_baseline)
    for day in (line.run.month.first_day + timedelta(days=later) for later in range(line.run.month.last_day.day)):
        if not any(term["label"].startswith(f"From {show_day(day)},") for term in line.inputs):
            continue
        if day in by_day:
            yield _saved_day_panel(day, {row["interval_start"]: row for row in by_day[day]})
        elif has_baseline():
            yield Panel(
                f"Reduction on {show_day(day)}", warnings=["The run had no meter data or no baseline, so counted zero."]
            )


def _saved_day_panel(day: date, rows: dict[datetime, dict[str, Any]]) -> Panel:
    starts = intervals(min(rows), max(rows) + INTERVAL)
    shown = [
        IntervalFigures(start, *(rows.get(start, {}).get(name) for name in IntervalFigures._fields[1:]))
        for start in starts
    ]
    text = "As the ISO recorded it."
    with suppress(ValueError):  # a loaded row may have any text there
        if days := [
            parse_day(each) for each in next((row["days"] for row in rows.values() if row["days"]), "").split()
        ]:
            text = f"The baseline is the average of these days: {', '.join(map(show_day, days))}."
    return _chart_panel(f"Reduction on {show_day(day)}", text, shown)
