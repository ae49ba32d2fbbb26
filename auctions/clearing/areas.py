"""An auction as areas within areas: the system holds zones, and a zone holds interfaces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf

from auctions.clearing.auction import Auction, Interface, Offer, Zone
from auctions.clearing.curves import ZERO, Bound, Curve
from portal.numbers import Fraction
from portal.vocabulary import ZoneKind

# MW by the offer's name.
Cleared = Mapping[str, Fraction]


@dataclass(frozen=True, eq=False)
class Area:
    name: str
    kind: ZoneKind
    held_mw: Fraction
    minimum_mw: Bound = -inf
    maximum_mw: Bound = inf
    curve: Curve = field(default_factory=Curve)
    own_offers: Sequence[Offer] = ()
    parts: Sequence["Area"] = ()

    def with_parts(self) -> Iterator["Area"]:
        yield self
        for part in self.parts:
            yield from part.with_parts()

    @cached_property
    def offers(self) -> list[Offer]:
        return [offer for area in self.with_parts() for offer in area.own_offers]

    def capacity(self, cleared: Cleared) -> Fraction:
        return self.held_mw + sum((offer.sign * cleared[offer.name] for offer in self.offers), ZERO)

    def surplus(self, cleared: Cleared) -> Fraction:
        """In thousands of dollars a month."""
        worth = sum((area.curve.area(area.capacity(cleared)) for area in self.with_parts()), ZERO)
        return worth - sum(offer.sign * offer.price * cleared[offer.name] for offer in self.offers)


def system_of(auction: Auction) -> Area:
    """Everything is sorted by name, so that the order of the input cannot change the result."""
    offers = sorted(auction.offers, key=lambda offer: offer.name)

    def of_interface(interface: Interface) -> Area:
        # It is treated as an export-constrained zone (III.13.2.3.3(d)(i)).
        own = [offer for offer in offers if offer.interface == interface.name]
        return Area(interface.name, ZoneKind.EXPORT, interface.held_mw, maximum_mw=interface.limit_mw, own_offers=own)

    def of_zone(zone: Zone) -> Area:
        interfaces = sorted(auction.interfaces, key=lambda interface: interface.name)
        return Area(
            zone.name,
            zone.kind,
            zone.held_mw,
            -inf if zone.minimum_mw is None else zone.minimum_mw,
            inf if zone.maximum_mw is None else zone.maximum_mw,
            zone.curve or Curve(),
            [offer for offer in offers if offer.zone == zone.name and not offer.interface],
            [of_interface(interface) for interface in interfaces if interface.zone == zone.name],
        )

    zones = [of_zone(zone) for zone in sorted(auction.zones, key=lambda zone: zone.name)]
    held = sum((zone.held_mw for zone in zones), ZERO)
    limits: tuple[Bound, Bound] = (auction.minimum_mw or -inf, inf) if auction.curve else (held, held)
    system = Area("", ZoneKind.REST_OF_POOL, held, *limits, auction.curve or Curve(), parts=zones)
    if len({offer.name for offer in system.offers}) != len(offers):
        raise ValueError("Each offer needs a name of its own, and a zone and interface that the auction has.")
    return system
