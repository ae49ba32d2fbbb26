"""Holds a forward and a reconfiguration auction of the 10× database. Each step runs inside the portal.

One that leaves an auction under way gives the address of its page.
"""

from datetime import datetime, timedelta
from decimal import Decimal

from django.utils import timezone

from auctions.base.services import State
from auctions.forward import approval, rounds, services
from auctions.forward.models import ForwardAuction
from auctions.reconfiguration import clearing, scheduling
from auctions.reconfiguration.models import Reconfiguration
from benchmarks.month import timed
from portal.accounts.models import User
from portal.market.models import Window
from qualification.assurance.models import Movement
from qualification.delists.models import Bid

AMPLE_CASH = Decimal(10**8)
_LATER = timedelta(hours=1)


def _settle_what_waits(auction: ForwardAuction, now: datetime) -> None:
    """So that every de-list bid and accepted project takes part."""
    undecided = set(Bid.UNDER_WAY) - set(Bid.PENDING)
    Bid.objects.filter(period=auction.period_id, state__in=undecided).update(state=Bid.State.ACCEPTED)
    cash = {"kind": Movement.Kind.POSTED, "amount": AMPLE_CASH, "at": now, "sent_at": now, "note": "Benchmark"}
    sponsors = set(auction.period.entries.filter(is_new=True).values_list("company", flat=True))
    Movement.objects.bulk_create(Movement(company_id=company, **cash) for company in sorted(sponsors))


def _people() -> tuple[User, User]:
    return User.objects.get(username="auction_manager"), User.objects.get(username="reviewer")


def _forward(state: str) -> tuple[ForwardAuction, datetime]:
    """With a time on its day."""
    auction = ForwardAuction.objects.real().get(state=state)
    return auction, auction.period.deadline(Window.Kind.AUCTION) + timedelta(hours=1)


def open_a_round() -> str:
    (manager, _), (auction, now) = _people(), _forward(State.PLANNED)
    _settle_what_waits(auction, auction.created_at)
    with timed(f"Start a Forward Capacity Auction of {auction.period.entries.standing().count():,} resources"):
        services.start_auction(actor=manager, auction=auction, now=now)
    with timed("  open a round"):  # by the clock that the pages read
        rounds.open_round(actor=manager, auction=auction, end_price=Decimal(0), minutes=30, now=timezone.now())
    return auction.get_absolute_url()


def close_the_round() -> str:
    (manager, _), (auction, now) = _people(), _forward(State.RUNNING)
    this = auction.open_round
    with timed("  close the last round, and clear"):
        rounds.close_round(actor=manager, auction=auction, round=this.number, now=max(now, this.closes_at) + _LATER)
    return auction.get_absolute_url()


def approve_the_forward_auction() -> None:
    (_, reviewer), (auction, _) = _people(), _forward(State.CLEARED)
    with timed("  approve the results"):
        approval.approve_results(actor=reviewer, auction=auction, now=auction.cleared_at)


def clear_a_reconfiguration() -> str:
    (manager, _), auction = _people(), Reconfiguration.objects.get(state=State.RUNNING, kind=Reconfiguration.Kind.THIRD)
    size = auction.capacities.count()
    with timed(f"Clear a reconfiguration auction of {size:,} resources and {auction.orders.count():,} orders"):
        clearing.clear_auction(actor=manager, auction=auction, now=auction.closes_at + _LATER)
    return auction.get_absolute_url()


def approve_the_reconfiguration() -> None:
    (_, reviewer), auction = (
        _people(),
        Reconfiguration.objects.get(state=State.CLEARED, kind=Reconfiguration.Kind.THIRD),
    )
    with timed("  approve the results"):
        clearing.approve_results(actor=reviewer, auction=auction, clearing=auction.clearing, now=auction.cleared_at)
    following = Reconfiguration.objects.filter(state=State.PLANNED, period=auction.period_id).earliest("closes_at")
    with timed("  notify the limits for the next one"):
        scheduling.notify_limits(following, following.notifies_at)
