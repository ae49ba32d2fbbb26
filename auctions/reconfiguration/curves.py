"""The supply and demand that a clearing had, for its chart."""

from collections.abc import Iterable
from itertools import accumulate

from auctions.base.charts import Point
from auctions.base.panels import points_of
from auctions.clearing.auction import Auction, Offer, Result, Side
from portal.numbers import Fraction, to_decimal, to_mw

MOST_STEPS = 200


def _stack(offers: Iterable[Offer], start: Fraction = Fraction(0)) -> list[Point]:
    offers = list(offers)
    ends = list(accumulate((offer.mw for offer in offers), initial=start))
    steps = list(zip(offers, ends, ends[1:], strict=False))[:: len(offers) // MOST_STEPS + 1]
    return [(to_mw(mw), to_decimal(offer.price, 3)) for offer, *edges in steps for mw in edges]


def curves_of(sealed: Auction, result: Result) -> dict[str, list[Point]]:
    """Against a demand curve, a bid is supply like any other: its obligation stays if the price is above it."""
    by_price = sorted(sealed.offers, key=lambda offer: offer.price)
    offers, bids = ([offer for offer in by_price if offer.side == side] for side in Side)
    if sealed.curve:
        unbid = sum((zone.held_mw for zone in sealed.zones), Fraction(0)) - sum(bid.mw for bid in bids)
        supply, demand, mw = _stack(by_price, unbid), points_of(sealed.curve), result.system.capacity_mw
    else:
        supply, demand = _stack(offers), _stack(reversed(bids))
        demand += [(mw, 0 * price) for mw, price in demand[-1:]]
        mw = to_mw(sum((Fraction(result.cleared_mw[offer.name]) for offer in offers), Fraction(0)))
    return {"supply": supply, "demand": demand, "cleared": [(mw, result.system.price)]}
