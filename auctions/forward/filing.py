"""What III.13.8.2 has the ISO file after an auction."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from auctions.base.models import AUCTION_STAFF
from auctions.base.services import State
from auctions.clock.lots import total
from auctions.forward.models import Entrant, ForwardAuction, Rejection
from auctions.forward.models.entrants import PRORATION
from portal.accounts.models import User
from portal.numbers import ZERO, to_mw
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


def _findings_of_need(entrants: Collection[Entrant]) -> dict[int, list[str]]:
    """Why qualification retained a bid, by entry."""
    entries, reasons = [each.entry_id for each in entrants if each.stored_retained], defaultdict(list)
    bids = Bid.objects.filter(entry__in=entries, state=Bid.State.RETAINED, decisions__move="find_needed")
    for entry, reason in bids.order_by("-id", "decisions__id").values_list("entry", "decisions__reason"):
        reasons[entry].append(reason)
    return reasons


def _row(entrant: Entrant, findings: list[str]) -> FilingRow:
    entry, is_conditional = entrant.entry, entrant.entry.state == Entry.State.CONDITIONAL
    status = "Conditional Qualified New Resource" if is_conditional else "New" if entry.is_new else "Existing"
    rejected = {PRORATION, *(block.bid for block in entrant.retained)}
    reasons = [*(each.reason for each in entrant.rejections.all() if each.bid in rejected), *findings]
    about = (entrant.zone, entry.code, entry.name, entry.get_type_display(), status)
    return FilingRow(*about, entrant.obligation_mw or ZERO, to_mw(total(entrant.retained)), " ".join(reasons))


class Filing:
    """Its rows, of which a slice reads no more than it gives."""

    def __init__(self, entrants: QuerySet[Entrant]) -> None:
        self._entrants = entrants

    def __len__(self) -> int:
        return self._entrants.count()

    def __iter__(self) -> Iterator[FilingRow]:
        return iter(self[:])

    def __getitem__(self, wanted: slice) -> list[FilingRow]:
        in_order = self._entrants.order_by("zone", "entry__code", "entry__name", "pk")
        keys = in_order.values("pk")[wanted]  # whole rows are slow to sort
        whole = in_order.filter(pk__in=keys).select_related("entry").defer("stored_lot")
        entrants = list(whole.prefetch_related("rejections"))
        findings = _findings_of_need(entrants)
        return [_row(entrant, findings[entrant.entry_id]) for entrant in entrants]

    def with_reasons(self) -> "Filing":
        """At least the rows that have a reason of reliability."""
        is_prorated = Exists(Rejection.objects.filter(entrant=OuterRef("pk"), bid=PRORATION))
        return Filing(self._entrants.filter(~Q(stored_retained=[]) | is_prorated))


def filing(auction: ForwardAuction) -> Filing:
    return Filing(auction.entrants.filter(cleared_mw__gt=0))
