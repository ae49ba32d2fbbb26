"""The best quantities, exactly, once it is settled which offers are taken.

Each offer's price is tilted by far less than any real difference. That leaves one best result, in which offers at one
price share in proportion to their size (III.13.2.7.7(b)), and an offer at the clearing price clears where it can.
"""

from collections.abc import Collection, Mapping, Sequence
from math import floor

from auctions.clearing.areas import Area, Cleared
from auctions.clearing.auction import Offer
from auctions.clearing.curves import ZERO
from auctions.clearing.supply import Supply
from portal.numbers import KW_PER_MW, Fraction

TILT = Fraction(1, 10**24)

# The least and the most that each offer may clear.
Room = Mapping[str, tuple[Fraction, Fraction]]


def room_for(offers: Sequence[Offer], taken: Collection[str]) -> Room:
    whole = {offer.after for offer in offers if offer.name in taken}
    return {
        offer.name: (ZERO, ZERO)
        if offer.is_choice and offer.name not in taken
        else (offer.mw if offer.name in whole else offer.minimum_mw, offer.mw)
        for offer in offers
    }


def _supply_of(offer: Offer, room: Room, size: Fraction) -> Supply:
    return Supply(
        (offer.price - offer.sign * TILT * (1 + offer.priority - mw / size), offer.sign * mw) for mw in room[offer.name]
    )


class _Stack:
    """An area's offers, added up."""

    def __init__(self, area: Area, room: Room, is_interface: bool = False) -> None:
        # What one import offers beyond its interface's limit has no part in the rationing (III.13.2.7.3A(b)).
        largest = area.maximum_mw if is_interface and area.maximum_mw else None
        self.offers = {
            offer: _supply_of(offer, room, Fraction(min(offer.mw, largest or offer.mw))) for offer in area.own_offers
        }
        self.parts = [_Stack(part, room, is_interface=bool(area.name)) for part in area.parts]
        self.inside = Supply.total(
            [*self.offers.values(), *(part.outside for part in self.parts)],
            area.held_mw - sum(part.held_mw for part in area.parts),
        )
        self.outside: Supply = self.inside.within(area.minimum_mw, area.maximum_mw).helped_by(area.curve)

    def cleared_at(self, outer_price: Fraction) -> dict[str, Fraction]:
        price = self.inside.price_for(self.outside.at(outer_price))
        cleared = {offer.name: offer.sign * supply.at(price) for offer, supply in self.offers.items()}
        for part in self.parts:
            cleared |= part.cleared_at(price)
        return cleared


def dispatch(system: Area, room: Room) -> Cleared:
    """The limits must be within reach of the room given."""
    return _Stack(system, room).cleared_at(ZERO)


def in_whole_kw(system: Area, exact: Cleared) -> Cleared:
    """Rounds each offer and each area's total to a neighbouring kW, so that every limit and the balance still hold."""
    rounded: dict[str, Fraction] = {}

    def change_in(area: Area) -> Fraction:
        return (area.capacity(exact) - area.held_mw) * KW_PER_MW

    def share_out(area: Area, total_kw: int) -> None:
        shares: dict[Area | Offer, Fraction] = {part: change_in(part) for part in area.parts}
        shares |= {offer: offer.sign * exact[offer.name] * KW_PER_MW for offer in area.own_offers}
        spare = total_kw - sum(map(floor, shares.values()))
        for place, each in enumerate(sorted(shares, key=lambda each: -(shares[each] % 1))):
            kw = floor(shares[each]) + (place < spare)
            if isinstance(each, Area):
                share_out(each, kw)
            else:
                rounded[each.name] = Fraction(each.sign * kw, KW_PER_MW)

    share_out(system, round(change_in(system)))
    return rounded
