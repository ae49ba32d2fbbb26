"""What a company's bidders do."""

from collections.abc import Sequence
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db import transaction

from auctions.base.models import Auction
from auctions.base.services import State, lock, tell
from auctions.clock.lots import Pair
from auctions.clock.offers import Turn
from auctions.forward.agenda import note_offer
from auctions.forward.models import Entrant, ForwardAuction, Message, Offer, Round
from auctions.forward.models.entrants import PRORATION
from auctions.forward.rounds import numbered_round
from auctions.forward.selectors import Standing
from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.dates import show_time
from portal.errors import Conflict, Refusal
from portal.web.templatetags import figures
from portal.workflow.audit import audit
from portal.workflow.notices import notify
from portal.workflow.services import DOUBLE_CLICK

MECHANICS = "III.13.2.3.2(g)"


def bids_for(user: User, entrant: Entrant) -> bool:
    return user.has_role(Role.BIDDER) and user.organisation_id == entrant.company_id


def _lock_own(actor: User, entrant: Entrant, *states: str) -> Entrant:
    if not bids_for(actor, entrant):
        raise PermissionDenied("Only a bidder of the resource's own company can do this.")
    own: Entrant = lock(entrant.auction, *states).entrants.get(pk=entrant.pk)
    return own


def why_no_offer(standing: Standing, now: datetime) -> str:
    """Empty if the entrant can make one now."""
    this, turn, entrant = standing.round, standing.turn, standing.entrant
    if this is None:
        return "No round is open."
    if now < this.opens_at:
        return f"{this} does not open until {show_time(this.opens_at)} ({MECHANICS})."
    if now > (deadline := this.deadline_for(entrant.company_id)):
        return f"{this} closed at {show_time(deadline)} ({MECHANICS})."
    if turn is None:
        return f"The auction has concluded in {entrant.lot.area} (III.13.2.3.3)."
    if turn.highest_price < turn.end:
        threshold = f"the Dynamic De-List Bid Threshold of {figures.price(turn.threshold)}"
        return f"It stays in by itself until the price is below {threshold} ({turn.section})."
    return "" if turn.may_offer else f"It has no capacity left that an offer could withdraw ({turn.section})."


def _require_valid(turn: Turn, pairs: Sequence[Pair]) -> None:
    if any(min(pair) < 0 for pair in pairs):
        raise Refusal({"pairs": "No price or quantity can be negative."})
    if faults := [f"{fault} ({turn.section})." for fault in turn.faults(pairs)]:
        raise Refusal({"pairs": faults})


@transaction.atomic
def submit_offer(*, actor: User, entrant: Entrant, round: int, pairs: Sequence[Pair] | None, now: datetime) -> Offer:
    """It takes the place of any earlier offer in the round. With no pairs, it keeps in all that it may."""
    entrant = _lock_own(actor, entrant, *State.values)
    this: Round = numbered_round(entrant.auction, round)
    standing = Standing(entrant, this, entrant.offers.filter(round=this).last())
    if (why := why_no_offer(standing, now)) or standing.turn is None:
        raise Refusal(why)
    pairs = standing.turn.staying if pairs is None else sorted(pairs, reverse=True)
    _require_valid(standing.turn, pairs)
    if standing.offer and standing.offer.pairs == pairs:
        return standing.offer
    offer: Offer = this.offers.create(entrant=entrant, stored_pairs=pairs, by=actor, at=now)
    note_offer(Standing(entrant, this, offer), this)
    audit(actor, f"Sent offer {offer.receipt} for {entrant}", record=entrant.auction, now=now)
    colleagues = User.objects.with_role(Role.BIDDER).filter(organisation=entrant.company_id).exclude(pk=actor.pk)
    subject = f"{entrant}: {actor} sent an offer in round {round}, receipt {offer.receipt}"
    notify(colleagues, subject=subject, url=entrant.get_absolute_url(), now=now)
    return offer


def may_elect_proration(entrant: Entrant) -> bool:
    is_held_back = entrant.retained or entrant.rejections.filter(bid=PRORATION).exists()
    return entrant.auction.state == State.CLEARED and entrant.is_prorated and not is_held_back


@transaction.atomic
def elect_proration(*, actor: User, entrant: Entrant, prorates_mw: bool, now: datetime) -> None:
    entrant = _lock_own(actor, entrant, State.CLEARED)
    if not may_elect_proration(entrant):
        raise Conflict(f"{entrant} has no proration to elect (III.13.2.7.3(b)).")
    entrant.prorates_mw = prorates_mw
    entrant.save()
    audit(actor, f"Prorated the {'MW' if prorates_mw else 'price'} of {entrant}", record=entrant.auction, now=now)


def may_write(user: User, auction: ForwardAuction) -> bool:
    is_bidder = user.has_role(Role.BIDDER) and auction.entrants.filter(company=user.organisation_id).exists()
    return is_bidder or user.has_role(Role.AUCTION_MANAGER)


@transaction.atomic
def send_message(
    *, actor: User, auction: ForwardAuction, text: str, now: datetime, company: Organisation | None = None
) -> Message:
    """From the auction manager to one company or all, or from a bidder to the auction manager."""
    if not may_write(actor, auction):
        raise PermissionDenied("Only the auction manager and this auction's bidders can send messages.")
    auction, is_staff = lock(auction, State.RUNNING, Auction.State.CLEARED), actor.organisation.is_iso
    if not is_staff and company not in (None, actor.organisation):
        raise Refusal({"company": "A bidder's message goes to the auction manager alone."})
    if company and company.pk not in auction.companies():
        raise Refusal({"company": f"{company} has no resource in this auction."})
    company = company if is_staff else actor.organisation
    sent: Message | None = auction.messages.filter(by=actor, company=company, text=text).first()
    if sent and now - sent.at < DOUBLE_CLICK:
        return sent
    if is_staff:
        readers = [company.pk] if company else auction.companies()
        tell(auction, [Role.BIDDER], "message from the auction manager", now, text, organisation__in=readers)
    else:
        tell(auction, [Role.AUCTION_MANAGER], f"message from {company}", now, text)
    message: Message = auction.messages.create(company=company, by=actor, at=now, text=text)
    return message
