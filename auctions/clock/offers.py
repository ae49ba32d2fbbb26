"""The rules for what a bidder sends in a round (III.13.2.3.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from auctions.clock.lots import TICK, Cause, Lot, Pair
from portal.numbers import ZERO

MOST_PAIRS = 5
NEW, DYNAMIC, IMPORTS = "III.13.2.3.2(a)", "III.13.2.3.2(d)", "III.13.2.3.2(a)(v)"


@dataclass(frozen=True)
class Turn:
    """One lot's part in one round."""

    lot: Lot
    number: int
    start: Decimal
    end: Decimal
    threshold: Decimal

    @property
    def section(self) -> str:
        return NEW if self.lot.must_offer else IMPORTS if self.lot.is_new else DYNAMIC

    @property
    def highest_price(self) -> Decimal:
        return (self.start if self.lot.must_offer else min(self.start, self.threshold)) - TICK

    @property
    def mw(self) -> Decimal:
        """The most that a pair can offer."""
        return self.lot.open_mw_at(self.highest_price)

    @property
    def may_offer(self) -> bool:
        return self.highest_price >= self.end and self.mw > self.lot.bound_mw

    @property
    def must_offer(self) -> bool:
        return self.lot.must_offer and self.may_offer

    @property
    def staying(self) -> list[Pair]:
        """The offer that withdraws nothing, as far down as its floor allows."""
        floors = (block.price for block in self.lot.open_blocks if block.is_offered_at(self.highest_price))
        return [(max(self.end, *floors), self.mw)]

    @property
    def bid(self) -> str:
        return "" if self.lot.is_new else f"round {self.number}"

    def after(self, pairs: Sequence[Pair] | None) -> Lot:
        """A sponsor that sends nothing leaves just below the Start-of-Round Price."""
        if pairs is not None:
            return self.lot.with_pairs(pairs, Cause.OFFER if self.lot.is_new else Cause.DYNAMIC, self.bid)
        silence = [(self.highest_price, self.lot.bound_mw)] if self.must_offer else []
        return self.lot.with_pairs(silence, Cause.SILENCE)

    def faults(self, pairs: Sequence[Pair]) -> Iterator[str]:
        """The pairs run from the highest price down."""
        if not 0 < len(pairs) <= MOST_PAIRS:
            yield f"Give from one to {MOST_PAIRS} price-quantity pairs"
        for (higher, more), (lower, fewer) in pairwise(pairs):
            if higher == lower:
                yield f"Two pairs have the price ${lower:,.3f}"
            elif fewer > more:
                yield f"The offer rises from {more:,.3f} MW to {fewer:,.3f} MW as the price falls to ${lower:,.3f}"
        for price, mw in pairs:
            if fault := self._price_fault(price) or self._quantity_fault(price, mw):
                yield fault
        yield from self._minimum_faults(pairs)

    def _price_fault(self, price: Decimal) -> str:
        if price >= self.start:
            return f"${price:,.3f} is not below the Start-of-Round Price of ${self.start:,.3f}"
        if price > self.highest_price:
            return f"${price:,.3f} is not below the Dynamic De-List Bid Threshold of ${self.threshold:,.3f}"
        if price < self.end:
            return f"${price:,.3f} is below the End-of-Round Price of ${self.end:,.3f}"
        if any(block.price == price for block in self.lot.bid_blocks):
            return f"Another of the resource's bids already has the price ${price:,.3f}"
        return ""

    def _quantity_fault(self, price: Decimal, mw: Decimal) -> str:
        if mw > self.mw:
            return f"{mw:,.3f} MW is more than the {self.mw:,.3f} MW that is still in the auction"
        if mw > (allowed := self.lot.open_mw_at(price)):
            return f"${price:,.3f} is below its offer floor, where it may offer {allowed:,.3f} MW and not {mw:,.3f} MW"
        if mw < (bound := min(self.lot.bound_mw, allowed)):
            return f"{mw:,.3f} MW is less than the {bound:,.3f} MW that self-supply or a multi-year election binds"
        return ""

    def _minimum_faults(self, pairs: Sequence[Pair]) -> Iterator[str]:
        lot, least = self.after(pairs), self.lot.economic_minimum_mw
        prices = {*(price for price, _ in pairs), *(block.price for block in lot.bid_blocks)}
        for price in sorted(prices, reverse=True):
            if ZERO < (mw := lot.mw_at(price)) < min(least, self.lot.mw_at(price)):
                limit = f"its Economic Minimum Limit of {least:,.3f} MW"
                yield f"At ${price:,.3f} it would offer {mw:,.3f} MW, below {limit}"
                return
