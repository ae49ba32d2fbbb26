"""The monthly and annual stop-loss (III.13.7.3)."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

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
        for resource in month.obligations:
            self.highest_cso[resource] = max(self.highest_cso[resource], month.cso(resource))


@dataclass(frozen=True)
class StopLoss:
    protected: Fraction
    floor: Fraction
    monthly_limit: Fraction
    annual_limit: Fraction
    # What the period's earlier months count towards the annual limit.
    earlier: Fraction
    # Made when asked for, as few resources reach the limit.
    inputs: Callable[[], tuple[Term, ...]]

    @property
    def forgiven(self) -> Fraction:
        return max(self.floor - self.protected, ZERO)

    @property
    def room(self) -> Fraction:
        return max(self.protected - self.floor, ZERO)


def _own_stop_loss_price(month: ObligationMonth, resource: Resource) -> Fraction | None:
    """An election made before the ninth auction risks only its own price (III.13.7.3.1)."""
    rows = month.obligations.get(resource.resource, ())
    return max((row.price for row in rows if row.indexed_from and row.indexed_from.before_ninth_auction), default=None)


def stop_loss(
    month: ObligationMonth, resource: Resource, to_date: PeriodToDate, *, payment: Fraction, above_cso: Fraction
) -> StopLoss:
    cso, highest_cso = month.positive_cso(resource.resource), to_date.highest_cso[resource.resource]
    starting_price, clearing_price = month.period.starting_price, month.zones[resource.zone].clearing_price
    earlier = to_date.performance[resource.resource]
    own_price = _own_stop_loss_price(month, resource)
    limit_price, named = (starting_price, "starting price") if own_price is None else (own_price, "indexed price")
    monthly_limit = -limit_price * cso * KW_PER_MW
    annual_limit = (highest_cso * KW_PER_MW) * (
        p.MONTHS_AT_STARTING_PRICE * (clearing_price - starting_price) - p.MONTHS_AT_CLEARING_PRICE * clearing_price
    )
    floor = min(max(monthly_limit, annual_limit - earlier), ZERO)
    protected = payment - above_cso

    def inputs() -> tuple[Term, ...]:
        return (
            Term("Performance payment", payment, Unit.DOLLARS),
            Term("Earned above the obligation, less score sold", above_cso, Unit.DOLLARS),
            Term("Protected amount: the payment less that part", protected, Unit.DOLLARS),
            Term("Capacity Supply Obligation", cso, Unit.MW),
            Term("Starting price", starting_price, Unit.CAPACITY_PRICE),
            *(
                [Term("Indexed price of its multi-year election", limit_price, Unit.CAPACITY_PRICE)]
                * (own_price is not None)
            ),
            Term(f"Monthly limit: −{named} × obligation × 1,000", monthly_limit, Unit.DOLLARS),
            Term("Highest obligation in the period so far", highest_cso, Unit.MW),
            Term("Clearing price", clearing_price, Unit.CAPACITY_PRICE),
            Term(
                "Annual limit: highest obligation × 1,000 × (3 × (clearing − starting price) − 12 × clearing price)",
                annual_limit,
                Unit.DOLLARS,
            ),
            Term("Earlier months: performance payments, stop-loss and balancing charges", earlier, Unit.DOLLARS),
            Term("Floor", floor, Unit.DOLLARS),
        )

    return StopLoss(protected, floor, monthly_limit, annual_limit, earlier, inputs)
