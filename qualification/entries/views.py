from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse

from portal.accounts.roles import QUALIFICATION_READERS
from portal.web.blocks import Panel
from portal.web.views import FormPage, ListPage, PanelsPage, RecordPage
from qualification.entries import lists
from qualification.entries.forms import StartForm
from qualification.entries.models import Entry
from qualification.entries.panels import entry_panels
from qualification.entries.services import require_lead
from qualification.entries.submissions import Starter


class EntryList(ListPage):
    roles = QUALIFICATION_READERS
    queryset = Entry.objects.select_related("company")
    table_class, filterset_class = lists.EntryTable, lists.EntryFilter
    title = "Qualified Capacity"
    intro = "Open a resource to see the working, challenge it, make a de-list bid, or combine it with another."
    empty = "Nothing is qualified yet. A resource appears when the ISO notifies its capacity or accepts its proposal."


class EntryPage(RecordPage[Entry], PanelsPage):
    queryset = Entry.objects.with_details()

    def title(self) -> str:
        return str(self.record)

    def back(self) -> tuple[str, str]:
        return "Qualified Capacity", f"{reverse('entries:list')}?period={self.record.period_id}"

    def panels(self) -> list[Panel]:
        return entry_panels(self.record, self.user, self.now)


class StartPage(RecordPage[Entry], FormPage):
    """Where a resource's lead participant starts a draft for it."""

    queryset = Entry.objects.with_details()
    form_class = StartForm
    submit_label = "Start a draft"
    starter: Starter[Any]

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_lead(self.user, self.record)
        return super().dispatch(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        # With none open, all are listed, so that choosing one explains why it is not.
        kinds = self.starter.open_kinds(self.record, self.now) or self.starter.kinds
        return {**super().get_form_kwargs(), "kinds": self.starter.kinds if self.request.POST else kinds}

    def get_initial(self) -> dict[str, Any]:
        return {"kind": self.request.GET.get("kind")}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        draft = self.starter.start(actor=self.user, entry=self.record, now=self.now, **data)
        return self.done("Your draft is saved. Nobody outside your company acts on it until you submit it.", draft)
