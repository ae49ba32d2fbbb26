"""Turns a clock that has stopped into a sealed auction, and clears it (III.13.2.7.4).

What was still offered in an area's last round is held, as it must clear (III.13.2.7.6). What left becomes an offer.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from auctions.clearing.auction import Auction, CannotClear, Offer, Result, Side, Zone
from auctions.clearing.engine import clear
from auctions.clock.lots import Block, Lot, total
from auctions.clock.supply import Clock, Supply, wheeled
from portal.numbers import ZERO, Fraction
from portal.vocabulary import ZoneKind


@dataclass(frozen=True)
class Run:
    # By lot, and in the order of its blocks.
    cleared_mw: Mapping[str, Sequence[Decimal]]
    # By zone and interface.
    prices: Mapping[str, Decimal]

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
        is_sure = block.is_retained or (lot.name not in self.conditional and lot.interface not in self.crowded)
        return is_sure and self._stayed(lot, block)

    def _price_of(self, lot: Lot, block: Block) -> Decimal:
        """Imports that stayed on a crowded interface fill it, even at a price floor."""
        if not self._stayed(lot, block):
            return block.price
        return self.clock.closed_at[lot.area] if lot.name in self.conditional else ZERO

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
                Fraction(self._price_of(lot, block)),
                Fraction(min(max(least - below, ZERO), block.mw) if is_rationable else block.mw),
                lot.interface,
                after=follows.name if follows else "",
                groups=() if previous else tuple(sorted(self.groups[lot.name])),
                priority=lot.name not in self.conditional,
                participant=lot.participant,
            )
            below, previous = below + block.mw, previous if block.zone else offer
            yield offer

    def _held(self) -> tuple[dict[str, Fraction], dict[str, Fraction]]:
        """By zone and interface, with a zone's including its interfaces', and by participant."""
        by_area, by_participant = defaultdict[str, Fraction](Fraction), defaultdict[str, Fraction](Fraction)
        for lot in self.lots:
            kept = [block for block in lot.blocks if self.is_held(lot, block)]
            for zone, mw in (*wheeled(lot), *((block.zone or lot.zone, block.mw) for block in kept)):
                by_area[zone] += Fraction(mw)
            by_area[lot.interface] += Fraction(total(kept))
            by_participant[lot.participant] += Fraction(total(kept))
        return by_area, by_participant

    def _trapped(self, held: Mapping[str, Fraction]) -> Iterator[Offer]:
        """What stayed beyond an export constraint keeps its award, but counts only as far as it helps the system."""
        for zone in (zone for zone in self.clock.model.zones if zone.kind == ZoneKind.EXPORT):
            if (beyond := held[zone.name] - self.clock.curve_of(zone).most_at(Fraction(0))) > 0:
                yield Offer(f"Beyond {zone.name}", zone.name, Side.SUPPLY, Fraction(beyond), Fraction(0), priority=2)

    def auction(self, *, meets_requirements: bool) -> Auction:
        clock, (held, held_by) = self.clock, self._held()
        trapped = list(self._trapped(held))
        for offer in trapped:
            held[offer.zone] -= offer.mw
        at_start = Supply(replace(clock, closed_at={}), clock.starting_price)

        def firm(requirement: Fraction | None, within_reach: Fraction) -> Fraction | None:
            """A requirement that can be met is met, however large the last offer."""
            return requirement if meets_requirements and requirement and within_reach > requirement else None

        def sealed(zone: Zone) -> Zone:
            least = firm(zone.minimum_mw, at_start.in_zone(zone))
            return replace(zone, held_mw=held[zone.name], minimum_mw=least, curve=clock.curve_of(zone))

        return replace(
            clock.model,
            zones=[sealed(zone) for zone in clock.model.zones],
            interfaces=[
                replace(tie, held_mw=held[tie.name], limit_mw=max(tie.limit_mw, held[tie.name]))
                for tie in clock.model.interfaces
            ],
            offers=[*trapped, *(offer for lot in self.lots for offer in self.offers_of(lot))],
            curve=clock.system_curve,
            minimum_mw=firm(clock.model.minimum_mw, at_start.in_system()),
            held_by=held_by,
        )

    def result(self) -> Result:
        with suppress(CannotClear):
            return clear(self.auction(meets_requirements=True))
        return clear(self.auction(meets_requirements=False))


def _prices(clock: Clock, result: Result) -> dict[str, Decimal]:
    """None is below the price at which its area concluded, since nobody there could offer any lower."""
    found = {name: outcome.price for name, outcome in {**result.zones, **result.interfaces}.items()}
    pool = clock.rest_of_pool.name
    prices = {pool: max(found[pool], clock.closed_at[pool])}
    surroundings = [(zone.name, pool) for zone in clock.model.zones]
    for area, outer in (*surroundings, *((tie.name, tie.zone) for tie in clock.model.interfaces)):
        least = prices[outer] if found[area] >= found[outer] else ZERO
        prices[area] = max(found[area], clock.closed_at[area], least)
    return prices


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
    return Run(cleared, _prices(clock, result))
