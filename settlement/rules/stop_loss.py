"""The monthly and annual stop-loss (III.13.7.3)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from portal.numbers import KW_PER_MW, Fraction
from settlement.rules import parameters as p
from settlement.rules.book import Term, Unit
from settlement.rules.market import Resource
from settlement.rules.money import ZERO
from settlement.rules.month import ObligationMonth


@dataclass
class PeriodToDate:
    """What each resource carries from month to month within a period."""

    highest_cso: dict[str, Fraction] = field(default_factory=lambda: defaultdict(Fraction))
    # Performance payments, stop-loss and balancing charges. Balancing credits do not count.
    performance: dict[str, Fraction] = field(default_factory=lambda: defaultdict(Fraction))

    def note_obligations(self, month: ObligationMonth) -> None:
        highest = self.highest_cso
        for resource in month.obligations:
            if (cso := month.cso(resource)) > highest[resource]:
                highest[resource] = cso


class StopLoss:
    """A resource's limit in one month, and how far its payment lies from it."""

    def __init__(
        self,
        month: ObligationMonth,
        resource: Resource,
        to_date: PeriodToDate,
        *,
        payment: Fraction,
        above_cso: Fraction,
    ) -> None:
        name = resource.resource
        self._payment, self._above_cso = payment, above_cso
        self._cso, self._highest_cso = month.positive_cso(name), to_date.highest_cso.get(name, ZERO)
        self._starting_price = month.period.starting_price
        self._clearing_price = month.zones[resource.zone].clearing_price
        self._own_price = _own_stop_loss_price(month, name)
        limit_price = self._starting_price if self._own_price is None else self._own_price
        self.monthly_limit = limit_price * self._cso * -KW_PER_MW
        self.annual_limit = self._highest_cso * _annual_limit_per_mw(self._starting_price, self._clearing_price)
        # What the period's earlier months count towards the annual limit.
        self.earlier = to_date.performance.get(name, ZERO)
        self.floor = min(max(self.monthly_limit, self.annual_limit - self.earlier), ZERO)
        self.protected = payment - above_cso
        margin = self.protected - self.floor
        self.room, self.forgiven = (margin, ZERO) if margin > 0 else (ZERO, -margin)

    def inputs(self) -> Iterator[Term]:
        yield Term("Performance payment", self._payment, Unit.DOLLARS)
        yield Term("Earned above the obligation, less score sold", self._above_cso, Unit.DOLLARS)
        yield Term("Protected amount: the payment less that part", self.protected, Unit.DOLLARS)
        yield Term("Capacity Supply Obligation", self._cso, Unit.MW)
        yield Term("Starting price", self._starting_price, Unit.CAPACITY_PRICE)
        if self._own_price is not None:
            yield Term("Indexed price of its multi-year election", self._own_price, Unit.CAPACITY_PRICE)
        named = "starting price" if self._own_price is None else "indexed price"
        yield Term(f"Monthly limit: −{named} × obligation × 1,000", self.monthly_limit, Unit.DOLLARS)
        yield Term("Highest obligation in the period so far", self._highest_cso, Unit.MW)
        yield Term("Clearing price", self._clearing_price, Unit.CAPACITY_PRICE)
        yield Term(
            "Annual limit: highest obligation × 1,000 × (3 × (clearing − starting price) − 12 × clearing price)",
            self.annual_limit,
            Unit.DOLLARS,
        )
        yield Term("Earlier months: performance payments, stop-loss and balancing charges", self.earlier, Unit.DOLLARS)
        yield Term("Floor", self.floor, Unit.DOLLARS)


def _own_stop_loss_price(month: ObligationMonth, resource: str) -> Fraction | None:
    """An election made before the ninth auction risks only its own price (III.13.7.3.1)."""
    rows = month.obligations.get(resource, ())
    prices = [row.price for row in rows if row.indexed_from and row.indexed_from.before_ninth_auction]
    return max(prices) if prices else None


@lru_cache
def _annual_limit_per_mw(starting_price: Fraction, clearing_price: Fraction) -> Fraction:
    return KW_PER_MW * (
        p.MONTHS_AT_STARTING_PRICE * (clearing_price - starting_price) - p.MONTHS_AT_CLEARING_PRICE * clearing_price
    )
