"""Holds a forward and a reconfiguration auction of the 10× database, step by step. It runs inside the portal."""

from datetime import datetime, timedelta
from decimal import Decimal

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


def _settle_what_waits(auction: ForwardAuction, now: datetime) -> None:
    """So that every de-list bid and accepted project takes part."""
    undecided = set(Bid.UNDER_WAY) - set(Bid.PENDING)
    Bid.objects.filter(period=auction.period_id, state__in=undecided).update(state=Bid.State.ACCEPTED)
    cash = {"kind": Movement.Kind.POSTED, "amount": AMPLE_CASH, "at": now, "sent_at": now, "note": "Benchmark"}
    sponsors = set(auction.period.entries.filter(is_new=True).values_list("company", flat=True))
    Movement.objects.bulk_create(Movement(company_id=company, **cash) for company in sorted(sponsors))


def _hold_forward(manager: User, reviewer: User) -> None:
    auction = ForwardAuction.objects.real().get(state=ForwardAuction.State.PLANNED)
    _settle_what_waits(auction, auction.created_at)
    now = auction.period.deadline(Window.Kind.AUCTION) + timedelta(hours=1)
    with timed(f"Start a Forward Capacity Auction of {auction.period.entries.standing().count():,} resources"):
        services.start_auction(actor=manager, auction=auction, now=now)
    with timed("  open a round"):
        this = rounds.open_round(actor=manager, auction=auction, end_price=Decimal(0), minutes=30, now=now)
    now += timedelta(hours=1)
    with timed("  close the last round, and clear"):
        rounds.close_round(actor=manager, auction=auction, round=this.number, now=now)
    with timed("  approve the results"):
        approval.approve_results(actor=reviewer, auction=auction, now=now)


def _hold_reconfiguration(manager: User, reviewer: User) -> None:
    auction = Reconfiguration.objects.get(state=Reconfiguration.State.RUNNING, kind=Reconfiguration.Kind.THIRD)
    size, now = auction.capacities.count(), auction.closes_at + timedelta(hours=1)
    with timed(f"Clear a reconfiguration auction of {size:,} resources and {auction.orders.count():,} orders"):
        clearing.clear_auction(actor=manager, auction=auction, now=now)
    auction.refresh_from_db()
    with timed("  approve the results"):
        clearing.approve_results(actor=reviewer, auction=auction, clearing=auction.clearing, now=now)
    planned = Reconfiguration.objects.filter(state=Reconfiguration.State.PLANNED, period=auction.period_id)
    following = planned.earliest("closes_at")
    with timed("  notify the limits for the next one"):
        scheduling.notify_limits(following, following.notifies_at)


def measure() -> None:
    manager, reviewer = (User.objects.get(username=name) for name in ("auction_manager", "reviewer"))
    _hold_reconfiguration(manager, reviewer)
    _hold_forward(manager, reviewer)
