"""Among choices of equal surplus, finds the one that III.13.2.7.7 prefers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from auctions.clearing.areas import Area
from auctions.clearing.auction import Offer, Side
from auctions.clearing.dispatch import dispatch, in_whole_kw, room_for
from auctions.clearing.prices import clearing_prices
from auctions.clearing.program import Program
from portal.numbers import Fraction, to_decimal

# In thousands of dollars a month: a tenth of a cent.
SAME_SURPLUS = Fraction(1, 10**6)
# A tie among very many whole offers is a subset-sum problem. The best found by then stands.
MOST_NODES = 200


def _in_order(tied: Sequence[Offer], offers: Sequence[Offer], held_by: Mapping[str, Fraction]) -> list[Offer]:
    offered = defaultdict(Fraction, held_by)
    for offer in offers:
        if offer.side == Side.SUPPLY and offer.participant:
            offered[offer.participant] += offer.mw
    return sorted(tied, key=lambda offer: (-offer.priority, offered[offer.participant], offer.name))


def preferred(system: Area, taken: frozenset[str], held_by: Mapping[str, Fraction]) -> frozenset[str]:
    room = room_for(system.offers, taken)
    exact = dispatch(system, room)
    cleared = in_whole_kw(system, exact)
    reached = {offer.price for offer in system.offers if cleared[offer.name]}
    reached |= {Fraction(to_decimal(price, 3)) for price in clearing_prices(system, room, exact).values()}
    prices = reached & {offer.price for offer in system.offers if offer.is_choice and not cleared[offer.name]}
    if not prices:
        return taken

    program = Program(system)
    program.highs.setOptionValue("mip_max_nodes", MOST_NODES)
    tied = _in_order([offer for offer in system.offers if offer.price in prices], system.offers, held_by)
    for offer in (offer for offer in system.offers if offer.price not in prices):
        program.bound(program.share[offer.name], *[cleared[offer.name] / offer.mw] * 2)

    # Capacity may move only where the curves are flat, so the surplus is linear.
    gain, level = program.total([]), Fraction(0)
    for area in system.with_parts():
        mw = area.capacity(cleared)
        least, most = area.curve.flat_around(mw)
        program.limit(area, max(least, area.minimum_mw), min(most, area.maximum_mw))
        if least < most:
            gain += float(area.curve.price_after(mw)) * program.change[area]
            level += area.curve.price_after(mw) * (mw - area.held_mw)
    level -= sum(offer.sign * offer.price * cleared[offer.name] for offer in system.offers)
    program.highs.addConstr(gain - program.cost() >= float(level - SAME_SURPLUS / 10))

    merit = program.total(float(offer.mw * (len(tied) - n)) * program.share[offer.name] for n, offer in enumerate(tied))
    # Sharing comes before market share, so as many rationable offers as possible get their minimum.
    first = [offer for offer in tied if offer.priority == tied[0].priority]
    sharers = [offer for offer in first if offer.is_choice and offer.minimum_mw < offer.mw]
    merit += float(len(tied) * sum(each.mw for each in tied)) * program.total(program.taken[s.name] for s in sharers)
    choice = program.maximise(merit)
    if choice is None:
        return taken
    loss = system.surplus(exact) - system.surplus(dispatch(system, room_for(system.offers, choice)))
    return choice if loss <= SAME_SURPLUS else taken
