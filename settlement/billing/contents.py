"""A statement's rows and totals, once, for its page and every download."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Sum

from portal.dates import Month
from settlement.billing.models import Adjustment, Statement
from settlement.rules.items import Item
from settlement.runs.models import ITEM_CHOICES, Line

LABELS = {**dict(ITEM_CHOICES), **dict(Adjustment.Kind.choices)}
# The input that is an item's quantity, where its obligations do not give one.
_QUANTITIES = {Item.LOAD_CHARGE: "Capacity Load Obligation", Item.PERFORMANCE_PAYMENT: "Capacity Performance Score"}


@dataclass(frozen=True)
class Row:
    month: Month
    resource: str
    zone: str
    # A line's item, or an adjustment's kind.
    item: str
    description: str
    section: str
    amount: Decimal
    worked: str
    mw: Decimal | None = None


def statement_rows(statement: Statement) -> list[Row]:
    lines = [
        Row(
            statement.month,
            line.resource,
            line.zone,
            line.item,
            _named(line),
            line.section,
            line.amount,
            line.worked,
            _mw(line),
        )
        for line in statement.lines
    ]
    adjustments = [
        Row(each.month, each.resource, each.zone, each.kind, _described(each), each.section, each.amount, each.worked)
        for each in statement.adjustments
    ]
    return [*lines, *adjustments]


def _named(line: Line) -> str:
    return f"{line.get_item_display()}, {f'{line.resource_name} ({line.resource})' if line.resource else line.zone}"


def _described(adjustment: Adjustment) -> str:
    return f"Resettlement: {adjustment}" if adjustment.run_id else str(adjustment)


def _mw(line: Line) -> Decimal | None:
    if line.item in _QUANTITIES:
        return next(Decimal(term["value"]) for term in line.inputs if term["label"] == _QUANTITIES[Item(line.item)])
    held = [Decimal(term["value"]) for term in line.inputs if term["label"].endswith((" taken on", "obligation shed"))]
    return sum(held, Decimal(0)) if held else None


def by_item(amounts: Iterable[tuple[str, Decimal]]) -> dict[str, Decimal]:
    """By label, in the order of a statement."""
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for item, amount in amounts:
        sums[item] += amount
    return {label: sums[item] for item, label in LABELS.items() if item in sums}


def item_totals(statement: Statement) -> dict[str, Decimal]:
    return item_totals_of(statement.participant_id, [statement])[statement]


def item_totals_of(participant: str, statements: Collection[Statement]) -> dict[Statement, dict[str, Decimal]]:
    """Of several of one participant's statements."""
    amounts: dict[Statement, list[tuple[str, Decimal]]] = {each: [] for each in statements}
    by_run, by_key = {each.run_id: each for each in statements}, {each.pk: each for each in statements}
    lines = Line.objects.filter(run__in=by_run, participant=participant).order_by()
    for run, item, amount in lines.values_list("run", "item").annotate(Sum("amount")):
        amounts[by_run[run]].append((item, amount))
    carried = Adjustment.objects.filter(carried__statement__in=by_key)
    for key, kind, amount in carried.values_list("carried__statement", "kind", "amount"):
        amounts[by_key[key]].append((kind, amount))
    return {statement: by_item(own) for statement, own in amounts.items()}


def closing_rows(statement: Statement) -> list[tuple[str, Decimal]]:
    """From the net amount to what is to be paid."""
    apart = {
        "Already paid from your collateral": statement.paid_from_collateral,
        "Paid on deposits' own invoices": statement.invoiced_apart,
    }
    return [("Net amount", statement.total), *((label, amount) for label, amount in apart.items() if amount)]
