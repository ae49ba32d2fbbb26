"""Business Days: weekdays, less the holiday list."""

from calendar import SATURDAY
from datetime import date, datetime, timedelta
from functools import cache, cached_property

import holidays
from django.db.models import QuerySet

from portal.dates import eastern_date, eastern_time
from portal.market.models import CalendarChange
from portal.once import once_a_page
from portal.prepared import prepared

START_OF_BUSINESS, CLOSE_OF_BUSINESS = 9, 17


@cache
def _federal_holidays(year: int) -> dict[date, str]:
    return dict(holidays.country_holidays("US", categories=holidays.GOVERNMENT, years=year))


@once_a_page
@prepared
def _changes() -> QuerySet[CalendarChange]:
    return CalendarChange.objects.all()


class BusinessCalendar:
    @cached_property
    def _changes(self) -> dict[date, CalendarChange]:
        return {change.day: change for change in _changes()}

    def holiday_name(self, day: date) -> str | None:
        if change := self._changes.get(day):
            return change.name if change.is_holiday else None
        return _federal_holidays(day.year).get(day)

    def holidays_in(self, year: int) -> dict[date, str]:
        days = map(date.fromordinal, range(date(year, 1, 1).toordinal(), date(year + 1, 1, 1).toordinal()))
        return {day: name for day in days if day.weekday() < SATURDAY and (name := self.holiday_name(day))}

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < SATURDAY and self.holiday_name(day) is None

    def add(self, day: date, business_days: int) -> date:
        """The day that many Business Days after `day`, or before it if the count is negative."""
        step = timedelta(days=1 if business_days > 0 else -1)
        for _ in range(abs(business_days)):
            day += step
            while not self.is_business_day(day):
                day += step
        return day

    def on_or_before(self, day: date) -> date:
        return day if self.is_business_day(day) else self.add(day, -1)

    def deadline_after(self, moment: datetime, *, business_days: int = 0, days: int = 0) -> datetime:
        """Close of business on the last day of the count."""
        return eastern_time(self.add(eastern_date(moment) + timedelta(days=days), business_days), CLOSE_OF_BUSINESS)
