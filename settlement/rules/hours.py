"""Demand Resource On-Peak Hours."""

from calendar import MONDAY, SATURDAY, SUNDAY, THURSDAY
from datetime import date, datetime, timedelta
from functools import cache

from portal.dates import EASTERN, eastern_date
from settlement.rules.parameters import ON_PEAK_HOURS


def is_on_peak(instant: datetime) -> bool:
    local = instant.astimezone(EASTERN)
    return local.hour in ON_PEAK_HOURS.get(local.month, ()) and is_working_day(instant)


def is_working_day(instant: datetime) -> bool:
    day = eastern_date(instant)
    return day.weekday() < SATURDAY and not is_demand_response_holiday(day)


def is_demand_response_holiday(day: date) -> bool:
    # A Saturday New Year's Day is observed in the year before.
    return day in _holidays(day.year) or day in _holidays(day.year + 1)


@cache
def _holidays(year: int) -> frozenset[date]:
    new_year, independence, veterans, christmas = (date(year, *day) for day in ((1, 1), (7, 4), (11, 11), (12, 25)))
    memorial = _first(MONDAY, on_or_after=date(year, 5, 25))
    labor = _first(MONDAY, on_or_after=date(year, 9, 1))
    thanksgiving = _first(THURSDAY, on_or_after=date(year, 11, 22))
    return frozenset(map(_observed, (new_year, memorial, independence, labor, veterans, thanksgiving, christmas)))


def _first(weekday: int, *, on_or_after: date) -> date:
    return on_or_after + timedelta(days=(weekday - on_or_after.weekday()) % 7)


def _observed(day: date) -> date:
    return day + timedelta(days={SATURDAY: -1, SUNDAY: 1}.get(day.weekday(), 0))
