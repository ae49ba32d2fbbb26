"""Axes, bars and lines. Charts are SVG, drawn on the server, beside a table that says the same."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from math import ceil, floor

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from portal.dates import Month
from portal.numbers import KW_PER_MW

MOST_TICKS = 6
_MONTHS_APART = (1, 2, 3, 6, 12, 24, 60, 600)
_LEFT, _RIGHT, _TOP, _BOTTOM, _LINES = 100, 850, 30, 230, 4
_MOST_LABELS, _WIDEST = 12, Decimal(120)

Series = Mapping[str, Sequence[Decimal]]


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


def round_gap(amount: Decimal) -> int:
    """The smallest round number that is at least this, as the gap between an axis's lines."""
    sizes: Iterator[int] = (digit * 10**power for power in range(20) for digit in (1, 2, 3, 5))
    return next(size for size in sizes if size >= amount)


class _Levels:
    """A vertical axis whose round lines take in these levels."""

    def __init__(self, levels: Sequence[Decimal]) -> None:
        self.gap = round_gap((max(levels) - min(levels)) / _LINES)
        self.lowest, self.highest = floor(min(levels) / self.gap), max(ceil(max(levels) / self.gap), 1)

    def y(self, level: Decimal | int) -> int:
        share = (level - self.lowest * self.gap) / Decimal((self.highest - self.lowest) * self.gap)
        return _BOTTOM - round((_BOTTOM - _TOP) * share)

    def lines(self) -> list[tuple[int, int]]:
        return [(self.y(line * self.gap), line * self.gap) for line in range(self.lowest, self.highest + 1)]


def bar_chart(labels: Sequence[str], parts: Series, marks: Series, unit: str = "MW") -> SafeString:
    """Parts stack up from zero, or down if they are negative. Each of up to two marks is a level."""
    ups, downs = [Decimal(0)] * len(labels), [Decimal(0)] * len(labels)
    spans = []
    for shade, values in enumerate(parts.values()):
        for place, value in enumerate(values):
            ends = ups if value > 0 else downs
            spans.append((shade, place, ends[place], ends[place] + value))
            ends[place] += value
    levels = _Levels([*ups, *downs, *(value for values in marks.values() for value in values)])
    y = levels.y
    width = min(Decimal(_RIGHT - _LEFT) / len(labels), _WIDEST)

    def x(place: int, tenths: int) -> Decimal:
        return round(_LEFT + width * place + width * tenths / 10, 1)

    chart = {
        "lines": [(at, f"{level:,}") for at, level in levels.lines()],
        "labels": [(x(place, 5), label) for place, label in enumerate(labels)][:: ceil(len(labels) / _MOST_LABELS)],
        "bars": [(shade, x(place, 2), y(max(a, b)), abs(y(a) - y(b))) for shade, place, a, b in spans if a != b],
        "marks": ["".join(f"M{x(n, 1)} {y(v)}H{x(n, 9)}" for n, v in enumerate(values)) for values in marks.values()],
        # A part keeps its shade whichever others are absent.
        "part_keys": [(shade, name) for shade, name in enumerate(parts) if any(parts[name])],
        "mark_keys": list(marks),
    }
    frame = {"left": _LEFT, "right": _RIGHT, "bottom": _BOTTOM, "bar_width": round(width * 6 / 10, 1), "unit": unit}
    return render_to_string("web/bar_chart.html", chart | frame)


def line_chart(labels: Sequence[str], series: Mapping[str, Sequence[Decimal | None]]) -> SafeString:
    """Up to three series of MW, each level across its interval. A series breaks where it has no value."""
    kw = [value * KW_PER_MW for values in series.values() for value in values if value is not None]
    levels = _Levels([Decimal(0), *kw])

    def x(place: int) -> Decimal:
        return round(_LEFT + Decimal(_RIGHT - _LEFT) * place / len(labels), 1)

    def path(values: Sequence[Decimal | None]) -> Iterator[str]:
        for place, value in enumerate(values):
            if value is not None:
                joins = place and values[place - 1] is not None
                yield f"{'L' if joins else 'M'}{x(place)} {levels.y(value * KW_PER_MW)}H{x(place + 1)}"

    chart = {
        "lines": [(y, f"{(Decimal(level) / KW_PER_MW).normalize():,f}") for y, level in levels.lines()],
        "labels": [(x(place), label) for place, label in enumerate(labels)][:: ceil(len(labels) / _MOST_LABELS)],
        "paths": {name: "".join(path(values)) for name, values in series.items()},
    }
    return render_to_string(
        "web/line_chart.html", chart | {"left": _LEFT, "right": _RIGHT, "bottom": _BOTTOM, "unit": "MW"}
    )
