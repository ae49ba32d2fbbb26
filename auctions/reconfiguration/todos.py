from collections.abc import Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.urls import reverse

from auctions.base.services import State
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import Capacity, Reconfiguration
from auctions.reconfiguration.orders import may_send_plan
from auctions.reconfiguration.scheduling import TRADERS
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.market.models import Period
from portal.prepared import prepared
from portal.web.registry import Todo
from portal.web.templatetags import figures


@prepared
def _under_way() -> QuerySet[Reconfiguration]:
    auctions: QuerySet[Reconfiguration] = Reconfiguration.objects.select_related("period")
    return auctions.filter(state__in=[State.RUNNING, State.CLEARED])


@prepared
def _own_capacities(auction: int, company: str) -> QuerySet[Capacity]:
    return Capacity.objects.filter(auction=auction, resource__participant=company).select_related("resource")


@prepared
def _plans_to_decide(auction: int) -> QuerySet[Capacity]:
    return Capacity.objects.filter(auction=auction, plan_state=Capacity.Plan.SUBMITTED).with_details()


def _for_traders(auction: Reconfiguration, user: User, now: datetime) -> Iterator[Todo]:
    if now > auction.closes_at or not (own := _own_capacities(auction.pk, user.organisation_id)):
        return
    yield Todo(str(auction), auction.get_absolute_url(), "Make any offers or bids", auction.closes_at, is_optional=True)
    if auction.kind == auction.Kind.THIRD:
        yield from _shortfalls(auction, own, now)


def _shortfalls(auction: Reconfiguration, capacities: list[Capacity], now: datetime) -> Iterator[Todo]:
    limits = Limits(auction, capacities)
    for capacity in capacities:
        if mw := limits.shortfall(capacity).mw:
            may_plan = not capacity.plan and may_send_plan(capacity, limits, now)
            action = f"{'Send a plan for, or cover,' if may_plan else 'Cover'} {figures.mw(mw)} MW, or the ISO will bid"
            due = min(limits.plan_deadline, auction.closes_at) if may_plan else auction.closes_at
            yield Todo(f"{capacity} in {auction.period}", capacity.get_absolute_url(), action, due)


def reconfiguration_todos(user: User, now: datetime) -> Iterator[Todo]:
    for auction in _under_way() if user.has_role(*TRADERS, Role.AUCTION_MANAGER, Role.REVIEWER) else ():
        name, url, starts = str(auction), auction.get_absolute_url(), auction.months[0].start
        if user.has_role(*TRADERS):
            yield from _for_traders(auction, user, now)
        if user.has_role(Role.AUCTION_MANAGER) and auction.state == State.RUNNING and now > auction.closes_at:
            yield Todo(name, url, "Clear it", starts)
        if user.has_role(Role.AUCTION_MANAGER) and auction.is_outdated:
            yield Todo(name, url, "Clear it again, as obligations or limits have changed", starts)
        if user.has_role(Role.REVIEWER) and auction.state == State.CLEARED:
            yield Todo(name, url, "Approve the results", starts)
        for capacity in _plans_to_decide(auction.pk) if user.has_role(Role.REVIEWER) else ():
            yield Todo(f"Plan for {capacity}", capacity.get_absolute_url(), "Decide on it", auction.closes_at)
    if user.has_role(Role.AUCTION_MANAGER):
        coming = Period.objects.with_resources().filter(pk__gte=Month.of(now).plus(2).period)
        for period in coming.exclude(pk__in=Reconfiguration.objects.values("period")):
            url = f"{reverse('reconfiguration:schedule')}?period={period}"
            yield Todo(f"Reconfiguration auctions for {period}", url, "Schedule them")
