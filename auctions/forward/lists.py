import django_filters
import django_tables2 as tables

from auctions.base.models import Auction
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


class StandingTable(tables.Table):
    entrant = tables.Column("Resource", linkify=True, order_by="entrant__entry__name")
    company = tables.Column("Lead participant", accessor="entrant__company__name", attrs=WIDE_ONLY)
    zone = tables.Column("Zone", accessor="entrant__zone", attrs=WIDE_ONLY)
    qualified_mw = Figure(figures.mw, "Qualified (MW)", accessor="entrant__qualified_mw")
    offered_mw = Figure(figures.mw, "Still in (MW)")
    offer = tables.Column("This round", empty_values=(), orderable=False)

    def render_offer(self, record: Standing) -> str:
        if record.offer:
            return pairs_in_words(record.offer.pairs)
        if record.is_missing:
            return figures.badge("Offer missing", "bad")
        return "May de-list" if record.may_offer else "—"
