"""Where an auction stands for one person."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.db.models import QuerySet

from auctions.base.services import State
from auctions.forward.models import Entrant, ForwardAuction, Round
from auctions.forward.selectors import job_under_way
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import show_time
from portal.workflow.models import Job

MOST_NAMED = 10
_WORDS: dict[str, str] = {
    State.PLANNED: "The auction manager sets the terms, and then starts the auction. Qualified resources enter then.",
    State.CLEARED: "Every zone has concluded. The results bind once a reviewer approves them.",
    State.APPROVED: "The results are in the obligation ledger.",
    State.FINISHED: "Every zone has concluded. As this was a mock auction, nothing follows from it.",
}
_WORDS_DURING_A_JOB: dict[str, str] = {
    State.PLANNED: "The auction is being started. Qualified resources are entering it.",
    State.CLEARED: "The results are being approved. They bind once that is done.",
}


@dataclass(frozen=True)
class Status:
    auction: ForwardAuction
    user: User
    now: datetime

    @cached_property
    def round(self) -> Round | None:
        return self.auction.open_round

    @cached_property
    def job(self) -> Job | None:
        return job_under_way(self.auction)

    @cached_property
    def until(self) -> datetime | None:
        """What the countdown runs to."""
        if (this := self.round) is None:
            return None
        is_staff = self.user.organisation.is_iso
        deadline = this.last_deadline() if is_staff else this.deadline_for(self.user.organisation_id)
        return this.opens_at if self.now < this.opens_at else deadline if self.now <= deadline else None

    @property
    def is_early(self) -> bool:
        return bool(self.round and self.now < self.round.opens_at)

    @property
    def seconds_left(self) -> int:
        return int((self.until - self.now).total_seconds()) if self.until else 0

    @property
    def text(self) -> str:
        if self.auction.cancelled_for:
            return f"It was cancelled, and awards nothing. {self.auction.cancelled_for}"
        if self.job:
            return _WORDS_DURING_A_JOB[self.auction.state]
        if (this := self.round) is None:
            is_manager = self.user.has_role(Role.AUCTION_MANAGER)
            waiting = (
                "Next, for you: open a round." if is_manager else "The auction manager will announce the next round."
            )
            return _WORDS.get(self.auction.state, waiting)
        if self.until is None:
            return f"{this} has ended. The ISO reviews its de-list bids for reliability, and publishes the outcome."
        late = {str(each.company) for each in this.extensions.all() if each.until > this.closes_at}
        whose = f" from {', '.join(sorted(late))}" if late and self.user.organisation.is_iso else ""
        return f"{this} {'opens at' if self.is_early else f'takes offers{whose} until'} {show_time(self.until)}."

    @property
    def _awaited(self) -> QuerySet[Entrant]:
        awaited: QuerySet[Entrant] = (self.round.awaited.all() if self.round else Entrant.objects.none()).visible_to(
            self.user
        )
        return awaited

    @cached_property
    def missing_count(self) -> int:
        """How many of the person's projects would leave the auction for want of an offer."""
        return self._awaited.count()

    @cached_property
    def first_missing(self) -> list[Entrant]:
        return list(self._awaited.select_related("entry")[:MOST_NAMED]) if self.missing_count else []

    @property
    def more_missing(self) -> int:
        return max(self.missing_count - MOST_NAMED, 0)

    @property
    def key(self) -> str:
        """Changes whenever the page would."""
        messages = self.auction.messages.all().visible_to(self.user).count()
        until = self.until.timestamp() if self.until else 0
        rounds = f"{self.auction.rounds.count()}{'a' if self.round else 'b'}"
        return f"{self.auction.state}-{rounds}-{until:.0f}-{self.missing_count}-{messages}-{bool(self.job):d}"
