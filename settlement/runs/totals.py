"""A run's lines, added up by item and zone."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Count, Q, QuerySet, Sum

from portal.numbers import NO_MONEY
from settlement.runs.models import ITEM_CHOICES, Line


@dataclass(frozen=True)
class ItemTotal:
    item: str
    label: str
    by_zone: dict[str, Decimal]

    @property
    def amount(self) -> Decimal:
        return sum(self.by_zone.values(), NO_MONEY)


@dataclass(frozen=True)
class Totals:
    items: list[ItemTotal]
    zones: dict[str, Decimal]
    credits: Decimal
    charges: Decimal
    lines: int

    @property
    def net(self) -> Decimal:
        return self.credits + self.charges


class Subtotal(NamedTuple):
    item: str
    zone: str
    credits: Decimal
    charges: Decimal
    lines: int


def subtotals(lines: QuerySet[Line]) -> list[Subtotal]:
    credits, charges = (Sum("amount", filter=side, default=NO_MONEY) for side in (Q(amount__gt=0), Q(amount__lt=0)))
    rows = (
        lines.order_by("zone").values_list("item", "zone").annotate(credits=credits, charges=charges, lines=Count("pk"))
    )
    return [Subtotal(*row) for row in rows]


def add_up(parts: Collection[Subtotal]) -> Totals:
    by_item: dict[str, dict[str, Decimal]] = defaultdict(dict)
    by_zone: dict[str, Decimal] = defaultdict(Decimal)
    for part in parts:
        by_item[part.item][part.zone] = part.credits + part.charges
        by_zone[part.zone] += part.credits + part.charges
    items = [
        ItemTotal(item, label, {zone: by_item[item].get(zone, NO_MONEY) for zone in by_zone})
        for item, label in ITEM_CHOICES
        if item in by_item
    ]
    credits, charges = sum((part.credits for part in parts), NO_MONEY), sum((part.charges for part in parts), NO_MONEY)
    return Totals(items, dict(by_zone), credits, charges, sum(part.lines for part in parts))


def totals(lines: QuerySet[Line]) -> Totals:
    return add_up(subtotals(lines))
