"""The market monitor's formulas, in exact fractions."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from portal.numbers import KW_PER_MW, Fraction, to_decimal

MONTHS = 12
USUAL_COST_OF_CAPITAL = Fraction(10, 100)
YEARS_OF_INFLATION = 4
# The oldest age of each band, and its remaining life. The tariff's last two bands both hold 25; it takes the first.
_REMAINING_LIFE = ((5, 30), (10, 25), (15, 20), (20, 15), (25, 10))
_SHORTEST_LIFE = 5


def kw_months(mw: Decimal) -> Fraction:
    return Fraction(mw) * KW_PER_MW * MONTHS


def remaining_life(age_years: int) -> int:
    return next((life for oldest, life in _REMAINING_LIFE if age_years <= oldest), _SHORTEST_LIFE)


def capital_recovery(age_years: int, cost_of_capital: Fraction = USUAL_COST_OF_CAPITAL) -> Decimal:
    """The yearly share of an investment, to three places as in the tariff's table (III.13.1.2.3.2.5)."""
    life = remaining_life(age_years)
    return to_decimal(
        cost_of_capital / (1 - (1 + cost_of_capital) ** -life) if cost_of_capital else Fraction(1, life), 3
    )


def inflation_index(rate: Fraction) -> Fraction:
    return (1 + rate) ** YEARS_OF_INFLATION


class Year(NamedTuple):
    # Operating profit less capital expenditure, without capacity revenue.
    cash: Fraction
    capacity_revenue: Fraction
    terminal_value: Fraction


def net_present_value(years: Sequence[Year], discount: Fraction, first_revenue: Fraction = Fraction(0)) -> Fraction:
    """At the first year's start. Cash comes at a year's start, and the terminal value at the last year's end."""
    flows = [years[0].cash + first_revenue, *(year.cash + year.capacity_revenue for year in years[1:])]
    return sum((flow / (1 + discount) ** n for n, flow in enumerate([*flows, years[-1].terminal_value])), Fraction(0))


def values_by_life(years: Sequence[Year], discount: Fraction, revenue_at_starting_price: Fraction) -> list[Fraction]:
    return [net_present_value(years[:life], discount, revenue_at_starting_price) for life in range(1, len(years) + 1)]


def economic_life(values: Sequence[Fraction]) -> int:
    """The longest that is worth no less than nothing, or one year if none is (III.13.1.2.3.2.1.2.C)."""
    return max((life for life, value in enumerate(values, 1) if value >= 0), default=1)


class Asset(NamedTuple):
    code: str
    mw: Decimal
    cost: Fraction


class AssetCosts(NamedTuple):
    """In $/kW-month."""

    code: str
    own: Fraction
    station: Fraction
    composite: Fraction


def station_costs(assets: Sequence[Asset], common_cost: Fraction) -> list[AssetCosts]:
    """In the preferred order of de-listing (III.13.1.2.3.1.6.3)."""
    ordered = sorted(assets, key=lambda asset: asset.cost / kw_months(asset.mw), reverse=True)
    costs = []
    for position, asset in enumerate(ordered):
        left = ordered[position:]
        own = asset.cost / kw_months(asset.mw)
        station = (common_cost + sum(other.cost for other in left)) / sum(kw_months(other.mw) for other in left)
        costs.append(AssetCosts(asset.code, own, station, max(own, station)))
    lowest = min(cost.composite for cost in costs)
    return [cost._replace(composite=lowest) if cost.own < cost.composite else cost for cost in costs]
