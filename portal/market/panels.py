from collections.abc import Collection, Sequence

from portal.dates import Month
from portal.market.models import Period, Resource
from portal.market.selectors import positions
from portal.vocabulary import Source, label
from portal.web.blocks import Grid, Panel
from portal.web.charts import Series, bar_chart
from portal.web.templatetags import figures


def months_panel(title: str, months: Sequence[Month], parts: Series, marks: Series, text: str = "") -> Panel:
    """A chart and a table of the same MW. A part that is zero throughout is left out."""
    columns = {**{name: values for name, values in parts.items() if any(values)}, **marks}
    rows = [[month.name, *(figures.mw(mws[place]) for mws in columns.values())] for place, month in enumerate(months)]
    grid = Grid(title, ["Month", *(f"{name} (MW)" for name in columns)], rows, range(1, len(columns) + 1))
    return Panel(
        title, text, grids=[grid], figure=bar_chart([f"{month.first_day:%b}" for month in months], parts, marks)
    )


def obligation_panel(period: Period, resources: Collection[Resource], title: str = "Obligation by month") -> Panel:
    held = positions(period, resources)
    parts = {label(source): [position.by_source[source] for position in held] for source in Source}
    marks = {
        "Capacity Supply Obligation": [position.obligation_mw for position in held],
        "Qualified Capacity": [position.qualified_mw for position in held],
    }
    return months_panel(title, period.months, parts, marks)
