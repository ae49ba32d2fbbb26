"""The statements that are not paid in full, by how long they are overdue."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from portal.accounts.models import User
from portal.dates import eastern_date
from portal.numbers import NO_MONEY
from portal.paged import Paged
from settlement.billing.models import Statement

# The most days overdue in each band.
AGES = {"Not yet due": 0, "1 to 30 days": 30, "31 to 60 days": 60, "61 to 90 days": 90, "Over 90 days": None}


def _age(days_overdue: int) -> str:
    return next(name for name, most in AGES.items() if most is None or days_overdue <= most)


@dataclass(frozen=True)
class OpenItem:
    statement: Statement
    days_overdue: int
    unpaid: Decimal

    @property
    def age(self) -> str:
        return _age(self.days_overdue)


class OpenItems(Paged[OpenItem]):
    """Earliest due first."""

    def __init__(self, user: User, now: datetime, *prefetched: str) -> None:
        self._today, self._statements = eastern_date(now), Statement.objects.prefetch_related(*prefetched)
        unpaid = Statement.objects.visible_to(user).unpaid().order_by("due_on", "number")
        self._rows = list(unpaid.values_list("pk", "kind", "due_on", "printed_total", "paid"))
        super().__init__(self._rows, self._items, self._rows.__len__)

    def _items(self, rows: list[Any]) -> list[OpenItem]:
        found = self._statements.in_bulk([row[0] for row in rows])
        return [OpenItem(found[pk], self._overdue(due_on), total - paid) for pk, _, due_on, total, paid in rows]

    def _overdue(self, due_on: date) -> int:
        return max((self._today - due_on).days, 0)

    def totals(self) -> Mapping[str, Mapping[str, Decimal]]:
        """By kind of statement, and then by age."""
        sums = {kind: dict.fromkeys(AGES, NO_MONEY) for kind in Statement.Kind.values}
        for _, kind, due_on, total, paid in self._rows:
            sums[kind][_age(self._overdue(due_on))] += total - paid
        return sums
