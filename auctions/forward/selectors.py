from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from django.db.models import F, prefetch_related_objects

from auctions.base.modelling import engine_model
from auctions.clock.lots import Lot
from auctions.clock.offers import Turn
from auctions.clock.supply import Clock
from auctions.forward.models import Entrant, ForwardAuction, Offer, Rejection, Round
from portal.batches import grouped
from portal.lookups import Among
from portal.numbers import Fraction
from portal.workflow.models import Job
from portal.workflow.questions import given

START_JOB, APPROVE_JOB = "start_auction", "approve_auction"
JOB_IN: dict[str, str] = {ForwardAuction.State.PLANNED: START_JOB, ForwardAuction.State.CLEARED: APPROVE_JOB}


@dataclass(frozen=True)
class Standing:
    """An entrant as it stands in the open round, if there is one."""

    entrant: Entrant
    round: Round | None
    offer: Offer | None

    @cached_property
    def turn(self) -> Turn | None:
        lot, this = self.entrant.lot, self.round
        if this is None or lot.area not in this.areas:
            return None
        return Turn(lot, this.number, this.start_price, this.end_price, given(this.auction.threshold))

    @property
    def may_offer(self) -> bool:
        return bool(self.turn and self.turn.may_offer)

    @property
    def deadline(self) -> datetime | None:
        return self.round.deadline_for(self.entrant.company_id) if self.round else None

    @property
    def is_missing(self) -> bool:
        return bool(self.turn and self.turn.must_offer and not self.offer)

    @property
    def offered_mw(self) -> Decimal | None:
        """What the auction has not yet seen leave, or else what cleared."""
        auction, lot = self.entrant.auction, self.entrant.lot
        if auction.has_results:
            return self.entrant.obligation_mw
        return lot.mw_at(self.round.start_price if self.round else auction.next_start_price)

    @cached_property
    def lot(self) -> Lot:
        """As it would be if the round closed now."""
        return self.turn.after(self.offer.pairs if self.offer else None) if self.turn else self.entrant.lot


def standings(auction: ForwardAuction, entrants: Iterable[Entrant]) -> list[Standing]:
    entrants, offers = list(entrants), {}
    if this := auction.open_round:
        prefetch_related_objects([this], "extensions")
        offers = this.offers.filter(Among(F("entrant"), tuple(entrant.pk for entrant in entrants))).by_entrant()
    return [Standing(entrant, this, offers.get(entrant.pk)) for entrant in entrants]


def standings_of(entrants: set[Entrant]) -> dict[Entrant, Standing]:
    """Of any number of auctions."""
    by_auction = grouped(entrants, lambda entrant: entrant.auction, {entrant.auction for entrant in entrants})
    return {each.entrant: each for auction, own in by_auction.items() for each in standings(auction, own)}


def standing_of(entrant: Entrant) -> Standing:
    this = entrant.auction.open_round
    return Standing(entrant, this, entrant.offers.filter(round=this).last())


def closing_prices(auction: ForwardAuction) -> dict[str, Decimal]:
    return {told.area: each.end_price for each in auction.rounds.all() for told in each.outcome if told.has_concluded}


def clock_of(auction: ForwardAuction, entrants: Sequence[Entrant] = ()) -> Clock:
    rejections = Rejection.objects.filter(entrant__auction=auction).values_list("entrant", "bid")
    lots = [e.lot.with_retained(bid for entrant, bid in rejections if entrant == e.pk) for e in entrants]
    model = engine_model(auction, auction.zones(), auction.placements)
    if model.curve is None:
        model = replace(model, minimum_mw=Fraction(given(auction.requirement_mw)))
    return Clock(model, lots, closing_prices(auction), auction.lowest_price)


def job_under_way(auction: ForwardAuction) -> Job | None:
    """The one that will take the auction out of its present state."""
    if auction.state not in JOB_IN:
        return None
    own = Job.objects.filter(kind=JOB_IN[auction.state], arguments__auction=auction.pk)
    job: Job | None = own.unfinished().first()
    return job
