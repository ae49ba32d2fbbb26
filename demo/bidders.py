"""The demo's automatic bidders. They go through the services that people use, and see only their own resources."""

from datetime import datetime
from decimal import Decimal
from functools import partial
from random import Random

from django.db.models import QuerySet

from auctions.clearing.auction import Side
from auctions.clock.lots import Pair
from auctions.clock.offers import Turn
from auctions.forward.bidding import submit_offer
from auctions.forward.models import Round
from auctions.forward.selectors import standings
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import Reconfiguration
from auctions.reconfiguration.orders import Line, place_orders
from demo.companies import DEFAULTER, RIVALS
from demo.models import Demo
from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.accounts.services import create_person
from portal.numbers import ZERO
from portal.workflow.sweeps import apply_once

RESOURCES_EACH = 3


def create_bidders() -> dict[str, User]:
    """By company ID. The defaulter's bidder acts only in the seed."""
    return {
        company: create_person(
            organisation=Organisation.objects.get(pk=company),
            username=f"automatic-{company}",
            name="Automatic bidder",
            email=f"automatic-{company}@example.com",
            roles=[Role.MAINTAINER, Role.BIDDER],
            password=None,
        )
        for company in (*RIVALS, DEFAULTER)
    }


def _bidders() -> QuerySet[User]:
    bidders: QuerySet[User] = User.objects.filter(username__in=[f"automatic-{code}" for code in RIVALS], is_active=True)
    return bidders if Demo.objects.exists() else bidders.none()


def _price(secret: str, low: float, high: float) -> Decimal:
    return Decimal(Random(secret).randint(round(low * 100), round(high * 100))) / 100


def _pairs(turn: Turn, code: str) -> list[Pair] | None:
    """Each resource has a cost, and leaves when the price falls to it. None keeps it in."""
    cost = min(_price(code, 4.5, 8) if turn.lot.is_new else _price(code, 0.5, 5.4), turn.highest_price)
    leaving = [(cost, turn.lot.bound_mw)]
    return leaving if cost >= turn.end and not any(turn.faults(leaving)) else None


def make_offers(this: Round) -> None:
    for bidder in _bidders():
        for standing in standings(this.auction, this.auction.entrants.all().visible_to(bidder).with_details()):
            if standing.turn and standing.may_offer:
                pairs = _pairs(standing.turn, standing.entrant.entry.name)
                if pairs or standing.is_missing:
                    submit_offer(
                        actor=bidder, entrant=standing.entrant, round=this.number, pairs=pairs, now=this.opens_at
                    )


def _place(bidder: User, auction: Reconfiguration, now: datetime) -> None:
    limits, orders = Limits(auction), {}
    own = auction.capacities.all().visible_to(bidder).with_details().order_by("-summer_mw", "id")
    for place, capacity in enumerate(own[:RESOURCES_EACH]):
        side, code = Side.DEMAND if place % 2 else Side.SUPPLY, capacity.resource.code
        if (mw := min(limits.of(capacity, side).mw, Decimal(10 + 5 * place))) > ZERO:
            orders[code] = [Line(side, mw, _price(f"{code} {auction}", *((1.5, 3.5) if place % 2 else (0.8, 2.8))))]
    place_orders(actor=bidder, auction=auction, orders=orders, now=now)


def place_automatic_orders(now: datetime) -> None:
    """An auction whose deadline the clock has skipped gets them too, as of that deadline."""
    for auction in Reconfiguration.objects.filter(state=Reconfiguration.State.RUNNING, opens_at__lte=now):
        for bidder in _bidders():
            place = partial(_place, bidder, auction, min(now, auction.closes_at))
            apply_once(f"automatic orders {auction.pk} {bidder.pk}", now, place)
