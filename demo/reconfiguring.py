"""The demo's reconfiguration auctions: some held, and some open whatever the date."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q

from auctions.reconfiguration import clearing, scheduling
from auctions.reconfiguration.models import Reconfiguration
from demo.bidders import place_automatic_orders
from portal.accounts.models import User
from portal.dates import Month
from portal.market.models import Period


def seed(people: Mapping[str, User], now: datetime) -> None:
    today, manager = Month.of(now), people["auction_manager"]
    announced: dict[str, Any] = {"actor": manager, "now": today.plus(-1).start}
    for period in Period.objects.filter(pk__in=[today.period, today.plus(12).period]):
        scheduling.schedule_auctions(period=period, **announced)
    is_opened_early = Q(month=today.plus(2)) | Q(kind=Reconfiguration.Kind.THIRD, period=today.plus(12).period)
    for auction in Reconfiguration.objects.filter(is_opened_early, opens_at__gt=now):
        scheduling.change_terms(auction=auction, answers={"opens_at": now - timedelta(days=1)}, **announced)
    # Any other whose deadline has just passed is left for the visitor to clear.
    is_held = Q(month=today) | Q(period__gt=today.plus(12).period, closes_at__lt=now - timedelta(hours=2))
    for auction in Reconfiguration.objects.filter(is_held):
        _hold(people, auction)
    scheduling.keep_dates(now)
    place_automatic_orders(now)


def _hold(people: Mapping[str, User], auction: Reconfiguration) -> None:
    if auction.notified_at is None:
        scheduling.notify_limits(auction, auction.notifies_at)
    place_automatic_orders(auction.closes_at)
    manager: dict[str, Any] = {"actor": people["auction_manager"], "now": auction.closes_at + timedelta(hours=1)}
    clearing.clear_auction(auction=auction, **manager)
    if needed := auction.orders.filter(side="demand", cleared_mw__gt=0).exclude(by=None).order_by("price").first():
        reason = "It is needed for voltage support during a planned line outage."
        clearing.reject_orders(capacity=needed.capacity, side=needed.side, reason=reason, **manager)
    auction.refresh_from_db()
    approved_at = auction.closes_at + timedelta(hours=2)
    clearing.approve_results(actor=people["reviewer"], auction=auction, clearing=auction.clearing, now=approved_at)
