"""What lies behind a line or an adjustment, from its run's saved inputs. Others appear only in totals."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from portal.dates import EASTERN, show_time
from portal.numbers import Fraction, to_decimal, to_mw
from portal.tables.schema import Table
from portal.web.blocks import Grid, Panel
from portal.web.charts import bar_chart
from portal.web.templatetags import figures
from settlement.billing.models import Adjustment
from settlement.files.market import engine_input
from settlement.rules.book import SHOWN_DECIMALS
from settlement.rules.items import Item
from settlement.rules.money import total
from settlement.rules.month import ObligationMonth
from settlement.rules.scenario import INTERVAL
from settlement.rules.scores import IntervalScore
from settlement.runs.intervals import saved_intervals
from settlement.runs.models import Line
from settlement.runs.saved import saved_tables

_HEADINGS = [
    "Interval",
    "Provided (MW)",
    "Balancing ratio",
    "Obligation × ratio (MW)",
    "Bought less sold (MW)",
    "Score (MW)",
    "Payment",
]


def exact(value: Fraction) -> str:
    return figures.number(to_decimal(value, SHOWN_DECIMALS).normalize() + 0)


def saved_month(line: Line, without: Collection[Table] = ()) -> ObligationMonth:
    return ObligationMonth(engine_input(saved_tables(line.run, without)), line.run.month)


def event_panels(line: Line) -> list[Panel]:
    """The events, intervals or hours behind a line that rests on performance."""
    return [panel for source in LINE_PANELS for panel in source(line)]


def _scarcity_panels(line: Line) -> list[Panel]:
    if line.item not in (Item.PERFORMANCE_PAYMENT, Item.STOP_LOSS):
        return []
    scores, per_mw = saved_intervals(line)
    events = groupby(enumerate(scores), lambda pair: pair[1].start - pair[0] * INTERVAL)
    return [_event_panel([score for _, score in event], per_mw) for _, event in events]


# A higher app adds to these from its `hooks`.
LINE_PANELS: list[Callable[[Line], Iterable[Panel]]] = [_scarcity_panels]


def _event_panel(scores: Sequence[IntervalScore], per_mw: Fraction) -> Panel:
    times = [f"{score.start.astimezone(EASTERN):%H:%M}" for score in scores]
    rows = [
        [
            time,
            figures.mw(to_mw(score.provided)),
            exact(score.ratio),
            *(figures.mw(to_mw(mw)) for mw in (score.cso * score.ratio, score.transferred, score.mw)),
            figures.money(to_decimal(score.mw * per_mw)),
        ]
        for time, score in zip(times, scores, strict=True)
    ]
    summed = total(score.mw for score in scores)
    title = f"Scarcity from {show_time(scores[0].start)}"
    text = (
        f"Against an obligation of {figures.mw(to_mw(scores[0].cso))} MW, the scores sum to {exact(summed)} MW. "
        f"At ${exact(per_mw)} for each MW in an interval, that is {figures.money(to_decimal(summed * per_mw))}."
    )
    parts = {
        "Actual Capacity Provided": [to_mw(score.provided) for score in scores],
        "Score bought less sold": [to_mw(score.transferred) for score in scores],
    }
    chart = bar_chart(times, parts, {"Obligation × balancing ratio": [to_mw(s.cso * s.ratio) for s in scores]})
    note = "Each row is rounded here for reading. The line rounds only their sum."
    return Panel(title, text, grids=[Grid(title, _HEADINGS, rows, range(1, len(_HEADINGS)), note)], figure=chart)


def later_changes(line: Line) -> Iterator[Panel]:
    """So that nobody disputes, or pays for, what a resettlement has already corrected."""
    account = dict(zip(("participant", "resource", "zone", "item"), line.account, strict=True))
    later = Adjustment.objects.filter(month=line.run.month, run__number__gt=line.run.number, **account)
    if links := [
        (f"{each.run}: {figures.money(each.amount)}", each.get_absolute_url()) for each in later.select_related("run")
    ]:
        yield Panel("Resettled since", "This line stays as it was billed. Each of these adjusts it.", links=links)


def resettlement_panels(adjustment: Adjustment) -> Iterator[Panel]:
    """The inputs of the participant's own line that differ between the two runs."""
    if not (adjustment.run and adjustment.run.previous):
        return
    account = {name: getattr(adjustment, name) for name in ("participant", "resource", "zone", "item")}
    before, after = (run.lines.filter(**account).first() for run in (adjustment.run.previous, adjustment.run))
    old, new = _terms(before), _terms(after)
    rows = [
        [label, old.get(label, "None"), new.get(label, "None")]
        for label in old | new
        if old.get(label) != new.get(label)
    ]
    links = [
        (label, line.get_absolute_url())
        for label, line in (("As resettled", after), ("As billed before", before))
        if line
    ]
    grid = Grid("Inputs that changed", ["Input", "Before", "Now"], rows, [1, 2])
    if before and after:
        yield Panel(grid.title, grids=[grid], links=links)
    else:  # a line that comes to zero is not kept, so there is nothing to set beside the other
        text = "The corrected data bring this line to zero." if before else "This line was zero before the correction."
        yield Panel(grid.title, text, links=links)


def _terms(line: Line | None) -> dict[str, str]:
    terms: dict[str, str] = {}
    for term in line.inputs if line else ():
        shown = f"{figures.number(Decimal(term['value']))} {term['unit']}".strip()
        terms[term["label"]] = f"{terms[term['label']]}; {shown}" if term["label"] in terms else shown
    return terms
