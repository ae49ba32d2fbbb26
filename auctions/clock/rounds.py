"""The outcome of a round: which zones conclude, and what is published of the others (III.13.2.3.3)."""

from dataclasses import dataclass, field
from decimal import Decimal
from math import inf

from auctions.clearing.auction import Zone
from auctions.clearing.curves import Bound
from auctions.clock.supply import Clock, Supply
from portal.numbers import Fraction, to_mw
from portal.vocabulary import ZoneKind


@dataclass(frozen=True)
class Announcement:
    """All that is published of one area. Rest-of-Pool's figures are the whole system's."""

    area: str
    has_concluded: bool
    excess_mw: Decimal | None = None
    demand_mw: dict[str, Decimal] = field(default_factory=dict)


def _excess(offered: Fraction, wanted: Bound) -> Decimal | None:
    return None if wanted == inf else to_mw(offered - Fraction(max(wanted, 0)))


def _concluding(clock: Clock, start: Decimal, end: Decimal) -> set[str]:
    if end <= clock.lowest_price:
        return set(clock.open_areas)
    # A repowering may yet give way to a larger existing resource, at a lower price (III.13.2.7.5).
    supply = Supply(clock, end, awaits_repowerings=True)
    pool_closes = clock.rest_of_pool.name in clock.closed_at or supply.in_system() <= clock.system_curve.most_at(
        Fraction(end)
    )
    lowest_pool_price = clock.system_curve.price_after(Supply(clock, start, awaits_repowerings=True).in_system())

    def closes(zone: Zone) -> bool:
        curve = clock.curve_of(zone)
        if zone.kind == ZoneKind.IMPORT:
            return pool_closes or supply.in_zone(zone) <= curve.most_at(Fraction(end) - lowest_pool_price)
        return pool_closes and supply.in_zone(zone) <= curve.most_at(Fraction(0))

    zones = {zone.name for zone in clock.model.zones if zone.name in clock.closed_at or closes(zone)}
    ties = {
        tie.name for tie in clock.model.interfaces if tie.zone in zones and supply.by_area[tie.name] <= tie.limit_mw
    }
    return (zones | ties) - clock.closed_at.keys()


def outcome_of_round(clock: Clock, start: Decimal, end: Decimal) -> list[Announcement]:
    concluding, supply = _concluding(clock, start, end), Supply(clock, end)

    def of_zone(zone: Zone) -> Announcement:
        if zone.kind == ZoneKind.REST_OF_POOL:
            excess = _excess(supply.in_system(), clock.system_curve.most_at(Fraction(end)))
            return Announcement(zone.name, False, excess, supply.demand_by_type())
        is_export = zone.kind == ZoneKind.EXPORT
        excess = _excess(supply.in_zone(zone), clock.curve_of(zone).most_at(Fraction(0))) if is_export else None
        return Announcement(zone.name, False, excess, supply.demand_by_type(zone.name))

    continuing = {zone.name: of_zone(zone) for zone in clock.model.zones}
    for tie in clock.model.interfaces:
        # It stands apart from its zone only while more is offered than it can carry.
        excess = supply.by_area[tie.name] - tie.limit_mw
        continuing[tie.name] = Announcement(tie.name, False, to_mw(excess) if excess > 0 else None)
    return [Announcement(area, True) if area in concluding else continuing[area] for area in clock.open_areas]
