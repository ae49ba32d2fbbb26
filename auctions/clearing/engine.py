"""Clears a sealed auction: plain data in, plain data out."""

from auctions.clearing.areas import Area, system_of
from auctions.clearing.auction import Auction, CannotClear, Outcome, Result
from auctions.clearing.dispatch import dispatch, in_whole_kw, room_for
from auctions.clearing.limits import why_infeasible
from auctions.clearing.prices import clearing_prices
from auctions.clearing.search import best_choice
from auctions.clearing.ties import preferred
from portal.numbers import KW_PER_MW, to_decimal, to_mw


def clear(auction: Auction) -> Result:
    system = system_of(auction)
    if (taken := best_choice(system)) is None:
        raise CannotClear(why_infeasible(system))
    room = room_for(system.offers, preferred(system, taken, auction.held_by))
    exact = dispatch(system, room)
    cleared = in_whole_kw(system, exact)
    prices = clearing_prices(system, room, exact, auction.starting_price)

    def outcome(area: Area) -> Outcome:
        return Outcome(to_mw(area.capacity(cleared)), to_decimal(prices[area], 3))

    return Result(
        cleared_mw={offer.name: to_mw(cleared[offer.name]) for offer in auction.offers},
        system=outcome(system),
        zones={zone.name: outcome(zone) for zone in system.parts},
        interfaces={interface.name: outcome(interface) for zone in system.parts for interface in zone.parts},
        surplus=to_decimal(system.surplus(cleared) * KW_PER_MW),
    )
