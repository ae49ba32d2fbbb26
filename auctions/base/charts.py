"""Supply against demand, as SVG."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil, floor
from typing import Any

from django.utils.safestring import SafeString

from portal.web.charts import Canvas, draw, round_gap, spaced
from portal.web.templatetags import figures

_LEFT, _MARGIN, _TOP, _BOTTOM, _LINES = 44, 26, 30, 290, 5

# MW and price.
Point = tuple[Decimal, Decimal]


def stored_points(stored: Sequence[Sequence[str]]) -> list[Point]:
    return [(Decimal(mw), Decimal(price)) for mw, price in stored]


def crossing_chart(supply: Sequence[Point], demand: Sequence[Point], cleared: Point, supply_is: str) -> SafeString:
    """Demand runs flat from its ends to the edges."""
    quantities, prices = zip(*supply, *demand, cleared, strict=True)
    wide, tall = round_gap((max(quantities) - min(quantities)) / _LINES), round_gap(max(prices) / _LINES)
    first, last = max(ceil(min(quantities) / wide) - 1, 0), floor(max(quantities) / wide) + 1
    highest = floor(max(prices) / tall) + 1

    def y(price: Decimal | int) -> int:
        return _BOTTOM - round((_BOTTOM - _TOP) * Decimal(price) / Decimal(highest * tall))

    ends = [(Decimal(first * wide), demand[0][1]), *demand, (Decimal(last * wide), demand[-1][1])] if demand else []

    def lay_out(canvas: Canvas) -> dict[str, Any]:
        right = canvas.width - _MARGIN

        def x(mw: Decimal | int) -> int:
            return _LEFT + round((right - _LEFT) * Decimal(mw - first * wide) / Decimal((last - first) * wide))

        def path(points: Sequence[Point]) -> str:
            return " ".join(f"{x(mw)},{y(price)}" for mw, price in points)

        return {
            "right": right,
            "quantities": spaced([(x(n * wide), f"{n * wide:,}") for n in range(first, last + 1)], right - _LEFT),
            "supply": path(supply),
            "demand": path(ends),
            "cleared": (x(cleared[0]), y(cleared[1])),
        }

    return draw(
        "auctions/crossing.html",
        lay_out,
        prices=[(y(line * tall), f"${line * tall}") for line in range(highest + 1)],
        caption=f"Cleared: {figures.mw(cleared[0])} MW at {figures.price(cleared[1])}",
        supply_is=supply_is,
        left=_LEFT,
        bottom=_BOTTOM,
    )
