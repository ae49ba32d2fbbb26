"""Demand Response Baselines (III.8.2.1 to III.8.2.3)."""

from calendar import SATURDAY
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from functools import cache
from itertools import count, islice

import numpy as np

from settlement.rules.hours import is_demand_response_holiday
from settlement.rules.response import parameters as p
from settlement.rules.response.meters import MISSING, MeterDay, by_clock, clock_slots


class DayType(StrEnum):
    WEEKDAY = "weekday"
    SATURDAY = "Saturday"
    SUNDAY = "Sunday or holiday"

    @property
    def days_averaged(self) -> int:
        return p.WEEKDAYS_AVERAGED if self is DayType.WEEKDAY else p.OTHER_DAYS_AVERAGED


@cache
def day_type(day: date) -> DayType:
    if day.weekday() > SATURDAY or is_demand_response_holiday(day):
        return DayType.SUNDAY
    return DayType.SATURDAY if day.weekday() == SATURDAY else DayType.WEEKDAY


def _like_days_before(day: date) -> Iterator[date]:
    earlier = (day - timedelta(days=back) for back in count(1))
    return (each for each in earlier if day_type(each) is day_type(day))


@cache
def days_searched(day: date) -> tuple[date, ...]:
    """The most recent first."""
    if day_type(day) is DayType.WEEKDAY:
        return tuple(islice(_like_days_before(day), p.WEEKDAYS_SEARCHED))
    earlier = (day - timedelta(days=back) for back in range(1, p.CALENDAR_DAYS_SEARCHED + 1))
    return tuple(each for each in earlier if day_type(each) is day_type(day))


@dataclass(frozen=True)
class Baseline:
    days: list[date]
    # For each of the day's own intervals.
    kw: MeterDay


class Baselines:
    """One asset's. A day with any interval missing is never used."""

    def __init__(
        self,
        meter: Callable[[date], MeterDay],
        complete: Collection[date],
        dispatched: Collection[date],
        curtailed: Collection[date],
    ) -> None:
        self.meter, self.complete, self.dispatched, self.curtailed = meter, complete, dispatched, curtailed
        self._known: dict[date, Baseline | None] = {}
        self._established: dict[DayType, date] = {}
        runs: dict[date, int] = {}
        for day in sorted(complete):
            runs[day] = runs.get(days_searched(day)[0], 0) + 1
            if runs[day] == day_type(day).days_averaged:
                self._established.setdefault(day_type(day), day)

    def established_on(self, kind: DayType) -> date | None:
        """The last of the first run of consecutive complete days that is long enough."""
        return self._established.get(kind)

    def days_for(self, day: date) -> list[date]:
        """In order of date. Empty if the day has no baseline."""
        kind = day_type(day)
        if day <= (self.established_on(kind) or day):
            return []
        searched = [each for each in days_searched(day) if each in self.complete]
        clean = [each for each in searched if each not in self.dispatched and each not in self.curtailed]
        if kind is DayType.WEEKDAY:
            others = sorted(searched, key=lambda each: each in self.curtailed)  # the dispatched come first
        else:
            others = sorted((each for each in self.complete if each < day and day_type(each) is kind), reverse=True)
        chosen = list(dict.fromkeys([*clean, *others]))[: kind.days_averaged]
        return sorted(chosen) if len(chosen) == kind.days_averaged else []

    def of(self, day: date) -> Baseline | None:
        if day not in self._known:
            days = self.days_for(day)
            self._known[day] = Baseline(days, self._average(days)[clock_slots(day)]) if days else None
        return self._known[day]

    def _average(self, days: list[date]) -> MeterDay:
        """To the kW, half away from zero."""
        kw = np.array([by_clock(day, self.meter(day)) for day in days], np.int64)
        present = kw != MISSING
        sums, counts = (kw * present).sum(axis=0), present.sum(axis=0)
        average: MeterDay = (np.sign(sums) * ((2 * abs(sums) + counts) // (2 * counts))).astype(np.int32)
        return average
