"""Turns a clock that has stopped into a sealed auction, and clears it (III.13.2.7.4).

What was still offered in an area's last round is held, as it must clear (III.13.2.7.6). What left becomes an offer.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from auctions.clearing.auction import Auction, CannotClear, Offer, Result, Side, Zone
from auctions.clearing.engine import clear
from auctions.clock.lots import ZERO, Block, Lot, total
from auctions.clock.supply import Clock, Supply, wheeled


@dataclass(frozen=True)
class Run:
    result: Result
    # By lot, and in the order of its blocks.
    cleared_mw: Mapping[str, Sequence[Decimal]]

    def price_in(self, area: str) -> Decimal:
        return {**self.result.zones, **self.result.interfaces}[area].price

    def clears(self, lot: str) -> bool:
        return any(self.cleared_mw.get(lot, ()))


def _name(lot: Lot, place: int) -> str:
    return f"{lot.name} {place}"


class _Sealer:
    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        supply = Supply(clock, clock.lowest_price)
        self.lots = supply.lots
        self.crowded = {tie.name for tie in clock.model.interfaces if supply.by_area[tie.name] > tie.limit_mw}
        names = {lot.name for lot in self.lots}
        self.groups: dict[str, list[str]] = defaultdict(list)
        self.conditional = set()
        for lot in self.lots:
            for rival in names.intersection(lot.behind):
                self.conditional.add(lot.name)
                for member in (lot.name, rival):
                    self.groups[member].append(f"{lot.name} or {rival}")

    def _stayed(self, lot: Lot, block: Block) -> bool:
        return self.clock.is_offered(lot, block, self.clock.lowest_price)

    def is_held(self, lot: Lot, block: Block) -> bool:
        """A conditional project has no minimum award, and imports beyond a limit are rationed (III.13.2.7.3A)."""
        return self._stayed(lot, block) and lot.name not in self.conditional and lot.interface not in self.crowded

    def offers_of(self, lot: Lot) -> Iterator[Offer]:
        below = total(block for block in lot.blocks if self.is_held(lot, block))
        least, previous = max(lot.economic_minimum_mw, lot.rationing_mw), None
        for place, block in sorted(enumerate(lot.blocks), key=lambda each: each[1].price):
            stayed = self._stayed(lot, block)
            if self.is_held(lot, block) or (block.is_out and not stayed) or not block.mw:
                continue
            is_rationable = lot.is_rationable if stayed else block.is_rationable
            follows = previous if previous and previous.is_choice and not block.zone else None
            offer = Offer(
                _name(lot, place),
                block.zone or lot.zone,
                Side.SUPPLY,
                Fraction(block.mw),
                Fraction(self.clock.closed_at[lot.area] if stayed else block.price),
                Fraction(min(max(least - below, ZERO), block.mw) if is_rationable else block.mw),
                lot.interface,
                after=follows.name if follows else "",
                groups=() if previous else tuple(sorted(self.groups[lot.name])),
                priority=lot.name not in self.conditional,
                participant=lot.participant,
            )
            below, previous = below + block.mw, previous if block.zone else offer
            yield offer

    def auction(self, *, meets_requirements: bool) -> Auction:
        clock, held = self.clock, defaultdict[str, Fraction](Fraction)
        offered_by = defaultdict[str, Fraction](Fraction)
        for lot in self.lots:
            kept = [block for block in lot.blocks if self.is_held(lot, block)]
            for zone, mw in (*wheeled(lot), *((block.zone or lot.zone, block.mw) for block in kept)):
                held[zone] += Fraction(mw)
            held[lot.interface] += Fraction(total(kept))
            offered_by[lot.participant] += Fraction(total(kept))
        # A requirement that can be met is met, however large the last offer. Otherwise the price is at its top.
        at_start = Supply(replace(clock, closed_at={}), clock.starting_price)

        def firm(requirement: Fraction | None, within_reach: Fraction) -> Fraction | None:
            return requirement if meets_requirements and requirement and within_reach > requirement else None

        def sealed(zone: Zone) -> Zone:
            most = None if zone.maximum_mw is None else max(zone.maximum_mw, held[zone.name])
            least = firm(zone.minimum_mw, at_start.in_zone(zone))
            return Zone(zone.name, zone.kind, held[zone.name], least, most, clock.curve_of(zone))

        return replace(
            clock.model,
            zones=[sealed(zone) for zone in clock.model.zones],
            interfaces=[replace(tie, held_mw=held[tie.name]) for tie in clock.model.interfaces],
            offers=[offer for lot in self.lots for offer in self.offers_of(lot)],
            curve=clock.system_curve,
            minimum_mw=firm(clock.model.minimum_mw, at_start.in_system()),
            held_by=offered_by,
        )

    def result(self) -> Result:
        with suppress(CannotClear):
            return clear(self.auction(meets_requirements=True))
        return clear(self.auction(meets_requirements=False))


def run(clock: Clock) -> Run:
    sealer = _Sealer(clock)
    result = sealer.result()
    cleared = {
        lot.name: [
            block.mw if sealer.is_held(lot, block) else result.cleared_mw.get(_name(lot, place), ZERO)
            for place, block in enumerate(lot.blocks)
        ]
        for lot in sealer.lots
    }
    return Run(result, cleared)
