"""Shortage Events and scores, in words. Others appear only in totals."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from portal.accounts.models import User
from portal.dates import EASTERN, Month, show_time
from portal.numbers import Fraction, to_decimal, to_mw
from portal.web.blocks import Grid, Panel
from portal.web.charts import bar_chart
from portal.web.templatetags import figures
from qualification.entries.models import Entry
from settlement.availability.models import Finding
from settlement.availability.selectors import ShortageMonth
from settlement.availability.services import BAR
from settlement.billing.explanations import exact, saved_month
from settlement.files import tables as t
from settlement.rules import parameters as p
from settlement.rules.availability import Availability, EventScore
from settlement.rules.items import Item
from settlement.rules.market import Resource
from settlement.rules.money import total
from settlement.runs.models import Line


def percent(score: Fraction) -> str:
    return f"{to_decimal(score * 100)}%"


def _clock(hour: datetime) -> str:
    """With its zone, which tells a repeated autumn hour from the first."""
    return f"{hour.astimezone(EASTERN):%H:%M %Z}"


def events_panel(availability: Availability) -> Panel:
    month = availability.month
    events = [
        [zone, show_time(event.start), show_time(event.end), f"{event.minutes:,}", exact(event.penalty_factor)]
        for zone, in_zone in availability.events.items()
        for event in in_zone
    ]
    spans = [
        [span.zone or "Every zone", show_time(span.start), show_time(span.end)]
        for span in sorted(month.market.shortage_events, key=lambda span: span.start)
        if month.month in (Month.of(span.start), Month.of(span.end))
    ]
    title = f"Shortage Events in {month.month.name}"
    rule = (
        "Spans that overlap or touch are joined, and those under 30 minutes dropped. What is less than 2½ hours apart "
        "is one event. Only a day's first two count, and each belongs to the month in which it starts (III.13.7.1.1.1)."
    )
    grids = [
        Grid(title, ["Zone", "Start", "End", "Minutes in shortage", "Penalty factor"], events, [3, 4]),
        Grid("Spans as recorded", ["Zone", "Start", "End"], spans, note=rule),
    ]
    return Panel(title, grids=grids)


def scores_panel(found: ShortageMonth) -> Panel:
    month = found.availability.month
    rows = [
        [
            f"{resource.name} ({resource.resource})",
            figures.mw(to_mw(month.cso(resource.resource))),
            str(sum(each.score < 1 for each in scores)),
            percent(min(each.score for each in scores)),
        ]
        for resource, scores in found.scores.items()
    ]
    headings = ["Resource", "Obligation (MW)", "Events below 100%", "Lowest score"]
    text = "From the data as they are now. Choose a resource above to see its hours."
    return Panel("Availability scores", text, grids=[Grid("Availability scores", headings, rows, [1, 2, 3])])


def hourly_panels(availability: Availability, resource: Resource) -> Iterator[Panel]:
    cso = availability.month.cso(resource.resource)
    for each in availability.scores(resource):
        times = [_clock(hour.start) for hour in each.hours]
        rows = [
            [
                time,
                str(hour.minutes),
                hour.available.basis,
                *(figures.mw(to_mw(mw)) for mw in (hour.available.mw, hour.supplement_mw)),
                percent(hour.score),
            ]
            for time, hour in zip(times, each.hours, strict=True)
        ]
        text = (
            f"Each hour's score is its MW over the obligation of {figures.mw(to_mw(cso))} MW, and at most 100%. "
            f"Weighted by the event's {each.event.minutes:,} minutes, they give a score of {exact(each.score)}."
        )
        parts = {
            "Available": [to_mw(hour.available.mw) for hour in each.hours],
            "Supplemented": [to_mw(hour.supplement_mw) for hour in each.hours],
        }
        chart = bar_chart(times, parts, {"Obligation": [to_mw(cso)] * len(times)})
        headings = ["Hour from", "Minutes", "State", "Available (MW)", "Supplemented (MW)", "Score"]
        yield Panel(str(each.event), text, grids=[Grid(str(each.event), headings, rows, [1, 3, 4, 5])], figure=chart)


def _weight_panel(availability: Availability, resource: Resource, scores: Sequence[EventScore]) -> Panel:
    hours = [hour for each in scores for hour in each.hours if availability.earns_credit(resource.resource, hour.start)]
    rows = [
        [
            show_time(hour.start),
            hour.available.basis,
            figures.mw(to_mw(hour.available.mw)),
            str(hour.minutes),
            exact(hour.available.mw * hour.minutes),
        ]
        for hour in hours
    ]
    weight = total(hour.available.mw * hour.minutes for hour in hours)
    text = f"Its hours, with any MW above the obligation, add up to a weight of {exact(weight)}."
    headings = ["Hour from", "State", "Available (MW)", "Minutes", "Weight"]
    return Panel("Your weight", text, grids=[Grid("Your weight", headings, rows, [2, 3, 4])])


def line_panels(line: Line) -> Iterator[Panel]:
    if line.item not in (Item.AVAILABILITY_PENALTY, Item.AVAILABILITY_CREDIT):
        return
    month = saved_month(line, without=t.PRICE_TABLES)
    availability, resource = Availability(month), month.resources[line.resource]
    if line.item == Item.AVAILABILITY_PENALTY:
        yield from hourly_panels(availability, resource)
    else:
        yield _weight_panel(availability, resource, availability.scores(resource))


def finding_panel(finding: Finding, user: User, now: datetime) -> Panel:
    rows = [
        [
            year["period"],
            str(year["events"]),
            str(year["failures"]),
            f"{year['score']}%" if year["score"] else "No events",
        ]
        for year in finding.years
    ]
    note = (
        f"The test is {p.POOR_YEARS} scores of 40% or less, and {p.POOR_EVENTS} events below 100%, in the last "
        f"{p.YEARS_TESTED} periods with an obligation. A period's score is the average of its hourly scores."
    )
    way_out = "The bar ends after three periods in a row at 60% or more, or when the ISO accepts a remedy."
    grid = Grid("Availability record", ["Period", "Shortage Events", "Below 100%", "Score"], rows, [1, 2, 3], note)
    return Panel(grid.title, f"{BAR} {way_out}" if finding.state in Finding.IN_FORCE else "", grids=[grid])


def entry_panel(entry: Entry, user: User, now: datetime) -> Panel | None:
    finding = Finding.objects.visible_to(user).filter(resource=entry.code, state__in=Finding.IN_FORCE).first()
    return finding and Panel("Barred", warnings=[BAR], links=[(str(finding), finding.get_absolute_url())])
