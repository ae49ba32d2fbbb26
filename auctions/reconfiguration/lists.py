from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables

from auctions.base.models import Auction
from auctions.clearing.auction import Side
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import Capacity, Reconfiguration
from portal.web.exports import is_export
from portal.web.filters import SearchFilter
from portal.web.tables import WIDE_ONLY, LinkColumn, Shown, StateColumn
from portal.web.templatetags import figures

_NUMBER = {"empty_values": (), "orderable": False, "attrs": {"cell": {"class": "number"}}}


class ReconfigurationFilter(django_filters.FilterSet):
    period = django_filters.CharFilter("period_id", label="Period")
    kind = django_filters.ChoiceFilter(choices=Reconfiguration.Kind.choices, label="Kind")
    state = django_filters.ChoiceFilter(choices=Auction.State.choices, label="State")


class ReconfigurationTable(tables.Table):
    auction = LinkColumn("Auction", order_by="closes_at")
    state = StateColumn()
    opens_at = Shown(figures.eastern, "Opens")
    closes_at = Shown(figures.eastern, "Deadline")


class CapacityFilter(django_filters.FilterSet):
    q = SearchFilter("resource__name", "resource__code", "resource__participant__name", label="Resource or company")


class CapacityApiFilter(CapacityFilter):
    auction = django_filters.NumberFilter("auction_id", max_value=2**31)


class CapacityTable(tables.Table):
    capacity = LinkColumn("Resource", order_by="resource__name")
    company = tables.Column("Lead participant", accessor="resource__participant__name", attrs=WIDE_ONLY)
    zone = tables.Column("Zone", accessor="resource__zone__name", attrs=WIDE_ONLY)
    may_offer = tables.Column("May offer (MW)", **_NUMBER)
    may_bid = tables.Column("May bid (MW)", **_NUMBER)
    shortfall = tables.Column("Shortfall (MW)", **_NUMBER)

    def __init__(self, *args: Any, auction: Reconfiguration, **kwargs: Any) -> None:
        is_third = auction.kind == Reconfiguration.Kind.THIRD
        super().__init__(*args, exclude=() if is_third else ("shortfall",), **kwargs)
        self.auction = auction

    @cached_property
    def limits(self) -> Limits:
        return Limits(self.auction, None if is_export(self.request) else (row.record for row in self.paginated_rows))

    def render_may_offer(self, record: Capacity) -> str:
        return figures.mw(self.limits.of(record, Side.SUPPLY).mw)

    def render_may_bid(self, record: Capacity) -> str:
        return figures.mw(self.limits.of(record, Side.DEMAND).mw)

    def render_shortfall(self, record: Capacity) -> str:
        mw = self.limits.shortfall(record).mw
        return figures.badge(figures.mw(mw), "bad") if mw else "—"
