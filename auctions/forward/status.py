"""Where an auction stands for one person, and what it needs of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.urls import reverse

from auctions.base.services import State
from auctions.forward.models import Entrant, ForwardAuction
from auctions.forward.selectors import standings
from auctions.forward.services import history_checks
from portal.accounts.models import User
from portal.accounts.roles import MOST_BIDDERS, Role
from portal.dates import show_time
from portal.market.models import Window
from portal.web.registry import Todo
from portal.wording import counted
from qualification.schedules.selectors import periods_before, scheduled_periods

_WORDS: dict[str, str] = {
    State.PLANNED: "The auction manager sets the terms, and then starts the auction. Qualified resources enter then.",
    State.CLEARED: "Every zone has concluded. The results bind once a reviewer approves them.",
    State.APPROVED: "The results are in the obligation ledger.",
    State.FINISHED: "Every zone has concluded. As this was a mock auction, nothing follows from it.",
}


@dataclass(frozen=True)
class Status:
    auction: ForwardAuction
    user: User
    now: datetime

    @cached_property
    def until(self) -> datetime | None:
        """What the countdown runs to."""
        if (this := self.auction.open_round) is None:
            return None
        is_staff = self.user.organisation.is_iso
        deadline = this.last_deadline() if is_staff else this.deadline_for(self.user.organisation_id)
        return this.opens_at if self.now < this.opens_at else deadline if self.now <= deadline else None

    @property
    def is_early(self) -> bool:
        return bool(self.auction.open_round and self.now < self.auction.open_round.opens_at)

    @property
    def seconds_left(self) -> int:
        return int((self.until - self.now).total_seconds()) if self.until else 0

    @property
    def text(self) -> str:
        if self.auction.cancelled_for:
            return f"It was cancelled, and awards nothing. {self.auction.cancelled_for}"
        if (this := self.auction.open_round) is None:
            return _WORDS.get(self.auction.state, "The auction manager will announce the next round.")
        if self.until is None:
            return f"{this} has ended. The ISO reviews its de-list bids for reliability, and publishes the outcome."
        late = {str(each.company) for each in this.extensions.all() if each.until > this.closes_at}
        whose = f" from {', '.join(sorted(late))}" if late and self.user.organisation.is_iso else ""
        return f"{this} {'opens at' if self.is_early else f'takes offers{whose} until'} {show_time(self.until)}."

    @cached_property
    def missing(self) -> list[Entrant]:
        """Those of the person's projects that would leave the auction for want of an offer."""
        if self.auction.open_round is None:
            return []
        own = self.auction.entrants.all().visible_to(self.user).filter(entry__is_new=True).with_details()
        return [standing.entrant for standing in standings(self.auction, own) if standing.is_missing]

    @property
    def key(self) -> str:
        """Changes whenever the page would."""
        messages = self.auction.messages.all().visible_to(self.user).count()
        until = self.until.timestamp() if self.until else 0
        rounds = f"{self.auction.rounds.count()}{'a' if self.auction.open_round else 'b'}"
        return f"{self.auction.state}-{rounds}-{until:.0f}-{len(self.missing)}-{messages}"


def _next_step(auction: ForwardAuction) -> str:
    if auction.state == State.PLANNED:
        return "Check the terms, ready for its start"
    return f"Close round {auction.open_round.number}" if auction.open_round else "Open the next round"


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
        yield Todo(str(auction), reverse("forward:results", args=[auction.pk]), "Approve the results")
    for auction in ForwardAuction.objects.filter(state=State.RUNNING) if user.has_role(Role.BIDDER) else ():
        status = Status(auction, user, now)
        if status.until and status.missing and auction.open_round:
            action = f"Make offers for {counted(len(status.missing), 'project')} in round {auction.open_round.number}"
            yield Todo(str(auction), auction.get_absolute_url(), action, auction.open_round.closes_at)
