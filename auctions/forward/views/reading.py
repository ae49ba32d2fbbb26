from functools import cached_property
from io import BytesIO
from typing import Any

from django.core import paginator
from django.db.models import Case, Prefetch, QuerySet, When
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from auctions.base.services import State
from auctions.forward import lists, panels, results
from auctions.forward.confirmations import confirmation_pdf
from auctions.forward.filing import FilingRow, filing, may_read_filing
from auctions.forward.models import Entrant, ForwardAuction, Offer
from auctions.forward.status import Status
from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.tables.writer import rows_csv
from portal.web.blocks import Panel, panels_from
from portal.web.downloads import attachment
from portal.web.exports import Rows, panel_rows
from portal.web.views import ListPage, PanelsPage, RecordPage, page_of


class AuctionPage(RecordPage[ForwardAuction]):
    queryset = ForwardAuction.objects.all()

    @cached_property
    def status(self) -> Status:
        return Status(self.record, self.user, self.now)

    def url(self, name: str, *more: object) -> str:
        return reverse(f"forward:{name}", args=[self.record.pk, *more])

    def back(self) -> tuple[str, str]:
        return str(self.record), self.record.get_absolute_url()

    def approval(self) -> list[tuple[str, str]]:
        may_approve = self.record.state == State.CLEARED and self.user.has_role(Role.REVIEWER)
        return [("Approve the results", self.url("approve"))] * (may_approve and not self.status.job)


FILING_ROWS = 50


class AuctionList(ListPage):
    queryset = ForwardAuction.objects.all()
    table_class = lists.AuctionTable
    filterset_class = lists.AuctionFilter
    title = "Forward Capacity Auctions"
    intro = "The price falls round by round, and capacity leaves, until supply meets demand (III.13.2)."
    empty = "There is none yet. The auction manager sets one up for a period that has a qualification schedule."

    def actions(self) -> list[tuple[str, str]]:
        return [("Set up an auction", reverse("forward:create"))] * self.user.has_role(Role.AUCTION_MANAGER)


class Overview(AuctionPage, PanelsPage):
    template_name = "forward/auction.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        is_unchanged = "HX-Request" in request.headers and request.GET.get("seen") == self.status.key
        return HttpResponse(status=204) if is_unchanged else super().get(request, *args, **kwargs)

    def _steps(self) -> list[tuple[str, str]]:
        auction, this = self.record, self.status.round
        if self.status.job:
            return []
        if auction.state == State.PLANNED:
            return [("Start the auction", self.url("start")), ("Change the terms", self.url("terms"))]
        if this:
            close, extend = (self.url(name, this.number) for name in ("close", "extend"))
            return [*[(f"Close round {this.number}", close)] * (not self.status.is_early), ("Give more time", extend)]
        return [(f"Open round {auction.rounds.count() + 1}", self.url("open"))] * (auction.state == State.RUNNING)

    def actions(self) -> list[tuple[str, str]]:
        auction, is_manager = self.record, self.user.has_role(Role.AUCTION_MANAGER)
        has_resources = auction.entrants.all().visible_to(self.user).exists()
        resources = "Resources and offers" if self.user.organisation.is_iso else "Your resources"
        job = self.status.job
        is_held = job and job.state == job.State.RUNNING
        return [
            *([("See its progress", job.get_absolute_url())] if job and job.started_by_id == self.user.pk else ()),
            *(self._steps() if is_manager else ()),
            *[("Results", self.url("results"))] * auction.has_results,
            *self.approval(),
            *[(resources, self.url("entrants")), ("Messages", self.url("messages"))] * has_resources,
            *[("Cancel", self.url("cancel"))] * (is_manager and auction.state in auction.UNFINISHED and not is_held),
        ]

    def panels(self) -> list[Panel]:
        auction = self.record
        sent = auction.rounds.filter(offers__entrant__company=self.user.organisation_id).distinct()
        links = [(f"{this} (PDF)", self.url("confirmation", this.number)) for this in sent]
        found = [
            *panels_from(panels.AUCTION_PANELS, auction, self.user, self.now),
            Panel("Confirmations to keep", links=links) if links else None,
            panels.rounds_panel(auction),
            panels.terms_panel(auction),
        ]
        return [panel for panel in found if panel]

    def latest_message(self) -> Any:
        is_running = self.record.state == State.RUNNING
        return self.record.messages.all().visible_to(self.user).first() if is_running else None


class EntrantList(AuctionPage, ListPage):
    queryset = ForwardAuction.objects.prefetch_related("rounds")
    table_class = lists.EntrantTable
    filterset_class = lists.EntrantFilter
    title = "Resources and offers"
    intro = "Existing capacity stays in unless it de-lists. A new project needs an offer in every round."
    empty = "You have no resource in this auction."

    def get_queryset(self) -> QuerySet[Entrant]:
        entrants: QuerySet[Entrant] = self.record.entrants.all().visible_to(self.user).with_details()
        if (this := self.status.round) is None:
            return entrants
        awaited_first = Case(When(pk__in=this.awaited.order_by().values("pk"), then=0), default=1)
        sent = Prefetch("offers", Offer.objects.filter(round=this), to_attr="offers_sent")
        return entrants.prefetch_related(sent).order_by(awaited_first, *Entrant._meta.ordering or ())

    def get_table_kwargs(self) -> dict[str, Any]:
        return {"open_round": self.status.round}


class ResultsPage(AuctionPage, PanelsPage):
    title = "Results"

    @cached_property
    def page(self) -> "paginator.Page[int]":
        length = len(filing(self.record)) if may_read_filing(self.record, self.user) else 0
        return page_of(range(length), self.request, FILING_ROWS)

    def notes(self) -> list[str]:
        if not self.record.has_results:
            return ["The auction has not concluded."]
        is_final = self.record.state == State.APPROVED
        return [] if is_final else [self.status.text]

    def actions(self) -> list[tuple[str, str]]:
        return [
            *self.approval(),
            *[("Download the filing (CSV)", self.url("filing"))] * may_read_filing(self.record, self.user),
        ]

    def panels(self) -> list[Panel]:
        rows = slice(max(self.page.start_index() - 1, 0), self.page.end_index())
        return list(results.results_panels(self.record, self.user, rows)) if self.record.has_results else []

    def exported(self, context: dict[str, Any]) -> Rows:
        whole = results.results_panels(self.record, self.user, slice(None))
        return panel_rows(whole if self.record.has_results else [])


class FilingDownload(AuctionPage):
    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        if not may_read_filing(self.record, self.user):
            raise Http404
        text = rows_csv(FilingRow._fields, filing(self.record))
        return attachment(BytesIO(text.encode()), f"auction-results-{self.record.period_id}.csv")


class ConfirmationDownload(AuctionPage):
    roles = PARTICIPANT_ROLES

    def get(self, request: HttpRequest, pk: int, number: int) -> HttpResponseBase:
        this = get_object_or_404(self.record.rounds, number=number)
        return attachment(BytesIO(confirmation_pdf(this, self.user, self.now)), f"auction-{pk}-round-{number}.pdf")
