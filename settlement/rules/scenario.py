"""What one more scarcity event would do to some resources, after all that the period has really had."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal

import polars as pl

from portal.dates import Month, months_of
from portal.numbers import Fraction
from portal.vocabulary import Condition
from settlement.rules.book import Book
from settlement.rules.market import Market, Resource, Scarcity
from settlement.rules.month import ObligationMonth
from settlement.rules.parameters import INTERVALS_PER_HOUR
from settlement.rules.performance import pay_for_performance, performance_rate
from settlement.rules.scarcity import conditions_by_interval
from settlement.rules.scores import score_resources
from settlement.rules.stop_loss import PeriodToDate, StopLoss

INTERVAL = timedelta(hours=1) / INTERVALS_PER_HOUR


@dataclass(frozen=True)
class Event:
    start: datetime
    intervals: int
    balancing_ratio: Fraction
    # By resource, in every interval.
    output_mw: Mapping[str, Decimal]

    @property
    def starts(self) -> list[datetime]:
        return [self.start + INTERVAL * number for number in range(self.intervals)]


@dataclass(frozen=True)
class Exposure:
    """A resource's whole month, with the event in it."""

    resource: Resource
    cso: Fraction
    score_mw: Fraction
    payment: Fraction
    limit: StopLoss

    @property
    def to_monthly_limit(self) -> Fraction:
        """How much more it could lose. Negative once the limit is passed."""
        return self.limit.protected - self.limit.monthly_limit

    @property
    def to_annual_limit(self) -> Fraction:
        return self.limit.protected + self.limit.earlier - self.limit.annual_limit


def exposures(market: Market, event: Event) -> list[Exposure]:
    """The event must lie within one month. It replaces any real one in the same intervals."""
    month, to_date = Month.of(event.start), PeriodToDate()
    for earlier in (earlier for earlier in months_of(month.period) if earlier < month):
        pay_for_performance(ObligationMonth(market, earlier), to_date, Book(explains=False))
    imagined = ObligationMonth(_with_event(market, event), month)
    to_date.note_obligations(imagined)
    scores = score_resources(imagined, conditions_by_interval(imagined), Book()).scores
    per_interval, found = performance_rate(imagined.period) / INTERVALS_PER_HOUR, []
    for name in event.output_mw:
        resource, score = imagined.resources[name], scores[name]
        payment, above_cso = score.mw * per_interval, score.above_cso * per_interval
        limit = StopLoss(imagined, resource, to_date, payment=payment, above_cso=above_cso)
        found.append(Exposure(resource, score.cso, score.mw, payment, limit))
    return found


def _with_event(market: Market, event: Event) -> Market:
    starts, readings = set(event.starts), market.performance
    outputs = [(start, name, mw) for start in starts for name, mw in event.output_mw.items()]
    columns = {name: readings.schema[name] for name in ("interval_start", "resource", "energy_mw")}
    real = readings.filter(~pl.col("interval_start").is_between(min(starts), max(starts)))
    imagined = [Scarcity(s, Condition.TEN_MINUTE, None, Fraction(0), None, event.balancing_ratio) for s in starts]
    return replace(
        market,
        scarcity=[*(row for row in market.scarcity if row.interval_start not in starts), *imagined],
        score_transfers=[row for row in market.score_transfers if row.interval_start not in starts],
        performance=pl.concat([real, pl.DataFrame(outputs, columns, orient="row")], how="diagonal"),
    )
