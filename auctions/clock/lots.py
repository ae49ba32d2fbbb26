"""What each resource brings to the descending clock: blocks of capacity, each with the price at which it leaves."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from typing import Self

from portal.numbers import ZERO

TICK = Decimal("0.001")
# The price of a block that stays whatever happens.
NEVER = Decimal("-Infinity")

# A price, and the MW that are still offered from there down.
Pair = tuple[Decimal, Decimal]


class Cause(StrEnum):
    """Why a block leaves."""

    NONE = "none"
    OFFER = "offer"
    SILENCE = "silence"
    FLOOR = "floor"
    DYNAMIC = "dynamic"
    STATIC = "static"
    EXPORT = "export"
    FOR_GOOD = "for_good"
    PROXY = "proxy"


@dataclass(frozen=True)
class Block:
    mw: Decimal
    cause: Cause = Cause.NONE
    price: Decimal = NEVER
    is_rationable: bool = False
    # The de-list bid that it is part of, as a reliability rejection names it.
    bid: str = ""
    # It leaves at any price, unless it is retained.
    is_out: bool = False
    is_retained: bool = False
    # For an export that clears against another zone's price (III.13.2.3.3(e)).
    zone: str = ""
    # For a proxy: the price above which the resource itself will stay. None if it retires regardless.
    own_price: Decimal | None = None

    def is_offered_at(self, price: Decimal) -> bool:
        """A bid takes effect at its price, and a floor just below it (III.13.2.5.2, III.13.2.3.2(a)(iv))."""
        is_in = price >= self.price if self.cause == Cause.FLOOR else price > self.price
        return self.is_retained or (is_in and not self.is_out)


def total(blocks: Iterable[Block]) -> Decimal:
    return sum((block.mw for block in blocks), ZERO)


@dataclass(frozen=True)
class Lot:
    name: str
    participant: str
    zone: str
    # What offers in the rounds can withdraw, with what stays longest first.
    open_blocks: tuple[Block, ...]
    # What its bids from qualification cover.
    bid_blocks: tuple[Block, ...] = ()
    interface: str = ""
    is_new: bool = False
    # A sponsor must make an offer in each round. Existing capacity and most imports stay in by themselves.
    must_offer: bool = False
    # Self-supply and multi-year obligations, which no offer can withdraw.
    bound_mw: Decimal = ZERO
    economic_minimum_mw: Decimal = ZERO
    is_rationable: bool = True
    rationing_mw: Decimal = ZERO
    demand_type: str = ""
    # The repowering that takes its place for as long as that is offered (III.13.2.3.2(e)).
    replaced_by: str = ""
    # The projects with a higher queue priority at its location (III.13.2.3.2(f)).
    behind: tuple[str, ...] = ()

    @property
    def blocks(self) -> tuple[Block, ...]:
        return (*self.open_blocks, *self.bid_blocks)

    @property
    def area(self) -> str:
        return self.interface or self.zone

    def open_mw_at(self, price: Decimal) -> Decimal:
        """What it can still withdraw, or has bound. Retained capacity is no longer its to offer."""
        return total(block for block in self.open_blocks if block.is_offered_at(price) and not block.is_retained)

    def mw_at(self, price: Decimal) -> Decimal:
        return total(block for block in self.blocks if block.is_offered_at(price))

    def with_pairs(self, pairs: Iterable[Pair], cause: Cause, bid: str = "") -> Self:
        blocks = self.open_blocks
        for price, mw in pairs:
            leaving = Block(ZERO, cause, price, self.is_rationable, bid)
            blocks = tuple(_capped(blocks, mw, leaving))
        return replace(self, open_blocks=blocks)

    def with_retained(self, bids: Iterable[str]) -> Self:
        rejected = set(bids)

        def marked(blocks: Iterable[Block]) -> tuple[Block, ...]:
            return tuple(replace(block, is_retained=True) if block.bid in rejected else block for block in blocks)

        return replace(self, open_blocks=marked(self.open_blocks), bid_blocks=marked(self.bid_blocks))


def _capped(blocks: Iterable[Block], room: Decimal, leaving: Block) -> Iterator[Block]:
    """Whatever lies above `room` leaves as `leaving` says, unless it has left by then."""
    for block in blocks:
        kept = block.mw if block.price >= leaving.price else max(min(room, block.mw), ZERO)
        room -= block.mw
        if kept:
            yield replace(block, mw=kept)
        if kept < block.mw:
            yield replace(leaving, mw=block.mw - kept)
