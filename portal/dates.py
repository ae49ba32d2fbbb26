"""Months and commitment periods, in Eastern prevailing time."""

import re
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from typing import Self
from zoneinfo import ZoneInfo

EASTERN = ZoneInfo("America/New_York")
JUNE = 6
MONTHS_IN_QUARTER = 3
# For interest, leap year or not.
DAYS_IN_YEAR = 365
YEARS = range(1990, 2200)


class Month(str):
    """A month written `2018-09`. It is text, so it sorts, serialises and goes in a URL as it is."""

    __slots__ = ()

    def __new__(cls, text: str) -> Self:
        if not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", text):
            raise ValueError(f"{text!r} is not a month; write it like 2018-09")
        return super().__new__(cls, text)

    @classmethod
    def of(cls, moment: date) -> Self:
        day = eastern_date(moment) if isinstance(moment, datetime) else moment
        return cls(f"{day.year:04}-{day.month:02}")

    @property
    def year(self) -> int:
        return int(self[:4])

    @property
    def number(self) -> int:
        return int(self[5:])

    @property
    def first_day(self) -> date:
        return date(self.year, self.number, 1)

    @property
    def last_day(self) -> date:
        return self.plus(1).first_day - timedelta(days=1)

    @property
    def start(self) -> datetime:
        return eastern_time(self.first_day)

    @property
    def end(self) -> datetime:
        """The first instant of the next month."""
        return self.plus(1).start

    @property
    def name(self) -> str:
        return f"{self.first_day:%B %Y}"

    @property
    def period(self) -> str:
        return period_starting(self.year if self.number >= JUNE else self.year - 1)

    def plus(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.number - 1 + months, 12)
        return known_month(f"{year:04}-{index + 1:02}")

    def through(self, last: "Month") -> list["Month"]:
        count = (last.year - self.year) * 12 + last.number - self.number + 1
        return [self.plus(offset) for offset in range(count)]

    def periods_through(self, last: "Month") -> list[str]:
        return sorted({month.period for month in self.through(last)})


# For text that the code wrote. A cache of what users send could grow without end.
known_month = cache(Month)


def period_starting(year: int) -> str:
    return f"{year}-{(year + 1) % 100:02}"


def months_of(period: str) -> list[Month]:
    june = Month(f"{period[:4]}-{JUNE:02}")
    return june.through(june.plus(11))


def quarter_of(day: date) -> Month:
    """The first month of its calendar quarter."""
    month = Month.of(day)
    return month.plus(-((month.number - 1) % MONTHS_IN_QUARTER))


def months_before(day: date, months: int) -> date:
    month = Month.of(day).plus(-months)
    return month.first_day.replace(day=min(day.day, month.last_day.day))


def period_after(period: str, years: int = 1) -> str:
    return period_starting(int(period[:4]) + years)


def eastern_date(moment: datetime) -> date:
    return moment.astimezone(EASTERN).date()


def eastern_time(day: date, hour: int = 0, minute: int = 0) -> datetime:
    """The instant at which Eastern clocks show this time. It is in UTC, where subtraction is safe."""
    return datetime.combine(day, time(hour, minute), EASTERN).astimezone(UTC)


def show_day(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def show_time(moment: datetime) -> str:
    local = moment.astimezone(EASTERN)
    return f"{show_day(local)}, {local:%H:%M} ET"
