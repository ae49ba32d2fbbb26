from functools import cached_property
from typing import Any

from django.core import paginator
from django.db.models import Case, QuerySet, When
from django.urls import reverse

from auctions.base.services import State
from auctions.reconfiguration import lists, panels
from auctions.reconfiguration.models import Capacity, Order, Reconfiguration
from auctions.reconfiguration.orders import timing_check
from auctions.reconfiguration.scheduling import TRADERS, timing_notes
from auctions.reconfiguration.uploads import exported_orders
from portal.accounts.roles import Role
from portal.web.blocks import Panel
from portal.web.exports import Rows
from portal.web.views import ListPage, PanelsPage, RecordPage, page_of

ORDERS_A_PAGE = 100


class AuctionList(ListPage):
    queryset = Reconfiguration.objects.all()
    table_class = lists.ReconfigurationTable
    filterset_class = lists.ReconfigurationFilter
    title = "Reconfiguration auctions"
    intro = "Resources take on obligations with supply offers, and shed them with demand bids (III.13.4)."
    empty = "There is none yet. A period's are scheduled when its Forward Capacity Auction is approved."

    def get_queryset(self) -> QuerySet[Any]:
        is_over = Case(When(state__in=Reconfiguration.UNFINISHED, then=0), default=1)
        return super().get_queryset().order_by(is_over, "closes_at")

    def actions(self) -> list[tuple[str, str]]:
        schedule = ("Schedule a period's auctions", reverse("reconfiguration:schedule"))
        return [schedule] * self.user.has_role(Role.AUCTION_MANAGER)


class Overview(RecordPage[Reconfiguration], PanelsPage):
    queryset = Reconfiguration.objects.select_related("period").prefetch_related(
        "period__zones", "zone_limits", "transfer_limits", "curve_points"
    )

    @cached_property
    def page(self) -> "paginator.Page[Order]":
        return page_of(panels.listed_orders(self.record, self.user), self.request, ORDERS_A_PAGE)

    @property
    def offers_export(self) -> bool:  # type: ignore[override]
        return self.page.paginator.count > 0 and not self.page.has_other_pages()  # the pager offers it too

    def exported(self, context: dict[str, Any]) -> Rows:
        return exported_orders(self.record, self.user)

    def title(self) -> str:
        return str(self.record)

    def back(self) -> tuple[str, str]:
        return "Reconfiguration auctions", reverse("reconfiguration:list")

    def intro(self) -> str:
        return panels.status_of(self.record, self.now)

    def notes(self) -> list[str]:
        return list(timing_notes(self.record))

    def actions(self) -> list[tuple[str, str]]:
        auction, user = self.record, self.user
        manages = user.has_role(Role.AUCTION_MANAGER) and auction.state in auction.UNFINISHED
        has_resources, is_cleared = auction.capacities.all().visible_to(user).exists(), auction.state == State.CLEARED
        may_send = has_resources and user.has_role(*TRADERS) and timing_check(auction, self.now).passed
        offered = {
            "approve": ("Approve the results", is_cleared and user.has_role(Role.REVIEWER)),
            "clear": ("Clear again" if is_cleared else "Clear the auction", manages and self.now > auction.closes_at),
            "capacities": ("Make offers and bids" if may_send else "Resources and limits", has_resources),
            "upload": ("Upload a file", may_send),
            "terms": ("Change the terms", manages and self.now <= auction.closes_at),
            "cancel": ("Cancel", manages),
        }
        return [
            (label, reverse(f"reconfiguration:{name}", args=[auction.pk]))
            for name, (label, is_offered) in offered.items()
            if is_offered
        ]

    def panels(self) -> list[Panel]:
        return list(panels.auction_panels(self.record, self.user, list(self.page)))


class CapacityList(RecordPage[Reconfiguration], ListPage):
    queryset = Reconfiguration.objects.all()
    table_class = lists.CapacityTable
    filterset_class = lists.CapacityFilter
    title = "Resources and limits"
    intro = "Open a resource to make or read its offers and bids. The limits follow its obligation as that changes."
    empty = "You have no resource whose limits have been notified."

    def get_queryset(self) -> QuerySet[Capacity]:
        capacities: QuerySet[Capacity] = self.record.capacities.all().visible_to(self.user).with_details()
        return capacities.filter(resource__period=self.record.period_id)  # so that the join reads no other period's

    def get_table_kwargs(self) -> dict[str, Any]:
        return {"auction": self.record}
