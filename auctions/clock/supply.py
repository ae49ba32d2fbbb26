"""The aggregate supply curves of III.13.2.3.3."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from auctions.clearing.auction import Auction, Zone
from auctions.clearing.curves import Curve
from auctions.clock.lots import Block, Lot, total
from portal.numbers import ZERO, Fraction, to_decimal
from portal.vocabulary import ZoneKind


@dataclass(frozen=True)
class Clock:
    """An auction as it stands. Its zones have a curve or a limit, and its system a curve or a minimum."""

    model: Auction
    lots: Sequence[Lot]
    # The End-of-Round Price of the last round of each zone and interface that has concluded.
    closed_at: Mapping[str, Decimal] = field(default_factory=dict)
    lowest_price: Decimal = ZERO

    @property
    def starting_price(self) -> Decimal:
        return to_decimal(self.model.starting_price or Fraction(0), 3)

    @cached_property
    def system_curve(self) -> Curve:
        return self.model.curve or Curve.step(self.model.minimum_mw or Fraction(0), Fraction(self.starting_price))

    @cached_property
    def rest_of_pool(self) -> Zone:
        return next(zone for zone in self.model.zones if zone.kind == ZoneKind.REST_OF_POOL)

    @property
    def open_areas(self) -> list[str]:
        areas = [*(zone.name for zone in self.model.zones), *(tie.name for tie in self.model.interfaces)]
        return [area for area in areas if area not in self.closed_at]

    def curve_of(self, zone: Zone) -> Curve:
        """A fixed limit is a step that is high enough to outweigh any price."""
        height = 2 * Fraction(self.starting_price)
        if zone.minimum_mw is not None:
            return Curve.step(zone.minimum_mw, height)
        if zone.maximum_mw is not None:
            return Curve.step(zone.maximum_mw, Fraction(0), -height)
        return zone.curve or Curve()

    def is_offered(self, lot: Lot, block: Block, price: Decimal) -> bool:
        """The clock does not fall any further in an area that has concluded."""
        return block.is_offered_at(max(price, self.closed_at.get(block.zone or lot.area, price)))


class Supply:
    """What is offered at one price."""

    def __init__(self, clock: Clock, price: Decimal, *, awaits_repowerings: bool = False) -> None:
        self.clock, self.price = clock, price
        self._own = {
            lot.name: [block for block in lot.blocks if clock.is_offered(lot, block, price)] for lot in clock.lots
        }
        offering = {name for name, blocks in self._own.items() if total(blocks)}
        self.lots = [lot for lot in clock.lots if offering.isdisjoint([lot.replaced_by, *lot.behind])]
        self.by_area: dict[str, Fraction] = defaultdict(Fraction)
        for lot in self.lots:
            for area, mw in (*wheeled(lot), *((block.zone or lot.area, block.mw) for block in self._own[lot.name])):
                self.by_area[area] += Fraction(mw)
        for lot in (lot for lot in clock.lots if awaits_repowerings and lot.replaced_by in offering):
            would_return = total(self._own[lot.name]) - total(self._own[lot.replaced_by])
            self.by_area[lot.area] += Fraction(max(would_return, ZERO))

    def in_zone(self, zone: Zone) -> Fraction:
        ties = (tie for tie in self.clock.model.interfaces if tie.zone == zone.name)
        return self.by_area[zone.name] + sum(min(self.by_area[tie.name], tie.limit_mw) for tie in ties)

    def in_system(self) -> Fraction:
        """The Total System Capacity, with what import-constrained zones may clear at a higher price."""
        return sum(map(self._counted, self.clock.model.zones), Fraction(0))

    def _counted(self, zone: Zone) -> Fraction:
        mw, curve = self.in_zone(zone), self.clock.curve_of(zone)
        if zone.kind == ZoneKind.EXPORT:
            return Fraction(max(min(mw, curve.most_at(-Fraction(self.price))), 0))
        if zone.kind == ZoneKind.IMPORT:
            for block in sorted(self._withdrawn(zone), key=lambda block: block.price):
                mw = Fraction(max(mw, min(mw + Fraction(block.mw), curve.most_at(Fraction(block.price - self.price)))))
        return mw

    def _withdrawn(self, zone: Zone) -> Iterator[Block]:
        for lot in self.lots:
            for block in (block for block in lot.blocks if (block.zone or lot.zone) == zone.name):
                if not (block.is_out or self.clock.is_offered(lot, block, self.price)):
                    yield block

    def demand_by_type(self, zone: str = "") -> dict[str, Decimal]:
        """From Demand Capacity Resources, in one zone or in all."""
        by_type: dict[str, Decimal] = defaultdict(Decimal)
        for lot in (lot for lot in self.lots if lot.demand_type and zone in ("", lot.zone)):
            by_type[lot.demand_type] += total(self._own[lot.name])
        return dict(sorted(by_type.items()))


def wheeled(lot: Lot) -> Iterator[tuple[str, Decimal]]:
    """An export through another zone is supply at home whatever happens, and demand at its interface if it clears."""
    for block in (block for block in lot.blocks if block.zone):
        yield lot.zone, block.mw
        yield block.zone, -block.mw
