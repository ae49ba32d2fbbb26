"""Places dates along a chart. Charts are SVG, drawn on the server, beside a table that says the same."""

from dataclasses import dataclass
from datetime import date

from portal.dates import Month

MOST_TICKS = 6
_MONTHS_APART = (1, 2, 3, 6, 12, 24, 60, 600)


@dataclass(frozen=True)
class TimeAxis:
    first: date
    last: date
    left: int
    right: int

    def x(self, day: date) -> int:
        days = max((self.last - self.first).days, 1)
        return self.left + (self.right - self.left) * (min(max(day, self.first), self.last) - self.first).days // days

    @property
    def ticks(self) -> list[tuple[int, str]]:
        months = Month.of(self.first).plus(1).through(Month.of(self.last))
        apart = next(apart for apart in _MONTHS_APART if len(months) <= apart * MOST_TICKS)
        shown = (month for month in months if (month.year * 12 + month.number - 1) % apart == 0)
        return [(self.x(month.first_day), f"{month.first_day:%b %Y}") for month in shown]
