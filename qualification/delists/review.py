"""The price that a bid's costs support, with its working, and what that makes of the bid."""

from dataclasses import dataclass, field
from decimal import Decimal

from portal.numbers import Fraction, to_decimal
from portal.web.blocks import Grid
from portal.web.templatetags import figures
from portal.workflow.questions import given
from portal.workflow.sections import unanswered
from qualification.delists import formulas
from qualification.delists.kinds import FOR_GOOD
from qualification.delists.models import Bid
from qualification.entries.curves import Point
from qualification.schedules.market_data import market_data

# How far a permanent or retirement bid may exceed the monitor's price and still stand (III.13.1.2.3.2.1.1.2).
TOLERANCE = Decimal("1.1")


def _money(amount: Fraction) -> str:
    return figures.money(to_decimal(amount))


def _price(rate: Fraction) -> str:
    return figures.price(to_decimal(rate, 3))


def can_be_priced(bid: Bid) -> bool:
    if not (bid.needs_review() and bid.mw and bid.entry.summer_mw) or any(
        unanswered(bid, section) for section in bid.sections()[1:]
    ):
        return False
    if bid.has_common_costs and not bid.assets.filter(code=bid.entry.code).exists():
        return False
    return bid.kind in FOR_GOOD or bid.period.schedule.inflation_percent is not None


@dataclass
class Review:
    """For a bid that `can_be_priced`."""

    bid: Bid
    # Whether the monitor's figures take the place of the company's.
    is_monitors: bool
    price: Decimal = field(init=False)
    grids: list[Grid] = field(default_factory=list)
    _lines: list[list[str]] = field(default_factory=list)

    def __post_init__(self) -> None:
        bid = self.bid
        needed = self._cash_shortfall() if bid.kind in FOR_GOOD else self._going_forward() + self._cost("risk_premium")
        needed += self._performance_cost() + self._cost("opportunity_cost")
        self._line(f"Needed in the period, on {figures.mw(self.mw)} MW", needed)
        self.price = to_decimal(max(needed, Fraction(0)) / formulas.kw_months(self.mw), 3)
        note = f"Over twelve months, that is {figures.price(self.price)}/kW-month (III.13.1.2.3.2.1)."
        if self.is_monitors and bid.monitor_price is not None:
            self.price = bid.monitor_price
            note += f" The monitor sets {figures.price(self.price)} in its place."
        self.grids.insert(0, Grid("Price from costs", ["Component", "Amount"], self._lines, [1], note))

    @property
    def mw(self) -> Decimal:
        """Cash flows are the whole resource's, and going forward costs those of the capacity in the bid."""
        summer = self.bid.entry.summer_mw
        return summer if self.bid.kind in FOR_GOOD else min(self.bid.mw, summer)

    def _line(self, label: str, amount: Fraction) -> Fraction:
        self._lines.append([label, _money(amount)])
        return amount

    def _replacement(self, name: str) -> Decimal | None:
        return getattr(self.bid, f"monitor_{name}") if self.is_monitors else None

    def _cost(self, name: str) -> Fraction:
        label, claimed, replaced = name.replace("_", " ").capitalize(), getattr(self.bid, name), self._replacement(name)
        if replaced is None:
            return self._line(label, Fraction(claimed))
        return self._line(f"{label}, in place of {figures.money(claimed)}", Fraction(replaced))

    def _going_forward(self) -> Fraction:
        bid = self.bid
        costs = self._station_share() if bid.has_common_costs else self._cost("going_forward_cost")
        percent = bid.monitor_cost_of_capital_percent if self.is_monitors else bid.cost_of_capital_percent
        rate = formulas.USUAL_COST_OF_CAPITAL if percent is None else Fraction(percent) / 100
        share, capital = formulas.capital_recovery(given(bid.age_years), rate), given(bid.capital_expenditure)
        costs += self._line(f"Capital recovery: {share} of {figures.money(capital)}", Fraction(share * capital))
        rents = Fraction(given(bid.inframarginal_rent) if bid.leaves_energy_market else 0)
        costs += self._line("Less infra-marginal rents", -rents)
        costs += self._line("Peak energy rents", Fraction(given(bid.peak_energy_rent)))
        inflation = given(bid.period.schedule.inflation_percent)
        growth = costs * (formulas.inflation_index(Fraction(inflation) / 100) - 1)
        return costs + self._line(f"Four years' inflation on those, at {inflation}%", growth)

    def _cash_shortfall(self) -> Fraction:
        bid, size = self.bid, formulas.kw_months(self.mw)
        percent, price = self._replacement("discount_percent"), self._replacement("capacity_price")
        percent = given(bid.discount_percent) if percent is None else percent
        discount = Fraction(percent) / 100
        years = [
            formulas.Year(
                Fraction(year.operating_profit - year.capital_expenditure),
                Fraction((year.capacity_price or 0) if price is None else price) * size,
                Fraction(year.terminal_value),
            )
            for year in bid.years.all()
        ]
        values = formulas.values_by_life(years, discount, Fraction(bid.period.starting_price) * size)
        life = formulas.economic_life(values)
        rows = [[str(count), _money(value)] for count, value in enumerate(values, 1)]
        later = "" if price is None else f" Later years take the monitor's {figures.price(price)}."
        note = f"With the starting price in the first year.{later} The economic life is {life} (III.13.1.2.3.2.1.2.C)."
        self.grids.append(Grid("Economic life", ["Years", f"Net present value at {percent}%"], rows, [1], note))
        if bid.has_common_costs:
            return self._station_share()
        shortfall = -formulas.net_present_value(years[:life], discount)
        return self._line("Shortfall in net present value, with no capacity revenue in the first year", shortfall)

    def _station_share(self) -> Fraction:
        assets = [formulas.Asset(asset.code, asset.mw, Fraction(asset.cost)) for asset in self.bid.assets.all()]
        costs = formulas.station_costs(assets, Fraction(given(self.bid.common_cost)))
        rows = [[cost.code, *map(_price, cost[1:])] for cost in costs]
        note = "In $/kW-month, in the preferred order of de-listing (III.13.1.2.3.1.6.3)."
        self.grids.append(Grid("Station", ["Asset", "Own cost", "Station cost", "Composite"], rows, [1, 2, 3], note))
        own = next(cost.composite for cost in costs if cost.code == self.bid.entry.code)
        return self._line(f"Composite station cost of {_price(own)}/kW-month", own * formulas.kw_months(self.mw))

    def _performance_cost(self) -> Fraction:
        bid = self.bid
        rate, hours = market_data().performance_rate(bid.period), given(bid.scarcity_hours)
        short = given(bid.balancing_percent) - given(bid.performance_percent)
        label = f"Performance charges: {hours} hours × {figures.number(short)}% short × {figures.money(rate)}/MWh"
        return self._line(label, hours * Fraction(short) / 100 * Fraction(self.mw) * Fraction(rate))


def accepted_curve(bid: Bid, supported: Decimal | None) -> list[Point]:
    """The bid, held to its resource's capacity as that is now, and to the price that its costs support."""
    threshold, is_for_good = bid.period.schedule.dynamic_threshold, bid.kind in FOR_GOOD
    mw_at: dict[Decimal, Decimal] = {}
    for price, mw in bid.curve():
        is_reviewed = price > threshold if is_for_good else price >= threshold
        if supported is not None and is_reviewed and price > supported * (TOLERANCE if is_for_good else 1):
            price = supported
        mw_at[price] = max(min(mw, bid.entry.summer_mw), mw_at.get(price, Decimal(0)))
    # A lowered pair may fall below a later one, which takes out more and so covers it.
    points = sorted(map(Point._make, mw_at.items()), reverse=True)
    return [point for n, point in enumerate(points) if point.mw > max((higher.mw for higher in points[:n]), default=0)]
