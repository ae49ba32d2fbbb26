"""Axes, bars and lines. Charts are SVG, drawn on the server, beside a table that says the same."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from math import ceil, floor
from typing import Any, NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from portal.dates import Month
from portal.numbers import KW_PER_MW

_MONTHS_APART = (1, 2, 3, 6, 12, 24, 60, 600)
_TOP, _BOTTOM, _LINES = 30, 230, 4
_WIDEST = Decimal(120)
# The room that a letter takes, that a label leaves beside it, and that a month's label needs.
_LETTER, _GAP, _TICK = 8, 12, 75
# These divide a year's months, and a day's hours or five-minute intervals, evenly.
_ROUND_STEPS = (1, 2, 3, 4, 6, 12, 24, 36, 48, 72)

Series = Mapping[str, Sequence[Decimal]]


class Canvas(NamedTuple):
    name: str
    width: int


WIDE, SLIM = Canvas("wide", 860), Canvas("slim", 360)


def draw(template: str, lay_out: Callable[[Canvas], dict[str, Any]], **shared: Any) -> SafeString:
    """Text cannot shrink far, so a chart is laid out at two widths. The style sheet shows the one that fits."""
    drawings = [{"canvas": canvas, **lay_out(canvas)} for canvas in (WIDE, SLIM)]
    return render_to_string(template, {"drawings": drawings, **shared})


def room_for(labels: Iterable[str]) -> int:
    return _LETTER * max(map(len, labels), default=0) + _GAP


def spaced(labels: Sequence[tuple[Any, str]], room: Decimal | int) -> Sequence[tuple[Any, str]]:
    """As many of an axis's labels as fit, evenly apart."""
    least = max(ceil(len(labels) * room_for(label for _, label in labels) / room), 1)
    return labels[:: next((step for step in _ROUND_STEPS if step >= least), least)]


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
        apart = next(apart for apart in _MONTHS_APART if len(months) <= apart * ((self.right - self.left) // _TICK))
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
    y, lines = levels.y, [(at, f"{level:,}") for at, level in levels.lines()]
    left = room_for([unit, *(label for _, label in lines)])

    def lay_out(canvas: Canvas) -> dict[str, Any]:
        right = canvas.width - _GAP
        width = min(Decimal(right - left) / len(labels), _WIDEST)

        def x(place: int, tenths: int) -> Decimal:
            return round(left + width * place + width * tenths / 10, 1)

        return {
            "right": right,
            "bar_width": round(width * 6 / 10, 1),
            "labels": spaced([(x(place, 5), label) for place, label in enumerate(labels)], width * len(labels)),
            "bars": [(shade, x(place, 2), y(max(a, b)), abs(y(a) - y(b))) for shade, place, a, b in spans if a != b],
            "marks": ["".join(f"M{x(n, 1)} {y(v)}H{x(n, 9)}" for n, v in enumerate(row)) for row in marks.values()],
        }

    # A part keeps its shade whichever others are absent.
    keys = {"part_keys": [(shade, name) for shade, name in enumerate(parts) if any(parts[name])], "mark_keys": [*marks]}
    return draw("web/bar_chart.html", lay_out, lines=lines, left=left, bottom=_BOTTOM, unit=unit, **keys)


def line_chart(labels: Sequence[str], series: Mapping[str, Sequence[Decimal | None]]) -> SafeString:
    """Up to three series of MW, each level across its interval. A series breaks where it has no value."""
    kw = [value * KW_PER_MW for values in series.values() for value in values if value is not None]
    levels = _Levels([Decimal(0), *kw])
    lines = [(y, f"{(Decimal(level) / KW_PER_MW).normalize():,f}") for y, level in levels.lines()]
    left = room_for(["MW", *(label for _, label in lines)])

    def lay_out(canvas: Canvas) -> dict[str, Any]:
        right = canvas.width - _GAP

        def x(place: int) -> Decimal:
            return round(left + Decimal(right - left) * place / len(labels), 1)

        def path(values: Sequence[Decimal | None]) -> Iterator[str]:
            for place, value in enumerate(values):
                if value is not None:
                    joins = place and values[place - 1] is not None
                    yield f"{'L' if joins else 'M'}{x(place)} {levels.y(value * KW_PER_MW)}H{x(place + 1)}"

        return {
            "right": right,
            "labels": spaced([(x(place), label) for place, label in enumerate(labels)], right - left),
            "paths": ["".join(path(values)) for values in series.values()],
        }

    return draw("web/line_chart.html", lay_out, names=list(series), lines=lines, left=left, bottom=_BOTTOM, unit="MW")
