from decimal import Decimal
from functools import cache
from typing import Any

import django_filters
import django_tables2 as tables

from auctions.base.models import Auction
from auctions.forward.models import Entrant, Round
from auctions.forward.panels import pairs_in_words
from auctions.forward.selectors import Standing
from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, Figure, LinkColumn, Shown, StateColumn
from portal.web.templatetags import figures


class AuctionFilter(django_filters.FilterSet):
    period = django_filters.CharFilter("period_id", label="Period")
    state = django_filters.ChoiceFilter(choices=Auction.State.choices, label="State")


class AuctionTable(tables.Table):
    auction = LinkColumn("Auction", order_by="period_id")
    state = StateColumn()
    created_at = Shown(figures.eastern, "Set up")
    cleared_at = Shown(figures.eastern, "Cleared")


class EntrantFilter(django_filters.FilterSet):
    q = SearchFilter("entry__name", "entry__code", "company__name", "zone", label="Resource, company or zone")


class EntrantApiFilter(EntrantFilter):
    auction = django_filters.NumberFilter("auction_id", max_value=2**31)


class EntrantTable(tables.Table):
    entrant = LinkColumn("Resource", order_by="entry__name")
    company = tables.Column("Lead participant", accessor="company__name", attrs=WIDE_ONLY)
    zone = tables.Column("Zone", attrs=WIDE_ONLY)
    qualified_mw = Figure(figures.mw, "Qualified (MW)")
    offered_mw = tables.Column("Still in (MW)", empty_values=(), orderable=False, attrs={"cell": {"class": "number"}})
    offer = tables.Column("This round", empty_values=(), orderable=False)

    def __init__(self, *args: Any, open_round: Round | None, **kwargs: Any) -> None:
        """In a round, each entrant must come with its `offers_sent` in it."""
        super().__init__(*args, **kwargs)
        self._round = open_round
        self.standing = cache(self._standing)

    def _standing(self, entrant: Any) -> Standing:
        return Standing(entrant, self._round, entrant.offers_sent[-1] if self._round and entrant.offers_sent else None)

    def value_offered_mw(self, record: Entrant) -> Decimal | None:
        return self.standing(record).offered_mw

    def render_offered_mw(self, record: Entrant) -> str:
        return "—" if (mw := self.value_offered_mw(record)) is None else figures.mw(mw)

    def render_offer(self, record: Entrant) -> str:
        standing = self.standing(record)
        if standing.offer:
            return pairs_in_words(standing.offer.pairs)
        if standing.is_missing:
            return figures.badge("Offer missing", "bad")
        return "May de-list" if standing.may_offer else "—"
