"""Shortage Events, recognised from the recorded spans (III.13.7.1.1.1 of the 2009 rules)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import groupby, islice
from math import ceil
from typing import NamedTuple

from portal.dates import Month, eastern_date, show_time
from portal.numbers import Fraction
from settlement.rules import parameters as p
from settlement.rules.market import ShortageSpan
from settlement.rules.month import ObligationMonth

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)


class Stretch(NamedTuple):
    start: datetime
    end: datetime

    def overlaps(self, start: datetime, end: datetime) -> bool:
        return self.start < end and start < self.end

    def hours(self) -> Iterator[datetime]:
        """The start of each hour that it touches. Instants are in UTC, so a repeated hour comes twice."""
        hour = self.start.replace(minute=0)
        while hour < self.end:
            yield hour
            hour += HOUR


@dataclass(frozen=True)
class ShortageEvent:
    stretches: tuple[Stretch, ...]

    def __str__(self) -> str:
        return f"Shortage Event of {show_time(self.start)}"

    @property
    def start(self) -> datetime:
        return self.stretches[0].start

    @property
    def end(self) -> datetime:
        return self.stretches[-1].end

    @property
    def day(self) -> date:
        return eastern_date(self.start)

    @cached_property
    def minutes_by_hour(self) -> Counter[datetime]:
        minutes: Counter[datetime] = Counter()
        for stretch in self.stretches:
            for hour in stretch.hours():
                minutes[hour] += (min(stretch.end, hour + HOUR) - max(stretch.start, hour)) // MINUTE
        return minutes

    @property
    def minutes(self) -> int:
        return self.minutes_by_hour.total()

    @property
    def penalty_factor(self) -> Fraction:
        """III.13.7.2.7.1.2(b)"""
        extra_hours = max(ceil(self.minutes * MINUTE / HOUR) - p.HOURS_AT_BASE_FACTOR, 0)
        return p.BASE_PENALTY_FACTOR + p.PENALTY_FACTOR_STEP * extra_hours

    def overlaps(self, start: datetime, end: datetime) -> bool:
        return any(stretch.overlaps(start, end) for stretch in self.stretches)


def joined(spans: Iterable[ShortageSpan], within: timedelta = timedelta(0)) -> list[Stretch]:
    """Makes one of spans that overlap, or are at most this far apart."""
    stretches: list[Stretch] = []
    for start, end in sorted((span.start, span.end) for span in spans):
        if stretches and start - stretches[-1].end <= within:
            stretches[-1] = Stretch(stretches[-1].start, max(end, stretches[-1].end))
        else:
            stretches.append(Stretch(start, end))
    return stretches


def events_in(zone: str, spans: Iterable[ShortageSpan]) -> list[ShortageEvent]:
    groups: list[list[Stretch]] = []
    for stretch in joined(span for span in spans if span.zone in (None, zone)):
        if stretch.end - stretch.start < p.SHORTEST_SHORTAGE:
            continue
        if groups and stretch.start - groups[-1][-1].end < p.GAP_BETWEEN_EVENTS:
            groups[-1].append(stretch)
        else:
            groups.append([stretch])
    by_day = groupby((ShortageEvent(tuple(group)) for group in groups), lambda event: event.day)
    return [event for _, events in by_day for event in islice(events, p.MOST_EVENTS_IN_A_DAY)]


def events_by_zone(month: ObligationMonth) -> dict[str, list[ShortageEvent]]:
    """Those that start in the month, for each zone that has any."""
    found = {
        zone: [event for event in events_in(zone, month.market.shortage_events) if Month.of(event.day) == month.month]
        for zone in month.zones
    }
    return {zone: events for zone, events in found.items() if events}
