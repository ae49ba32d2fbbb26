"""What a round leaves to be done. It is stored, since finding it takes every entrant's lot."""

from collections.abc import Iterator
from typing import Any

from django.db import connection, transaction

from auctions.base.services import State, lock
from auctions.forward.models import ReachedBid, Round
from auctions.forward.reliability import reviewable_bids
from auctions.forward.selectors import Standing, standings


def _reached(standing: Standing, this: Round) -> Iterator[ReachedBid]:
    for bid, blocks in reviewable_bids(standing.lot).items():
        prices = (min(block.price, this.auction.starting_price) for block in blocks)
        if reached := [p for p in prices if this.end_price <= p and (p < this.start_price or this.number == 1)]:
            yield ReachedBid(round=this, entrant=standing.entrant, bid=bid, price=max(reached))


def draw_up_agenda(this: Round) -> None:
    everyone = standings(this.auction, this.auction.entrants.all())
    this.awaited.set(standing.entrant for standing in everyone if standing.is_missing)
    this.reached_bids.all().delete()
    ReachedBid.objects.bulk_create(bid for standing in everyone for bid in _reached(standing, this))


def note_offer(standing: Standing, this: Round) -> None:
    this.awaited.remove(standing.entrant)
    this.reached_bids.filter(entrant=standing.entrant).delete()
    ReachedBid.objects.bulk_create(_reached(standing, this))


@transaction.atomic
def redraw_agendas(**_: Any) -> None:
    """After each migration, for a round that an earlier release opened."""
    if ReachedBid._meta.db_table in connection.introspection.table_names():
        for this in Round.objects.filter(published_at=None, auction__state=State.RUNNING):
            lock(this.auction, State.RUNNING)
            draw_up_agenda(this)
