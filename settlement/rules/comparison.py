"""One month under both editions, as far as its data allow."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple, TypeVar

import polars as pl

from portal.dates import Month, months_of
from portal.numbers import NO_MONEY, Fraction
from portal.vocabulary import DEMAND_TYPES, Edition
from settlement.rules import parameters as p
from settlement.rules.book import Line
from settlement.rules.editions import AvailabilityOnly
from settlement.rules.engine import settle
from settlement.rules.errors import CannotSettle
from settlement.rules.market import Market, ShortageSpan
from settlement.rules.month import ObligationMonth
from settlement.rules.response.settling import without_load_response
from settlement.rules.scenario import INTERVAL
from settlement.rules.shortages import events_by_zone

Key = TypeVar("Key")


class Amounts(NamedTuple):
    under_2009: Decimal
    under_2018: Decimal

    @property
    def gain(self) -> Decimal:
        """How much better off the 2018 rules leave it."""
        return self.under_2018 - self.under_2009


@dataclass(frozen=True)
class Comparison:
    lines: dict[Edition, list[Line]]
    # What had to be assumed or left out. They name no resource or participant, which the warnings may.
    notes: list[str]
    warnings: list[str]

    def of(self, participant: str) -> "Comparison":
        own = {
            edition: [line for line in lines if line.participant == participant]
            for edition, lines in self.lines.items()
        }
        return Comparison(own, self.notes, [])

    def by(self, key: Callable[[Line], Key]) -> dict[Key, Amounts]:
        """From the largest gain to the largest loss."""
        sums: dict[Key, dict[Edition, Decimal]] = defaultdict(lambda: dict.fromkeys(Edition, NO_MONEY))
        for edition, lines in self.lines.items():
            for line in lines:
                sums[key(line)][edition] += line.amount
        amounts = {name: Amounts(each[Edition.RULES_2009], each[Edition.RULES_2018]) for name, each in sums.items()}
        return dict(sorted(amounts.items(), key=lambda pair: -pair[1].gain))


def compare_editions(market: Market, month: Month) -> Comparison:
    notes: list[str] = []
    if any(asset.touches(month) for asset in market.response.assets):
        market = without_load_response(market)
        notes.append("The Load Response Program is the same under both editions, and is left out.")
    market = _with_rate(_with_comparable_events(market, month, notes), month, notes)
    demand = {name for name, row in ObligationMonth(market, month).resources.items() if row.type in DEMAND_TYPES}
    lacks_demand_data = bool(demand) and not any(
        months_of(month.period)[0] <= when <= month for when in _demand_months(market)
    )
    if lacks_demand_data:
        notes.append(
            "The period has no Demand Reduction Values so far, so demand penalties and incentives are left out."
        )
    lines, warnings = {}, {}
    for edition in Edition:
        under = replace(market, periods=[replace(period, rules=edition) for period in market.periods])
        rules = AvailabilityOnly() if lacks_demand_data and edition == Edition.RULES_2009 else None
        try:
            settlement = settle(under, month, rules=rules, explain=False)
        except CannotSettle as error:
            raise CannotSettle(f"{month} cannot be settled under the {edition} rules. {error}") from error
        lines[edition] = settlement.lines
        warnings[edition] = settlement.warnings
    shared = [warning for warning in warnings[Edition.RULES_2009] if warning in warnings[Edition.RULES_2018]]
    own = [
        f"Under the {edition} rules: {each}" for edition in Edition for each in warnings[edition] if each not in shared
    ]
    return Comparison(lines, notes, [*shared, *own])


def _demand_months(market: Market) -> Iterator[Month]:
    yield from (row.month for row in market.demand_values)
    yield from (Month.of(row.hour_start) for row in market.dispatch)
    yield from map(Month.of, market.demand_readings["hour_start"].unique())


def _with_comparable_events(market: Market, month: Month, notes: list[str]) -> Market:
    """Scarcity can stand in for a Shortage Event. The reverse would need readings that the 2009 rules never took."""
    scarce = {Month.of(row.interval_start) for row in market.scarcity}
    short = {Month.of(span.start) for span in market.shortage_events}
    if month not in scarce and events_by_zone(ObligationMonth(market, month)):
        notes.append(
            "The month has Shortage Events, but no five-minute scarcity data to score under the 2018 rules. "
            "Availability penalties and credits are left out."
        )
        return replace(market, shortage_events=[])
    if month in scarce - short:
        notes.append(
            "The month has no recorded Shortage Events, so its scarcity stands in for them, and each hour's average "
            "energy and reserve for available MW. That overcharges a unit that was available off line."
        )
    return _with_scarcity_as_shortages(market, scarce - short)


def _with_scarcity_as_shortages(market: Market, months: Collection[Month]) -> Market:
    rows = [row for row in market.scarcity if Month.of(row.interval_start) in months]
    spans = [ShortageSpan(row.zone, row.interval_start, row.interval_start + INTERVAL) for row in rows]
    starts = pl.Series([span.start for span in spans], dtype=market.performance["interval_start"].dtype)
    provided = pl.sum_horizontal("energy_mw", "reserve_mw")
    hourly = (
        market.performance.filter(pl.col("interval_start").is_in(starts.implode()))
        .group_by("resource", hour_start=pl.col("interval_start").dt.truncate("1h"))
        .agg(available_mw=(provided.sum() / pl.len()).cast(market.availability["available_mw"].dtype))
    )
    availability = pl.concat([market.availability.select(hourly.columns), hourly])  # the later row wins
    return replace(market, shortage_events=[*market.shortage_events, *spans], availability=availability)


def _with_rate(market: Market, month: Month, notes: list[str]) -> Market:
    period = ObligationMonth(market, month).period
    if period.performance_rate is not None or p.performance_rate_in(period.period):
        return market
    first_rate = next(iter(p.PERFORMANCE_RATES.values()))
    if any(Month.of(row.interval_start) == month for row in market.scarcity):
        notes.append(f"The period has no performance rate, so takes the first one, ${first_rate:,}/MWh.")
    rated = replace(period, performance_rate=Fraction(first_rate))
    return replace(market, periods=[rated if each is period else each for each in market.periods])
