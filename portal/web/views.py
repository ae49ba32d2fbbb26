"""The few shapes of page that every app uses."""

from datetime import datetime
from functools import cached_property
from typing import Any, Generic, TypeVar

from django import forms
from django.contrib import messages
from django.core import paginator
from django.core.exceptions import ValidationError
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views import View
from django.views.generic import FormView, TemplateView
from django_filters.views import FilterView
from django_tables2 import SingleTableMixin

from portal.dates import Month
from portal.errors import Conflict
from portal.market.models import Window
from portal.prepared import prepared
from portal.web.access import Signed
from portal.web.blocks import Panel
from portal.web.exports import Exports, Rows, panel_rows, table_rows
from portal.web.forms import show_refusal
from portal.web.paging import Records, TablePaginator
from portal.web.registry import todos_for
from portal.workflow.models import Notice

Record = TypeVar("Record", bound=Model)


def month_or_404(text: str) -> Month:
    try:
        return Month(text)
    except ValueError as error:
        raise Http404 from error


def page_of(rows: Any, request: HttpRequest, size: int = 200) -> "paginator.Page[Any]":
    """For rows that are not a `ListPage`'s table. A form that ticks them takes only so many."""
    return paginator.Paginator(rows, size).get_page(request.GET.get("page"))


class Page(Signed, View):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.roles is not None:
            self.user.require_role(*self.roles)
        return super().dispatch(request, *args, **kwargs)


class RecordPage(Page, Generic[Record]):
    """A page about one record. One that the user may not see is a 404."""

    queryset: Any

    @cached_property
    def record(self) -> Record:
        record: Record = get_object_or_404(self.queryset.all().visible_to(self.user), pk=self.kwargs["pk"])
        return record

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        _ = self.record
        return super().dispatch(request, *args, **kwargs)


class DetailPage(RecordPage[Record], TemplateView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(record=self.record, **kwargs)


class TablePage(SingleTableMixin, Exports, Page):
    """A table that sorts, pages and exports."""

    table_pagination = {"per_page": 50, "paginator_class": TablePaginator}

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        query = request.GET.copy()
        query.pop("per_page", None)  # django-tables2 would obey any number
        request.GET = query  # type: ignore[assignment]
        super().setup(request, *args, **kwargs)

    def get_table_data(self) -> Any:
        rows = super().get_table_data()
        return Records(rows) if isinstance(rows, QuerySet) else rows

    def exported(self, context: dict[str, Any]) -> Rows:
        return table_rows(context["table"])


class ListPage(TablePage, FilterView):
    """Filters stored records. Templates read `title`, `intro`, `empty` and `actions` from the view."""

    template_name = "web/list.html"
    title: str
    intro = ""
    empty: str
    # Whether the portal's own search looks here.
    is_searched = True
    # For the search: the fixed words of its records' names, where the title and their kinds lack them.
    name_words = ""

    def get_queryset(self) -> QuerySet[Any]:
        visible: QuerySet[Any] = self.queryset.all().visible_to(self.user)
        return visible

    def actions(self) -> list[tuple[str, str]]:
        """The labels and URLs of the buttons beside the title."""
        return []


class FormPage(Page, FormView[Any]):
    """Hands a valid form to a service. A refusal comes back on the form, with the input kept."""

    template_name = "web/form.html"
    submit_label = "Save"

    def back(self) -> tuple[str, str] | None:
        """The label and URL of the way out."""
        record: Any = getattr(self, "record", None)
        return (str(record), record.get_absolute_url()) if hasattr(record, "get_absolute_url") else None

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        raise NotImplementedError

    def form_valid(self, form: forms.BaseForm) -> HttpResponse:
        try:
            return self.perform(form.cleaned_data)
        except ValidationError as refusal:
            show_refusal(form, refusal)
            if isinstance(refusal, Conflict):
                # Now that they have been told, sending the form again is deliberate.
                form.data = resent = self.request.POST.copy()
                for name in {"version", "request_key"} & form.fields.keys():
                    resent[name] = str(form.get_initial_for_field(form.fields[name], name))
            return self.form_invalid(form)

    def done(self, message: str, to: Any) -> HttpResponse:
        messages.success(self.request, message)
        return redirect(to)


class ConfirmPage(FormPage):
    """Asks before an action that takes no input."""

    form_class = forms.Form


@prepared
def _coming_windows(now: datetime) -> QuerySet[Window]:
    coming: QuerySet[Window] = Window.objects.not_closed_at(now)
    return coming[:6]


class HomePage(Page, TemplateView):
    template_name = "web/home.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        todos = todos_for(self.user, self.now, is_brief=True)
        return super().get_context_data(
            duties=[todo for todo in todos if not todo.is_optional],
            chances=[todo for todo in todos if todo.is_optional],
            windows=_coming_windows(self.now),
            notices=Notice.objects.visible_to(self.user)[:5],
            now=self.now,
        )


class PanelsPage(Exports, Page, TemplateView):
    """A page to read. Its template takes `title`, `intro` and these from the view."""

    template_name = "web/panels.html"
    offers_export = False

    def back(self) -> tuple[str, str] | None:
        return None

    def actions(self) -> list[tuple[str, str]]:
        return []

    def notes(self) -> list[str]:
        return []

    def panels(self) -> list[Panel]:
        raise NotImplementedError

    def exported(self, context: dict[str, Any]) -> Rows:
        return panel_rows(self.panels())
