"""Peak Energy Rent (III.13.7.1.2)."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import polars as pl

from portal.dates import EASTERN, Month
from portal.numbers import KW_PER_MW, Fraction
from portal.vocabulary import Source, StrikeFuel
from portal.wording import counted
from settlement.rules import parameters as p
from settlement.rules.book import Account, Book, Term, Unit, Working
from settlement.rules.errors import CannotSettle
from settlement.rules.items import Item
from settlement.rules.market import Market, Period, Resource
from settlement.rules.money import ZERO, at_least_zero, total
from settlement.rules.month import ObligationMonth


@dataclass(frozen=True)
class MonthlyRent:
    per: Fraction
    origin: str = "as given"
    missing_hours: int = 0


class RentHistory:
    """Monthly PER by zone. It remembers each month, since a period's settlements look back over the same ones."""

    def __init__(self, market: Market) -> None:
        self._market = market
        self._known: dict[tuple[str, Month], MonthlyRent | None] = {
            (row.zone, row.month): MonthlyRent(row.per) for row in market.monthly_per
        }
        priced_days = (row for row in market.fuel_prices if row.oil is not None or row.gas is not None)
        self._fuel = sorted(priced_days, key=lambda row: row.date)

    def monthly(self, zone: str, month: Month) -> MonthlyRent | None:
        if (zone, month) not in self._known:
            self._known[zone, month] = self._from_hourly_prices(zone, month)
        return self._known[zone, month]

    def _from_hourly_prices(self, zone: str, month: Month) -> MonthlyRent | None:
        start = pl.col("hour_start")
        hours = self._market.energy_prices.filter(pl.col("zone") == zone, start >= month.start, start < month.end)
        if hours.is_empty():
            return None
        period = self._market.period_of(month)
        if period is None:
            raise CannotSettle(
                f"Peak Energy Rent for {month} needs the peak forecast of period {month.period}, "
                "which is not in periods."
            )
        days = hours.group_by(day=start.dt.convert_time_zone(EASTERN.key).dt.date()).agg("lmp", "system_load_mw")
        rent = ZERO
        for day, prices, loads in days.sort("day").iter_rows():
            strike = self._strike_price(day, period)
            for lmp, load in zip(map(Fraction, prices), loads, strict=True):
                if lmp > strike:
                    scaling = min(Fraction(load) / period.peak_forecast_mw, Fraction(1))
                    rent += (lmp - strike) * scaling * p.AVAILABILITY_FACTOR / KW_PER_MW
        return MonthlyRent(rent, "from hourly prices", (month.end - month.start) // timedelta(hours=1) - hours.height)

    def _strike_price(self, day: date, period: Period) -> Fraction:
        position = bisect_right(self._fuel, day, key=lambda row: row.date)
        if not position:
            raise CannotSettle(f"Peak Energy Rent needs a price in fuel_prices on or before {day}.")
        row = self._fuel[position - 1]
        oil = None if row.oil is None else row.oil * p.OIL_MARKUP
        pick = max if (period.strike_fuel or p.STRIKE_FUEL[period.rules]) == StrikeFuel.HIGHER else min
        return p.PROXY_HEAT_RATE * pick(price for price in (oil, row.gas) if price is not None)


def _rent_payers(month: ObligationMonth) -> Iterator[Resource]:
    if month.period.period >= p.FIRST_PERIOD_WITHOUT_PER:
        return
    exempt = p.EXEMPT_FROM_PER[month.period.rules]
    for name, resource in month.resources.items():
        is_exempt = resource.type in exempt or name in month.waits
        if not is_exempt and month.cso(name) > at_least_zero(month.self_supplied_mw(name)):
            yield resource


def zones_with_rent(month: ObligationMonth) -> list[str]:
    return [zone for zone in month.zones if any(row.zone == zone for row in _rent_payers(month))]


def deduct_peak_energy_rent(month: ObligationMonth, history: RentHistory, book: Book) -> dict[str, Fraction]:
    """Adds each resource's deduction, and returns the unrounded total of each zone."""
    by_zone: dict[str, Fraction] = defaultdict(Fraction)
    averages: dict[str, tuple[Fraction, list[Term]]] = {}
    for resource in _rent_payers(month):
        cso, self_supply = month.cso(resource.resource), month.self_supplied_mw(resource.resource)
        if resource.zone not in averages:
            averages[resource.zone] = average_rent(resource.zone, month.month, history, book)
        average, monthly_terms = averages[resource.zone]
        account, cap = Account.of(resource, Item.PEAK_ENERGY_RENT), _cap(month, resource)
        deduction = at_least_zero(min(average * (cso - self_supply) * KW_PER_MW, cap))
        by_zone[resource.zone] += deduction
        book.add(account, -deduction)
        if book.explains:
            working, cap_inputs = _explain_cap(month, resource)
            book.cite(
                account,
                Term("Capacity Supply Obligation", cso, Unit.MW),
                Term("Self-supply", self_supply, Unit.MW),
                *cap_inputs,
                Term("Cap", cap, Unit.DOLLARS),
                Term("Average monthly PER", average, Unit.CAPACITY_PRICE),
                *monthly_terms,
            )
            worked = f"−min({{}} × ({{}} − {{}}) × 1,000; {working.text})"
            book.show(account, worked, average, cso, self_supply, *working.values)
    return by_zone


def _cap(month: ObligationMonth, resource: Resource) -> Fraction:
    price = month.zones[resource.zone].clearing_price
    if not month.is_2009:
        return month.cso(resource.resource) * KW_PER_MW * price
    paid, traded = _paid_and_traded(month, resource)
    return paid + traded * KW_PER_MW * price


def _explain_cap(month: ObligationMonth, resource: Resource) -> tuple[Working, list[Term]]:
    price = month.zones[resource.zone].clearing_price
    clearing_price = Term("Clearing price", price, Unit.CAPACITY_PRICE)
    if not month.is_2009:
        return Working("{} × 1,000 × {}", (month.cso(resource.resource), price)), [clearing_price]
    paid, traded = _paid_and_traded(month, resource)
    return Working("{} + {} × 1,000 × {}", (paid, traded, price)), [
        Term("Forward Capacity Auction payment", paid, Unit.DOLLARS),
        Term("Obligation taken on since, net of that shed", traded, Unit.MW),
        clearing_price,
    ]


def _paid_and_traded(month: ObligationMonth, resource: Resource) -> tuple[Fraction, Fraction]:
    rows = month.obligations[resource.resource]
    paid = total(month.paid_mw(row) * KW_PER_MW * row.price for row in rows if row.source == Source.FCA)
    return paid, total(row.mw for row in rows if row.source not in (Source.FCA, Source.SELF_SUPPLY))


def average_rent(zone: str, month: Month, history: RentHistory, book: Book) -> tuple[Fraction, list[Term]]:
    months = month.plus(-p.MONTHS_IN_AVERAGE_PER).through(month.plus(-1))
    rents = {earlier: rent for earlier in months if (rent := history.monthly(zone, earlier))}
    if missing := [earlier for earlier in months if earlier not in rents]:
        raise CannotSettle(
            f"Peak Energy Rent in {zone} is missing for {', '.join(missing)}. "
            "Add rows to monthly_per, or hourly prices to energy_prices."
        )
    for earlier, rent in rents.items():
        if rent.missing_hours:
            book.warn(
                f"{zone} has no energy price for {counted(rent.missing_hours, 'hour')} of {earlier}. "
                "A missing hour adds nothing to Peak Energy Rent."
            )
    terms = [
        Term(f"PER in {earlier.name}, {rent.origin}", rent.per, Unit.CAPACITY_PRICE) for earlier, rent in rents.items()
    ]
    return total(rent.per for rent in rents.values()) / len(rents), terms
