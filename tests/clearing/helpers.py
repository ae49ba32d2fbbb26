from fractions import Fraction

from auctions.clearing.auction import Auction, Offer, Side, Zone
from auctions.clearing.curves import Curve
from auctions.clearing.engine import clear
from portal.vocabulary import ZoneKind

KINDS = {"Pool": ZoneKind.REST_OF_POOL, "City": ZoneKind.IMPORT, "North": ZoneKind.EXPORT}


def exact(number):
    return None if number is None else Fraction(str(number))


def curve(*points):
    return Curve(tuple((exact(mw), exact(price)) for mw, price in points))


def need(mw, price=15):
    return Curve.step(exact(mw), exact(price))


def zone(name, held=0, minimum=None, maximum=None, curve=None):
    return Zone(name, KINDS[name], exact(held), exact(minimum), exact(maximum), curve)


def offer(name, mw, price, zone="Pool", minimum=0, side=Side.SUPPLY, group="", **terms):
    return Offer(name, zone, side, exact(mw), exact(price), exact(minimum), groups=(group,) * bool(group), **terms)


def whole(name, mw, price, zone="Pool", **terms):
    return offer(name, mw, price, zone, minimum=mw, **terms)


def bid(name, mw, price, zone="Pool", **terms):
    return offer(name, mw, price, zone, side=Side.DEMAND, **terms)


def auction(offers, curve=None, zones=(), **terms):
    named = {each.name: each for each in (zone("Pool"), *zones)}
    return Auction(list(named.values()), offers, curve, **terms)


def outcome(*arguments, **terms):
    """What cleared, and each zone's and interface's price."""
    result = clear(auction(*arguments, **terms))
    cleared = {name: float(mw) for name, mw in result.cleared_mw.items() if mw}
    return cleared, {name: float(each.price) for name, each in {**result.zones, **result.interfaces}.items()}
