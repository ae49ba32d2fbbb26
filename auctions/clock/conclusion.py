"""Who gets an obligation, and at what price, once every zone has concluded (III.13.2.5 to III.13.2.7)."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from auctions.clearing.auction import Outcome
from auctions.clock.lots import Block, Cause, Lot
from auctions.clock.sealing import Run, run
from auctions.clock.supply import Clock
from portal.numbers import ZERO, Fraction, to_decimal, to_mw


@dataclass(frozen=True)
class Award:
    # What the second run added is part of this.
    mw: Decimal
    price: Decimal
    second_run_mw: Decimal
    second_run_price: Decimal | None
    # What each de-list bid took out of the auction.
    delisted_mw: Mapping[str, Decimal]
    # What would have left but for its rejection. It is paid its own price.
    retained: Sequence[Block]


@dataclass(frozen=True)
class Conclusion:
    awards: Mapping[str, Award]
    # Each zone and interface, with the price of the first run and the capacity after the last.
    areas: Mapping[str, Outcome]
    had_second_run: bool


def _without(clock: Clock, names: Collection[str]) -> Clock:
    return replace(clock, lots=[lot for lot in clock.lots if lot.name not in names])


def _first_run(clock: Clock) -> tuple[Clock, Run]:
    """A repowering takes its existing resource's place if it is still offered at the price (III.13.2.3.2(e))."""
    lots = {lot.name: lot for lot in clock.lots}
    sites = {lots[lot.replaced_by]: lot for lot in clock.lots if lot.replaced_by in lots}

    def attempt(repowered: Collection[Lot]) -> tuple[Clock, Run]:
        chosen = _without(clock, {old.name if new in repowered else new.name for new, old in sites.items()})
        return chosen, run(chosen)

    repowered = {new for new in sites if new.mw_at(clock.closed_at[new.area])}
    chosen, first = attempt(repowered)
    if also := {new for new in sites.keys() - repowered if new.mw_at(first.prices[new.area])}:
        repowered |= also
        chosen, first = attempt(repowered)
    while failed := {new for new in repowered if not first.clears(new.name)}:
        repowered -= failed
        chosen, first = attempt(repowered)
    return chosen, first


def _is_phantom(lot: Lot, block: Block, first: Run) -> bool:
    """A proxy whose resource leaves all the same (III.13.2.5.2.1(c), (d))."""
    return block.cause == Cause.PROXY and (block.own_price is None or block.own_price >= first.prices[lot.area])


def _real_mw(lot: Lot, first: Run) -> Iterator[tuple[Block, Decimal]]:
    for block, mw in zip(lot.blocks, first.cleared_mw.get(lot.name, [ZERO] * len(lot.blocks)), strict=True):
        yield block, ZERO if _is_phantom(lot, block, first) else mw


def _for_second_run(lot: Lot, clock: Clock, first: Run) -> Lot:
    """Each block becomes two: what it has cleared, and what it still offers."""
    kept, rest = [], []
    for block, mw in _real_mw(lot, first):
        price = max(block.price, clock.closed_at[block.zone or lot.area])
        is_rationable = block.is_rationable or bool(mw) or (price > block.price and lot.is_rationable)
        is_out = block.is_out or block.cause == Cause.PROXY
        kept.append(Block(mw, zone=block.zone, is_retained=bool(lot.interface)))  # so that it is not rationed again
        rest.append(Block(block.mw - mw, Cause.OFFER, price, is_rationable, is_out=is_out, zone=block.zone))
    lost_to = tuple(other.name for other in clock.lots if lot.name in other.behind and first.clears(other.name))
    behind = () if first.clears(lot.name) else (*lot.behind, *lost_to)
    return replace(lot, open_blocks=(*kept, *rest), bid_blocks=(), behind=behind)


def conclude(whole: Clock) -> Conclusion:
    clock, first = _first_run(whole)
    had_phantom = any(
        mw and _is_phantom(lot, block, first)
        for lot in clock.lots
        for block, mw in zip(lot.blocks, first.cleared_mw.get(lot.name, ()), strict=False)
    )
    again = [_for_second_run(lot, clock, first) for lot in clock.lots] if had_phantom else []
    second = run(replace(clock, lots=again)) if again else None

    def award(lot: Lot) -> Award:
        count, is_in = len(lot.blocks), lot.name in first.cleared_mw
        cleared = [mw for _, mw in _real_mw(lot, first)]
        if second and lot.name in second.cleared_mw:
            both = second.cleared_mw[lot.name]
            final = [held + added for held, added in zip(both[:count], both[count:], strict=True)]
        else:
            final = cleared
        added, delisted = sum(final, ZERO) - sum(cleared, ZERO), dict[str, Decimal]()
        for block, mw in zip(lot.blocks, final, strict=True):
            if block.bid and is_in:
                delisted[block.bid] = delisted.get(block.bid, ZERO) + block.mw - mw
        return Award(
            sum(final, ZERO),
            first.prices[lot.area],
            max(added, ZERO),
            max(second.prices[lot.area], first.prices[lot.area]) if second and added > 0 else None,
            delisted,
            [
                b
                for b in lot.blocks
                if is_in and b.is_retained and (b.is_out or b.price >= first.prices[b.zone or lot.area])
            ],
        )

    awards = {lot.name: award(lot) for lot in whole.lots}
    areas = {
        area: Outcome(
            sum((awards[lot.name].mw for lot in whole.lots if area in (lot.zone, lot.interface)), ZERO), price
        )
        for area, price in first.prices.items()
    }
    return Conclusion(awards, areas, second is not None)


@dataclass(frozen=True)
class Proration:
    """At the price floor, all the capacity that stayed shares the payment for the requirement (III.13.2.7.3(b))."""

    requirement_mw: Decimal
    cleared_mw: Decimal

    def _share(self, figure: Decimal) -> Fraction:
        return Fraction(figure) * Fraction(self.requirement_mw) / Fraction(self.cleared_mw)

    def price(self, floor: Decimal) -> Decimal:
        return to_decimal(self._share(floor), 3)

    def mw(self, cleared_mw: Decimal) -> Decimal:
        return to_mw(self._share(cleared_mw))
