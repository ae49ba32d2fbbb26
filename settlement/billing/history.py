from decimal import Decimal

from portal.web.blocks import Grid, Panel
from portal.web.charts import bar_chart
from portal.web.templatetags.figures import money
from settlement.billing.contents import LABELS, item_totals_of
from settlement.billing.models import Statement

MONTHS_SHOWN = 12


def history_panel(statement: Statement) -> Panel:
    """As it stood at this statement's issue."""
    months = statement.month.plus(1 - MONTHS_SHOWN).through(statement.month)
    own = Statement.objects.filter(participant=statement.participant_id, month__in=months, pk__lte=statement.pk)
    totals = item_totals_of(statement.participant_id, own.order_by("month"))
    sums = {each.month: items for each, items in totals.items()}
    months = [month for month in months if month >= min(sums)]
    labels = [label for label in LABELS.values() if any(label in items for items in sums.values())]
    parts = {label: [sums.get(month, {}).get(label, Decimal(0)) for month in months] for label in labels}
    nets = [sum(sums.get(month, {}).values(), Decimal(0)) for month in months]
    rows = [
        [month.name, *(money(items.get(label, Decimal(0))) for label in labels), money(sum(items.values(), Decimal(0)))]
        for month, items in sums.items()
    ]
    grid = Grid("Twelve months by item", ["Month", *labels, "Net amount"], rows, range(1, len(labels) + 2))
    chart = bar_chart([f"{month.first_day:%b %y}" for month in months], parts, {"Net amount": nets}, "$")
    return Panel(grid.title, grids=[grid], figure=chart)
