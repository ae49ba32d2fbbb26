"""What an approved auction means for settlement, beyond the ledger."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from auctions.forward.models import ForwardAuction
from auctions.forward.models.entrants import PRORATION
from qualification.delists.kinds import EXPORTS
from qualification.delists.models import Bid
from qualification.schedules.places import LOAD_ZONES


class Retained(NamedTuple):
    resource: str
    region: str
    mw: Decimal
    price: Decimal


class Exported(NamedTuple):
    resource: str
    interface_zone: str
    mw: Decimal


def retentions(auction: ForwardAuction) -> Iterator[Retained]:
    """Each is paid its own price, at the cost of its Load Zone's network load (III.13.2.5.2.5.1, III.13.2.7.3(b))."""
    for entrant in auction.entrants.with_details().prefetch_related("rejections"):
        code, location = entrant.entry.code, entrant.entry.location
        region = location.upper() if location in dict(LOAD_ZONES) else entrant.zone
        yield from (Retained(code, region, block.mw, block.price) for block in entrant.retained)
        if any(rejection.bid == PRORATION for rejection in entrant.rejections.all()):
            rest = (entrant.cleared_mw or 0) - sum(block.mw for block in entrant.retained) - entrant.lot.bound_mw
            yield from [Retained(code, region, rest, auction.lowest_price)] * (rest > 0)


def exports(auction: ForwardAuction) -> Iterator[Exported]:
    for bid in Bid.objects.filter(period=auction.period_id, kind__in=EXPORTS, cleared_mw__gt=0).with_details():
        zone = auction.period.schedule.market_zone(bid.interface, auction.period_id)
        yield Exported(bid.entry.code, str(zone), bid.cleared_mw)
