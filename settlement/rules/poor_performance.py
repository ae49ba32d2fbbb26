"""The test for a Poorly Performing Resource (III.13.7.1.1.5 of the 2009 rules)."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from portal.dates import months_of, period_after
from portal.numbers import Fraction
from portal.vocabulary import AVAILABILITY_TYPES
from settlement.rules import parameters as p
from settlement.rules.availability import Availability, EventScore
from settlement.rules.market import Market
from settlement.rules.money import total
from settlement.rules.month import ObligationMonth


class Year(NamedTuple):
    """A period in which a resource had an obligation."""

    period: str
    events: int
    # Those in which it was less than fully available.
    failures: int
    # The simple average of its hourly scores, or none if it met no event.
    score: Fraction | None

    @classmethod
    def of(cls, period: str, events: Sequence[EventScore]) -> "Year":
        hours = [hour.score for event in events for hour in event.hours]
        return cls(
            period, len(events), sum(event.score < 1 for event in events), total(hours) / len(hours) if hours else None
        )


def years_in(market: Market, period: str) -> dict[str, Year]:
    """By resource. Months without an obligation, or spent waiting for transmission, do not count."""
    events: dict[str, list[EventScore]] = defaultdict(list)
    for month in (ObligationMonth(market, month) for month in months_of(period)):
        availability = Availability(month)
        for name, resource in month.resources.items():
            if resource.type in AVAILABILITY_TYPES and month.cso(name) > 0 and name not in month.waits:
                events[name] += availability.scores(resource)
    return {name: Year.of(period, scores) for name, scores in events.items()}


def tested_years(years: Sequence[Year]) -> Sequence[Year]:
    return years[-p.YEARS_TESTED :]


def is_poor(years: Sequence[Year]) -> bool:
    tested = tested_years(years)
    poor_years = sum(year.score is not None and year.score <= p.POOR_SCORE for year in tested)
    return poor_years >= p.POOR_YEARS and sum(year.failures for year in tested) >= p.POOR_EVENTS


def has_recovered(years: Sequence[Year]) -> bool:
    good = {year.period for year in years if year.score is not None and year.score >= p.RECOVERED_SCORE}
    return any(all(period_after(first, later) in good for later in range(p.YEARS_TO_RECOVER)) for first in good)
