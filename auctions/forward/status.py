"""Where an auction stands for one person."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from auctions.base.services import State
from auctions.forward.models import Entrant, ForwardAuction
from auctions.forward.selectors import job_under_way, standings
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import show_time
from portal.workflow.models import Job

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
    def job(self) -> Job | None:
        return job_under_way(self.auction)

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
        if self.job:
            return _WORDS_DURING_A_JOB[self.auction.state]
        if (this := self.auction.open_round) is None:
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
        return f"{self.auction.state}-{rounds}-{until:.0f}-{len(self.missing)}-{messages}-{bool(self.job):d}"
