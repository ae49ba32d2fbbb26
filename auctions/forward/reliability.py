"""De-list bids that are rejected for reliability (III.13.2.5.2.5)."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from django.db import transaction

from auctions.base.services import State, lock, require_reason, tell
from auctions.clock.lots import Block, Cause, Lot
from auctions.clock.supply import Clock, Supply
from auctions.forward.models import Entrant, ForwardAuction, Rejection
from auctions.forward.models.entrants import PRORATION
from auctions.forward.selectors import Standing, clock_of, standing_of
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Conflict, Refusal
from portal.web.templatetags import figures
from portal.workflow.audit import audit

BID_NAMES = {
    Cause.DYNAMIC: "Dynamic de-list bid",
    Cause.STATIC: "Static de-list bid",
    Cause.EXPORT: "Export bid",
    Cause.FOR_GOOD: "Permanent or retirement de-list bid",
    Cause.PROXY: "Proxy de-list bid",
}


def reviewable_bids(lot: Lot) -> dict[str, list[Block]]:
    """A proxy is not reviewed, and a bid that qualification retained needs no second review."""
    bids = defaultdict(list)
    for block in lot.blocks:
        if block.bid and block.cause != Cause.PROXY and not block.is_retained:
            bids[block.bid].append(block)
    return bids


def bid_in_words(blocks: Iterable[Block]) -> str:
    blocks = sorted(blocks, key=lambda block: -block.price)
    parts = ", and ".join(f"{figures.mw(block.mw)} MW at {figures.price(block.price)}" for block in blocks)
    return f"{BID_NAMES[blocks[0].cause]} of {parts}"


def rejectable(entrant: Entrant, now: datetime) -> dict[str, str]:
    return rejectable_as(standing_of(entrant), now)


def rejectable_as(standing: Standing, now: datetime) -> dict[str, str]:
    """What can be rejected now, by its key. A dynamic bid can once its round's time is up."""
    entrant, auction = standing.entrant, standing.entrant.auction
    if auction.state == State.RUNNING:
        is_final = standing.round and now > standing.round.deadline_for(entrant.company_id)
        bids = reviewable_bids(standing.lot if is_final else entrant.lot)
        choices = {key: bid_in_words(blocks) for key, blocks in bids.items()}
    else:
        is_open = auction.state == State.CLEARED and entrant.is_prorated
        choices = {PRORATION: "Proration at the price floor"} if is_open else {}
    rejected = {rejection.bid for rejection in entrant.rejections.all()}
    return {key: words for key, words in choices.items() if key not in rejected}


@transaction.atomic
def reject_bid(*, actor: User, entrant: Entrant, bid: str, reason: str, now: datetime) -> Rejection:
    actor.require_role(Role.AUCTION_MANAGER)
    require_reason(reason)
    auction = lock(entrant.auction, State.RUNNING, State.CLEARED)
    entrant = auction.entrants.get(pk=entrant.pk)
    if not (choices := rejectable(entrant, now)):
        raise Conflict(f"{entrant} has nothing that can be rejected now.")
    if bid not in choices:
        raise Refusal({"bid": f"Choose one of: {', '.join(choices)}."})
    rejection = entrant.rejections.create(bid=bid, reason=reason, at=now)
    audit(actor, f"Rejected for reliability: {entrant}, {choices[bid]}", record=auction, reason=reason, now=now)
    if bid == PRORATION:
        entrant.prorates_mw = False
        entrant.save()
        _notify(auction, rejection, "proration", now)
    elif auction.last_round and not auction.open_round:
        notify_rejections(auction, clock_of(auction, list(auction.entrants.all())), auction.last_round.end_price, now)
    return rejection


def _notify(auction: ForwardAuction, rejection: Rejection, what: str, now: datetime) -> None:
    rejection.notified_at = now
    rejection.save()
    subject = f"the {what} of {rejection.entrant} is rejected for reliability"
    tell(
        auction, [Role.BIDDER, Role.MAINTAINER], subject, now, rejection.reason, organisation=rejection.entrant.company
    )


def notify_rejections(auction: ForwardAuction, clock: Clock, price: Decimal, now: datetime) -> None:
    """Not before the clock has reached the bid, nor while a repowering stands in for its resource ((c))."""
    lots = {lot.name: lot for lot in Supply(clock, price).lots}
    for rejection in Rejection.objects.filter(entrant__auction=auction, notified_at=None):
        lot = rejection.entrant.lot
        blocks = reviewable_bids(lot)[rejection.bid]
        if lot.name in lots and not all(clock.is_offered(lot, block, price) for block in blocks):
            _notify(auction, rejection, "de-list bid", now)
