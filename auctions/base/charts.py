"""Supply against demand, as SVG."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil, floor

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from portal.web.charts import round_gap
from portal.web.templatetags import figures

_LEFT, _RIGHT, _TOP, _BOTTOM, _LINES = 70, 820, 30, 290, 5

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

    def x(mw: Decimal | int) -> int:
        return _LEFT + round((_RIGHT - _LEFT) * Decimal(mw - first * wide) / Decimal((last - first) * wide))

    def y(price: Decimal | int) -> int:
        return _BOTTOM - round((_BOTTOM - _TOP) * Decimal(price) / Decimal(highest * tall))

    def path(points: Sequence[Point]) -> str:
        return " ".join(f"{x(mw)},{y(price)}" for mw, price in points)

    ends = [(Decimal(first * wide), demand[0][1]), *demand, (Decimal(last * wide), demand[-1][1])] if demand else []
    chart = {
        "prices": [(y(line * tall), f"${line * tall}") for line in range(highest + 1)],
        "quantities": [(x(line * wide), f"{line * wide:,}") for line in range(first, last + 1)],
        "supply": path(supply),
        "demand": path(ends),
        "cleared": (x(cleared[0]), y(cleared[1])),
        "caption": f"Cleared: {figures.mw(cleared[0])} MW at {figures.price(cleared[1])}",
        "supply_is": supply_is,
    }
    return render_to_string("auctions/crossing.html", chart | {"left": _LEFT, "right": _RIGHT, "bottom": _BOTTOM})
