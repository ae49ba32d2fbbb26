"""Demand curves, in MW and $/kW-month."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import inf

from portal.numbers import Fraction

ZERO = Fraction(0)
# A float only where there is no bound.
Bound = Fraction | float


@dataclass(frozen=True)
class Curve:
    """Straight between its points of MW and price, and flat beyond them. Two points at one quantity make a step."""

    points: tuple[tuple[Fraction, Fraction], ...] = ((ZERO, ZERO),)

    def __post_init__(self) -> None:
        if any(right[0] < left[0] or right[1] > left[1] for left, right in pairwise(self.points)):
            raise ValueError("A demand curve's price must not rise with its quantity.")

    @classmethod
    def step(cls, mw: Fraction, before: Fraction, after: Fraction = ZERO) -> "Curve":
        """A fixed requirement."""
        return cls(((mw, before), (mw, after)))

    @cached_property
    def quantities(self) -> list[Fraction]:
        return [mw for mw, _ in self.points]

    def _on_piece(self, piece: int, mw: Fraction) -> Fraction:
        if piece in (0, len(self.points)):
            return self.points[max(piece - 1, 0)][1]
        (left_mw, left), (right_mw, right) = self.points[piece - 1 : piece + 1]
        return left + (right - left) * (mw - left_mw) / (right_mw - left_mw)

    def price_before(self, mw: Fraction) -> Fraction:
        """What the last kW up to this quantity is worth."""
        return self._on_piece(bisect_left(self.quantities, mw), mw)

    def price_after(self, mw: Fraction) -> Fraction:
        """What one more kW is worth."""
        return self._on_piece(bisect_right(self.quantities, mw), mw)

    def most_at(self, price: Fraction) -> Bound:
        """The largest quantity that is worth this price."""
        if price <= self.points[-1][1]:
            return inf
        for (left_mw, left), (right_mw, right) in pairwise(self.points):
            if left >= price > right:
                return left_mw + (right_mw - left_mw) * (left - price) / (left - right)
        return -inf

    def area(self, mw: Fraction) -> Fraction:
        low, high = sorted((ZERO, mw))
        edges = [low, *(each for each in self.quantities if low < each < high), high]
        twice = sum(((self.price_after(a) + self.price_before(b)) * (b - a) for a, b in pairwise(edges)), ZERO)
        return twice / (2 if mw > 0 else -2)

    def flat_around(self, mw: Fraction) -> tuple[Bound, Bound]:
        """The quantities that keep the price of the next kW. On a slope, there is only this one."""
        price = self.price_after(mw)
        level = [quantity for quantity, each in self.points if each == price] or [mw]
        low = -inf if price == self.points[0][1] else level[0]
        return low, inf if price == self.points[-1][1] else level[-1]
