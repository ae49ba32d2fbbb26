"""What III.13.8.2 has the ISO file after an auction."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from django.db.models import Q, QuerySet

from auctions.base.models import AUCTION_STAFF
from auctions.base.services import State
from auctions.clock.lots import total
from auctions.forward.models import Entrant, ForwardAuction, Rejection
from auctions.forward.models.entrants import HAS_CLEARED, IS_RETAINED, PRORATION
from portal.accounts.models import User
from portal.numbers import ZERO, to_mw
from portal.paged import Paged
from portal.prepared import prepared
from qualification.delists.models import Bid
from qualification.entries.models import Entry


class FilingRow(NamedTuple):
    """No bid's price is among these: it stays confidential (III.13.8.1(c))."""

    zone: str
    resource: str
    name: str
    type: str
    status: str
    obligation_mw: Decimal
    retained_mw: Decimal
    reliability_reason: str


def may_read_filing(auction: ForwardAuction, user: User) -> bool:
    return auction.state == State.APPROVED or (auction.has_results and user.has_role(*AUCTION_STAFF))


@prepared
def _needed_bids(entries: Collection[int]) -> QuerySet[Bid, tuple[int, str]]:
    bids: QuerySet[Bid] = Bid.objects.filter(entry__in=entries, state=Bid.State.RETAINED, decisions__move="find_needed")
    return bids.order_by("-id", "decisions__id").values_list("entry", "decisions__reason")


def _findings_of_need(entrants: Collection[Entrant]) -> dict[int, list[str]]:
    """Why qualification retained a bid, by entry."""
    entries, reasons = [each.entry_id for each in entrants if each.stored_retained], defaultdict(list)
    for entry, reason in _needed_bids(entries) if entries else ():
        reasons[entry].append(reason)
    return reasons


@prepared
def _rejected_bids(entrants: Collection[int]) -> QuerySet[Rejection, tuple[int, str, str]]:
    return Rejection.objects.filter(entrant__in=entrants).values_list("entrant", "bid", "reason")


def _rejections(entrants: Mapping[int, Entrant]) -> dict[int, list[str]]:
    """Why the auction retained a bid, or did not prorate, by entrant."""
    reasons = defaultdict(list)
    for key, bid, reason in _rejected_bids(entrants.keys()):
        if bid in {PRORATION, *(block.bid for block in entrants[key].retained)}:
            reasons[key].append(reason)
    return reasons


def _row(entrant: Entrant, reasons: list[str]) -> FilingRow:
    entry, is_conditional = entrant.entry, entrant.entry.state == Entry.State.CONDITIONAL
    status = "Conditional Qualified New Resource" if is_conditional else "New" if entry.is_new else "Existing"
    about = (entrant.zone, entry.code, entry.name, entry.get_type_display(), status)
    return FilingRow(*about, entrant.obligation_mw or ZERO, to_mw(total(entrant.retained)), " ".join(reasons))


@prepared
def _entrants(keys: Sequence[int]) -> QuerySet[Entrant]:
    entrants: QuerySet[Entrant] = Entrant.objects.filter(pk__in=keys).select_related("entry")
    of_entry = (f"entry__{name}" for name in ("code", "name", "type", "state", "is_new"))
    return entrants.only("auction", "zone", "cleared_mw", "prorates_mw", "stored_retained", *of_entry).order_by()


def _rows(auction: ForwardAuction, keys: Sequence[int]) -> list[FilingRow]:
    entrants = {entrant.pk: entrant for entrant in _entrants(keys)}
    for entrant in entrants.values():
        entrant.auction = auction
    rejections, findings = _rejections(entrants), _findings_of_need(entrants.values())
    return [_row(entrants[key], rejections[key] + findings[entrants[key].entry_id]) for key in keys]


def _in_order(entrants: QuerySet[Entrant], auction: ForwardAuction) -> Paged[FilingRow]:
    """The period spares the join the entries of every other."""
    ordered = entrants.filter(entry__period=auction.period_id).order_by(
        "zone", "entry__code", "entry__name", "entry_id"
    )
    return Paged(ordered.values_list("pk", flat=True), partial(_rows, auction), entrants.count)


def filing(auction: ForwardAuction) -> Paged[FilingRow]:
    return _in_order(auction.entrants.filter(HAS_CLEARED), auction)


def kept_for_reliability(auction: ForwardAuction) -> Paged[FilingRow]:
    """At least the rows that have a reason of reliability."""
    prorated = Rejection.objects.filter(entrant__auction=auction, bid=PRORATION).values_list("entrant", flat=True)
    return _in_order(auction.entrants.filter(HAS_CLEARED, IS_RETAINED | Q(pk__in=list(prorated))), auction)
