"""Hourly and event availability scores, with supplements (III.13.7.1.1.2 and III.13.7.1.1.4 of the 2009 rules)."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import polars as pl

from portal.dates import Month, eastern_date
from portal.numbers import Fraction
from portal.vocabulary import AVAILABILITY_TYPES
from portal.wording import counted, some_of
from settlement.rules.book import Book
from settlement.rules.market import Resource, Supplement
from settlement.rules.money import ZERO, total
from settlement.rules.month import ObligationMonth
from settlement.rules.shortages import ShortageEvent, events_by_zone
from settlement.rules.states import Available, available_in

_MISSING = Available(ZERO, "No record, so zero")

ResourceHour = tuple[str, datetime]


class HourScore(NamedTuple):
    start: datetime
    minutes: int
    available: Available
    supplement_mw: Fraction
    score: Fraction


@dataclass(frozen=True)
class EventScore:
    event: ShortageEvent
    hours: tuple[HourScore, ...]

    @cached_property
    def score(self) -> Fraction:
        return total(hour.score * hour.minutes for hour in self.hours) / self.event.minutes


class Availability:
    """One month's Shortage Events, and what each resource had available in them."""

    def __init__(self, month: ObligationMonth) -> None:
        self.month = month
        self.events = events_by_zone(month)
        self._hours = {hour for events in self.events.values() for event in events for hour in event.minutes_by_hour}
        self._available = self._read_available()
        self._supplements = self._supplements_by_giver()
        self._received, self._short_givers = self._deliver_supplements()

    def scored(self) -> list[Resource]:
        """The resources that a penalty can reach."""
        return [resource for resource in self._eligible() if self.month.cso(resource.resource) > 0]

    def scores(self, resource: Resource) -> list[EventScore]:
        return [
            EventScore(event, tuple(self._hour(resource.resource, *each) for each in event.minutes_by_hour.items()))
            for event in self.events.get(resource.zone, ())
        ]

    def credit_weights(self) -> dict[str, Fraction]:
        """Available MW × minutes. A resource with no obligation counts only while it supplements another."""
        return {
            resource.resource: total(
                self._in(resource.resource, hour).mw * minutes
                for event in self.events[resource.zone]
                for hour, minutes in event.minutes_by_hour.items()
                if self.earns_credit(resource.resource, hour)
            )
            for resource in self._eligible()
        }

    def earns_credit(self, resource: str, hour: datetime) -> bool:
        return self.month.cso(resource) > 0 or (resource, hour) in self._supplements

    def warn_of_gaps(self, book: Book) -> None:
        missing = [
            (resource.resource, hour)
            for resource in self.scored()
            if resource.resource not in self.month.waits
            for hour in {hour for event in self.events[resource.zone] for hour in event.minutes_by_hour}
            if (resource.resource, hour) not in self._available
        ]
        if missing:
            book.warn(
                f"Shortage Events lack {counted(len(missing), 'hourly record')} of availability, counted as zero. "
                f"Resources: {some_of({name for name, _ in missing})}."
            )
        if self._short_givers:
            book.warn(
                "Some supplements count only in part, as the resource that gave them was not running with that much "
                f"above its own obligation. Resources: {some_of(self._short_givers)}."
            )

    def _eligible(self) -> list[Resource]:
        resources = self.month.resources.values()
        return [
            resource for resource in resources if resource.type in AVAILABILITY_TYPES and resource.zone in self.events
        ]

    def _in(self, resource: str, hour: datetime) -> Available:
        return self._available.get((resource, hour), _MISSING)

    def _hour(self, resource: str, hour: datetime, minutes: int) -> HourScore:
        available, received, cso = (
            self._in(resource, hour),
            self._received.get((resource, hour), ZERO),
            self.month.cso(resource),
        )
        score = min((available.mw + received) / cso, Fraction(1)) if cso > 0 else Fraction(1)
        return HourScore(hour, minutes, available, received, score)

    def _read_available(self) -> dict[ResourceHour, Available]:
        month = self.month
        found = {
            (row.resource, row.hour_start): available_in(row, month.positive_cso(row.resource), month.period.period)
            for row in month.market.resource_states
            if row.hour_start in self._hours
        }
        if self._hours:
            given = month.market.availability.filter(
                pl.col("hour_start").is_between(min(self._hours), max(self._hours))
            )
            for name, hour, mw in given.select("resource", "hour_start", "available_mw").iter_rows():
                state = found.get((name, hour))
                found[name, hour] = Available(max(Fraction(mw), ZERO), "As recorded", not state or state.is_running)
        return found

    def _supplements_by_giver(self) -> dict[ResourceHour, list[Supplement]]:
        hours_by_day, found = defaultdict(list), defaultdict(list)
        for hour in self._hours:
            hours_by_day[eastern_date(hour)].append(hour)
        for row in self.month.market.supplements:
            is_valid = row.mw and Month.of(row.date).period == self.month.period.period
            for hour in hours_by_day.get(row.date, ()) if is_valid else ():
                found[row.from_resource, hour].append(row)
        return dict(found)

    def _deliver_supplements(self) -> tuple[dict[ResourceHour, Fraction], set[str]]:
        """A giver's MW above its own obligation go pro rata to those of its receivers that are in shortage."""
        in_shortage = {
            (resource.resource, hour)
            for resource in (self.scored() if self._supplements else ())
            for event in self.events[resource.zone]
            for hour in event.minutes_by_hour
        }
        received: dict[ResourceHour, Fraction] = defaultdict(Fraction)
        short = set()
        for (giver, hour), rows in self._supplements.items():
            needed = [row for row in rows if (row.to_resource, hour) in in_shortage]
            own, promised = self._in(giver, hour), total(row.mw for row in needed)
            spare = max(own.mw - self.month.positive_cso(giver), ZERO) if own.is_running else ZERO
            if spare < promised:
                short.add(giver)
            for row in needed:
                received[row.to_resource, hour] += row.mw * min(spare / promised, Fraction(1))
        return dict(received), short
