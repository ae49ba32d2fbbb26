"""The demo's Forward Capacity Auctions."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from typing import Any

from auctions.forward import approval, bidding, reliability, rounds, services
from auctions.forward.models import ForwardAuction
from demo.cycles.cycle import Cycle
from demo.market import NORTH, SOUTHEAST
from qualification.proposals.models import Proposal

END_PRICES = ("10", "7.5", "5.5", "4.5", "3.5", "2.5", "1.5", "0")
# Each point's percentage of the area's existing capacity, and its price.
_CURVES = {
    "": ((88, "13.932"), (94, "7.5"), (100, "3.4"), (108, "0")),
    SOUTHEAST: ((70, "6"), (92, "1.2"), (104, "0")),
    NORTH: ((100, "0"), (110, "-0.6"), (130, "-5")),
}
_INTERFACES = [
    {"interface": "new_york_ac", "import_mw": Decimal(1050)},
    {"interface": "cross_sound", "import_mw": Decimal(0), "export_mw": Decimal(100)},
]


def set_up(cycle: Cycle, *, is_mock: bool = False) -> ForwardAuction:
    """Demand is in scale with the part of the fleet that the demo qualifies."""
    existing: dict[str, Decimal] = defaultdict(Decimal)
    for entry in cycle.period.entries.standing().filter(is_new=False).with_details():
        for area in ("", entry.zone.name):
            existing[area] += entry.own_mw
    points = [
        {"zone": area, "mw": round(existing[area] * percent / 100), "price": Decimal(price)}
        for area, curve in _CURVES.items()
        for percent, price in curve
    ]
    terms = {"requirement_mw": points[1]["mw"], "curve_points": points, "transfer_limits": _INTERFACES}
    manager: dict[str, Any] = {"actor": cycle.people["auction_manager"], "now": cycle.now}
    auction = services.create_auction(period=cycle.period, is_mock=is_mock, **manager)
    services.change_terms(auction=auction, answers=terms, **manager)
    return auction


def start(cycle: Cycle, auction: ForwardAuction) -> None:
    services.start_auction(actor=cycle.people["auction_manager"], auction=auction, now=cycle.now)


def hold(cycle: Cycle, plant: Proposal, stayers: Iterable[Proposal]) -> None:
    """The plant withdraws a quarter of itself on the way, and one dynamic de-list bid is rejected."""
    auction, manager = set_up(cycle), cycle.people["auction_manager"]
    start(cycle, auction)
    welcome = "Each round lasts 30 minutes. A project that makes no offer in a round leaves the auction."
    bidding.send_message(actor=manager, auction=auction, text=welcome, now=cycle.now)
    bidders = {each: each.created_by for each in stayers} | {plant: cycle.people["bidder"]}
    entrants = {proposal: auction.entrants.get(entry__proposal=proposal) for proposal in bidders}
    for number, price in enumerate(map(Decimal, END_PRICES), 1):
        this = rounds.open_round(actor=manager, auction=auction, end_price=price, minutes=30, now=cycle.now)
        for proposal, entrant in entrants.items():
            if entrant.zone in this.areas:
                pairs = [(Decimal("6.2"), Decimal(150))] if (proposal, number) == (plant, 3) else None
                bidding.submit_offer(actor=bidders[proposal], entrant=entrant, round=number, pairs=pairs, now=cycle.now)
        cycle.now += timedelta(minutes=45)
        delisting = this.offers.filter(entrant__entry__is_new=False).exclude(entrant__zone=SOUTHEAST)
        if number == 4 and (needed := delisting.first()):
            reason = "Without it, a 115 kV line would overload after one contingency."
            reliability.reject_bid(actor=manager, entrant=needed.entrant, bid="round 4", reason=reason, now=cycle.now)
        rounds.close_round(actor=manager, auction=auction, round=number, now=cycle.now)
        if ForwardAuction.objects.get(pk=auction.pk).has_results:
            break
    cycle.now += timedelta(days=1)
    approval.approve_results(actor=cycle.people["reviewer"], auction=auction, now=cycle.now)
