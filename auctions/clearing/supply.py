"""How much capacity there is at each price, as an exact function that never falls."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from auctions.clearing.curves import ZERO, Bound, Curve
from portal.numbers import Fraction


def _interpolate(xs: list[Fraction], ys: list[Fraction], x: Fraction) -> Fraction:
    right = bisect_left(xs, x)
    if right in (0, len(xs)):
        return ys[max(right - 1, 0)]
    return ys[right - 1] + (ys[right] - ys[right - 1]) * (x - xs[right - 1]) / (xs[right] - xs[right - 1])


class Supply:
    """Straight between its points of price and MW, and constant beyond them."""

    def __init__(self, points: Iterable[tuple[Fraction, Fraction]]) -> None:
        by_price = dict(points)
        self.prices = sorted(by_price)
        self.quantities = [by_price[price] for price in self.prices]

    @classmethod
    def total(cls, parts: Iterable["Supply"], fixed_mw: Fraction) -> "Supply":
        bends: dict[Fraction, Fraction] = defaultdict(Fraction, {ZERO: ZERO})
        for part in parts:
            fixed_mw += part.quantities[0]
            for (low, least), (high, most) in pairwise(part.points):
                if most > least:
                    rise = (most - least) / (high - low)
                    bends[low] += rise
                    bends[high] -= rise
        prices = sorted(bends)
        slope, quantities = ZERO, [fixed_mw]
        for low, high in pairwise(prices):
            slope += bends[low]
            quantities.append(quantities[-1] + slope * (high - low))
        return cls(zip(prices, quantities, strict=True))

    @property
    def points(self) -> list[tuple[Fraction, Fraction]]:
        return list(zip(self.prices, self.quantities, strict=True))

    def at(self, price: Fraction) -> Fraction:
        return _interpolate(self.prices, self.quantities, price)

    def price_for(self, mw: Fraction) -> Fraction:
        return _interpolate(self.quantities, self.prices, mw)

    def _points_with(self, quantities: Iterable[Bound]) -> list[tuple[Fraction, Fraction]]:
        inside = [Fraction(mw) for mw in quantities if self.quantities[0] < mw < self.quantities[-1]]
        return [*self.points, *((self.price_for(mw), mw) for mw in inside)]

    def within(self, least: Bound, most: Bound) -> "Supply":
        return Supply((price, Fraction(min(max(mw, least), most))) for price, mw in self._points_with([least, most]))

    def helped_by(self, curve: Curve) -> "Supply":
        """At each price outside an area whose own curve adds to that price."""
        return Supply(
            (price - premium, mw)
            for price, mw in self._points_with(curve.quantities)
            for premium in (curve.price_before(mw), curve.price_after(mw))
        )
