from functools import cached_property
from io import BytesIO
from itertools import groupby
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core import paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.views.generic import TemplateView

from portal.accounts.roles import Role
from portal.web.blocks import Grid, Panel, stored_grids
from portal.web.downloads import attachment
from portal.web.exports import Rows, panel_rows
from portal.web.templatetags import figures
from portal.web.views import FormPage, PanelsPage, RecordPage, TablePage, page_of
from qualification.postings import forms, services
from qualification.postings.models import Posting
from qualification.postings.search import SEARCHERS, Search
from qualification.postings.tables import confidential_filings, longest_filing
from qualification.schedules.models import Schedule
from qualification.schedules.selectors import scheduled_periods

public = method_decorator(login_not_required, name="dispatch")
FILING_ROWS = 50


@public
class PostingList(PanelsPage):
    title = "Public postings"
    intro = "What the tariff makes public about each period's bids and qualified resources (III.13.1.8, III.13.8.1)."
    offers_export = True

    def exported(self, context: dict[str, Any]) -> Rows:
        yield ["Period", "Posting", "Published"]
        yield from ([each.period_id, each.get_kind_display(), each.published_at] for each in self._postings())

    def _postings(self) -> QuerySet[Posting]:
        return Posting.objects.defer("grids").order_by("-period_id", "-id")

    def _has_role(self, *roles: Role) -> bool:
        return self.request.user.is_authenticated and self.user.has_role(*roles)

    def actions(self) -> list[tuple[str, str]]:
        return [("Publish now", reverse("postings:publish"))] if self._has_role(*services.PUBLISHERS) else []

    def panels(self) -> list[Panel]:
        panels = [
            Panel(
                period,
                links=[(f"{p.get_kind_display()}, {figures.day(p.published_at)}", p.get_absolute_url()) for p in own],
            )
            for period, own in groupby(self._postings(), key=lambda posting: posting.period_id)
        ] or [Panel("None yet", "The first comes three Business Days after the Existing Capacity Retirement Deadline.")]
        if self._has_role(*services.FILING_READERS):
            links = [
                (f"Filings for {period}", reverse("postings:filings", args=[period.pk]))
                for period in scheduled_periods()
            ]
            panels.append(Panel("Confidential filings", "Only ISO staff see these.", links=links))
        return panels


class GridsPage(PanelsPage):
    """`?format=csv` gives the same tables as a zip."""

    def grids(self) -> list[Grid]:
        raise NotImplementedError

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.GET.get("format") == "csv":
            return attachment(BytesIO(services.grids_zip(self.grids())), "tables.zip")
        return super().get(request, *args, **kwargs)

    def back(self) -> tuple[str, str]:
        return "Public postings", reverse("postings:list")

    def actions(self) -> list[tuple[str, str]]:
        return [("Download as CSV", "?format=csv")]

    def shown_grids(self) -> list[Grid]:
        return self.grids()

    def panels(self) -> list[Panel]:
        return [Panel(grid.title, grids=[grid]) for grid in self.shown_grids()]

    def exported(self, context: dict[str, Any]) -> Rows:
        return panel_rows(Panel(grid.title, grids=[grid]) for grid in self.grids())


@public
class PostingPage(GridsPage):
    @cached_property
    def posting(self) -> Posting:
        return get_object_or_404(Posting, pk=self.kwargs["pk"])

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.title, self.intro = str(self.posting), f"Published {figures.eastern(self.posting.published_at)}."
        return super().dispatch(request, *args, **kwargs)

    def notes(self) -> list[str]:
        later = Posting.objects.filter(period=self.posting.period_id, kind=self.posting.kind, pk__gt=self.posting.pk)
        return ["A later posting has taken the place of this one."] if later.exists() else []

    def grids(self) -> list[Grid]:
        return stored_grids(self.posting.grids)


class FilingsPage(RecordPage[Schedule], GridsPage):
    roles = services.FILING_READERS
    queryset = Schedule.objects.select_related("period")
    intro = "The tables that go to the Commission in confidence, as the records stand now."

    def title(self) -> str:
        return f"Confidential filings for {self.record.pk}"

    def grids(self) -> list[Grid]:
        return confidential_filings(self.record.period)

    @cached_property
    def page(self) -> "paginator.Page[int]":
        return page_of(range(longest_filing(self.record.period)), self.request, FILING_ROWS)

    def shown_grids(self) -> list[Grid]:
        rows: Any = self.page.object_list
        grids = confidential_filings(self.record.period, slice(rows.start, rows.stop))
        return [grid for grid in grids if grid.rows or not self.page.has_previous()]

    def notes(self) -> list[str]:
        in_parts = f"Each page has up to {FILING_ROWS} rows of every table. The download has them all."
        return [in_parts] if self.page.has_other_pages() else []


class PublishPage(FormPage):
    roles = services.PUBLISHERS
    form_class = forms.PublishForm
    title = submit_label = "Publish now"
    intro = "Each is published on its last day. Publish early, or again after a correction. It cannot be taken back."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.done("It is public.", services.publish(actor=self.user, now=self.now, **data))


class SearchPage(TablePage, TemplateView):
    roles = SEARCHERS
    template_name = "postings/search.html"
    table_class = forms.FoundTable

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = forms.SearchForm(self.request.GET)
        search = Search(self.user, **form.cleaned_data) if form.is_valid() else None
        self.table_data = search.results() if search else []
        return super().get_context_data(filters=form, is_cut_short=search and search.is_cut_short)
