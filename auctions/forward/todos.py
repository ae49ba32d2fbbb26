from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse

from auctions.base.services import State
from auctions.forward.models import ForwardAuction
from auctions.forward.selectors import job_under_way
from auctions.forward.services import history_checks
from auctions.forward.status import Status
from portal.accounts.models import User
from portal.accounts.roles import MOST_BIDDERS, Role
from portal.market.models import Window
from portal.web.registry import Todo
from portal.wording import counted
from qualification.schedules.selectors import periods_before, scheduled_periods


def _next_step(auction: ForwardAuction) -> str:
    if auction.state == State.PLANNED:
        return "Wait for it to start" if job_under_way(auction) else "Check the terms, ready for its start"
    return f"Close round {this.number}" if (this := auction.open_round) else "Open the next round"


def _for_the_manager(now: datetime) -> Iterator[Todo]:
    for auction in ForwardAuction.objects.filter(state__in=[State.PLANNED, State.RUNNING]):
        is_dated = auction.state == State.PLANNED and not auction.is_mock
        due = auction.period.deadline(Window.Kind.AUCTION) if is_dated else None
        yield Todo(str(auction), auction.get_absolute_url(), _next_step(auction), due, auction.is_mock)
    for period in scheduled_periods().exclude(pk__in=ForwardAuction.objects.real().values("period")):
        is_near = period.has_passed(Window.Kind.DETERMINATION, now) and now < period.months[0].start
        if is_near and not any(history_checks(period)):
            url, due = f"{reverse('forward:create')}?period={period}", period.deadline(Window.Kind.AUCTION)
            yield Todo(f"Forward Capacity Auction for {period}", url, "Set it up", due)


def _needs_bidder(user: User, now: datetime) -> Iterator[Todo]:
    company = user.organisation
    if company.people.with_role(Role.BIDDER).exists():
        return
    for period in periods_before(Window.Kind.AUCTION, now):
        if own := period.entries.standing().filter(company=company).order_by("-is_new").first():
            action, due = f"Name up to {MOST_BIDDERS} bidders", period.deadline(Window.Kind.AUCTION)
            yield Todo(
                f"Forward Capacity Auction for {period}", company.get_absolute_url(), action, due, not own.is_new
            )


def auction_todos(user: User, now: datetime) -> Iterator[Todo]:
    if user.has_role(Role.AUCTION_MANAGER):
        yield from _for_the_manager(now)
    if user.has_role(Role.SECURITY_ADMINISTRATOR):
        yield from _needs_bidder(user, now)
    for auction in ForwardAuction.objects.filter(state=State.CLEARED) if user.has_role(Role.REVIEWER) else ():
        if not job_under_way(auction):
            yield Todo(str(auction), reverse("forward:results", args=[auction.pk]), "Approve the results")
    for auction in ForwardAuction.objects.filter(state=State.RUNNING) if user.has_role(Role.BIDDER) else ():
        status = Status(auction, user, now)
        if status.round and status.until and status.missing_count:
            action = f"Make offers for {counted(status.missing_count, 'project')} in round {status.round.number}"
            yield Todo(str(auction), auction.get_absolute_url(), action, status.round.closes_at)
