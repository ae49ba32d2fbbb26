"""Two sets of amounts, line by line."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet

from portal.numbers import NO_MONEY
from settlement.runs.models import Line, Run

# By participant, resource, zone and item.
Amounts = Mapping[tuple[str, str, str, str], Decimal]


@dataclass(frozen=True)
class Difference:
    participant: str
    resource: str
    zone: str
    item: str
    before: Decimal
    after: Decimal

    @property
    def change(self) -> Decimal:
        return self.after - self.before


def amounts_of(lines: QuerySet[Line]) -> Amounts:
    rows = lines.values_list("participant", "resource", "zone", "item", "amount")
    return {(participant, resource, zone, item): amount for participant, resource, zone, item, amount in rows}


def differences(before: Amounts, after: Amounts) -> list[Difference]:
    both = (Difference(*key, before.get(key, NO_MONEY), after.get(key, NO_MONEY)) for key in sorted({*before, *after}))
    return [difference for difference in both if difference.change]


def resettled_differences(run: Run) -> list[Difference]:
    if not (run.previous and run.completed_at):
        return []
    return differences(amounts_of(run.previous.lines.all()), amounts_of(run.lines.all()))
