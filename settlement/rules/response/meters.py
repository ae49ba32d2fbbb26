"""A day of five-minute meter data, in kW, from Eastern midnight. A clock change makes it 276 or 300 long."""

from datetime import date, datetime, timedelta
from functools import cache

import numpy as np
from numpy.typing import NDArray

from portal.dates import EASTERN, eastern_date, eastern_time
from settlement.rules.response.parameters import INTERVAL

MeterDay = NDArray[np.int32]

MISSING = np.iinfo(np.int32).min
SLOTS = timedelta(days=1) // INTERVAL


@cache
def starts_of(day: date) -> tuple[datetime, ...]:
    midnight = eastern_time(day)
    return tuple(midnight + INTERVAL * n for n in range((eastern_time(day + timedelta(days=1)) - midnight) // INTERVAL))


@cache
def clock_slots(day: date) -> NDArray[np.intp]:
    """For each interval, its place on the face of the clock."""
    local = (start.astimezone(EASTERN) for start in starts_of(day))
    return np.array([timedelta(hours=each.hour, minutes=each.minute) // INTERVAL for each in local], np.intp)


def place_of(start: datetime) -> tuple[date, int]:
    day = eastern_date(start)
    return day, (start - starts_of(day)[0]) // INTERVAL


def empty_day(day: date) -> MeterDay:
    return np.full(len(starts_of(day)), MISSING, np.int32)


def is_complete(kw: MeterDay) -> bool:
    return bool((kw != MISSING).all())


def by_clock(day: date, kw: MeterDay) -> MeterDay:
    """The hour that spring skips is missing, and the one that autumn repeats has its first readings."""
    if len(kw) == SLOTS:
        return kw
    slots, first_places = np.unique(clock_slots(day), return_index=True)
    arranged = np.full(SLOTS, MISSING, np.int32)
    arranged[slots] = kw[first_places]
    return arranged
