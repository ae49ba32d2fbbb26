from datetime import date
from typing import Any

from django.http import Http404, HttpResponse
from django.urls import reverse
from django.views.generic import TemplateView

from portal.accounts.roles import MARKET_STAFF, PARTICIPANT_ROLES
from portal.dates import YEARS, eastern_date, show_day
from portal.market import forms, lists, outages, services
from portal.market.calendar import BusinessCalendar
from portal.market.models import Outage, Period, Resource, Window, Zone
from portal.market.panels import obligation_panel
from portal.market.services import CALENDAR_KEEPERS
from portal.tables.values import parse_day
from portal.web.exports import Exports, Rows
from portal.web.layouts import LAYOUTS, Importable
from portal.web.views import ConfirmPage, DetailPage, FormPage, ListPage, Page, RecordPage


class ResourceList(ListPage):
    roles = (*PARTICIPANT_ROLES, *MARKET_STAFF)
    queryset = Resource.objects.select_related("participant", "zone")
    table_class, filterset_class = lists.ResourceTable, lists.ResourceFilter
    title = "Resources"
    intro = "Each resource appears once for each commitment period, with its Qualified Capacity."
    empty = "There are no resources here. A company's resources appear once the ISO has loaded them."


class ResourcePage(DetailPage[Resource]):
    queryset = Resource.objects.select_related("participant", "zone", "period")
    template_name = "market/resource.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        entries = self.record.obligations.select_related("supplied_to").prefetch_related("cause")
        return super().get_context_data(panel=obligation_panel(self.record.period, [self.record]), entries=entries)


class OutageList(ListPage):
    roles = (*PARTICIPANT_ROLES, *MARKET_STAFF)
    queryset = Outage.objects.select_related("resource")
    table_class, filterset_class = lists.OutageTable, lists.OutageFilter
    title = "Approved outages"
    intro = "A resource cannot take on a monthly obligation for a month in which it has one (III.13.5.1(i))."
    empty = "No outage is recorded. The ISO's reviewers record those that it approves."

    def get_table_kwargs(self) -> dict[str, Any]:
        return {} if self.user.has_role(outages.KEEPER) else {"exclude": ["cancel"]}

    def actions(self) -> list[tuple[str, str]]:
        return [("Record an outage", reverse("market:add_outage"))] if self.user.has_role(outages.KEEPER) else []


class AddOutage(FormPage):
    roles = (outages.KEEPER,)
    form_class = forms.OutageForm
    title = submit_label = "Record an outage"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        outage = outages.record_outage(actor=self.user, now=self.now, **data)
        return self.done(f"{outage} is recorded.", "market:outages")


class CancelOutage(RecordPage[Outage], ConfirmPage):
    roles = (outages.KEEPER,)
    queryset = Outage.objects.select_related("resource")
    title = submit_label = "Cancel the outage"

    def intro(self) -> str:
        return f"{self.record}."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        outages.cancel_outage(actor=self.user, outage=self.record, now=self.now)
        return self.done(f"{self.record} is cancelled.", "market:outages")


class PeriodList(Exports, Page, TemplateView):
    template_name = "market/periods.html"

    def exported(self, context: dict[str, Any]) -> Rows:
        return Importable(LAYOUTS[Zone], [zone for period in context["periods"] for zone in period.zones.all()])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(periods=Period.objects.prefetch_related("zones"))


class WindowList(ListPage):
    queryset = Window.objects.all()
    table_class, filterset_class = lists.WindowTable, lists.WindowFilter
    title = "Calendar"
    intro = "When the ISO takes each kind of submission, and by when it answers. A second late is too late."
    empty = "No window is scheduled."

    def get_filterset_kwargs(self, filterset_class: type) -> dict[str, Any]:
        data = self.request.GET if self.request.GET.keys() - {"export", "page", "sort"} else {"when": "ahead"}
        return {**super().get_filterset_kwargs(filterset_class), "data": data}

    def get_table_kwargs(self) -> dict[str, Any]:
        return {} if self.user.has_role(*CALENDAR_KEEPERS) else {"exclude": ["change"]}

    def actions(self) -> list[tuple[str, str]]:
        add = [("Add a window", reverse("market:add_window"))] if self.user.has_role(*CALENDAR_KEEPERS) else []
        return [*add, ("Subscribe", reverse("workflow:feed_address"))]


class AddWindow(FormPage):
    roles = CALENDAR_KEEPERS
    form_class = forms.WindowForm
    title = submit_label = "Add a window"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.done(f"{services.add_window(actor=self.user, now=self.now, **data)} is added.", "market:windows")


class MoveWindow(RecordPage[Window], FormPage):
    roles = CALENDAR_KEEPERS
    queryset = Window.objects.all()
    form_class = forms.MoveWindowForm
    intro = "Moving a date that has passed does not undo what followed from it."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "window": self.record}

    def title(self) -> str:
        return f"Dates of {self.record}"

    def get_initial(self) -> dict[str, Any]:
        return {"opens_at": self.record.opens_at, "closes_at": self.record.closes_at}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.move_window(actor=self.user, window=self.record, now=self.now, **data)
        return self.done(f"The dates of {self.record} are saved.", "market:windows")


def _holidays_url(day: date) -> str:
    return f"{reverse('market:holidays')}?year={day.year}"


class HolidayList(Exports, Page, TemplateView):
    template_name = "market/holidays.html"

    def exported(self, context: dict[str, Any]) -> Rows:
        return [["Date", "Holiday"], *context["holidays"]]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        asked = self.request.GET.get("year")
        year = int(asked) if asked in map(str, YEARS) else eastern_date(self.now).year
        return super().get_context_data(
            year=year,
            holidays=BusinessCalendar().holidays_in(year).items(),
            may_change=self.user.has_role(*CALENDAR_KEEPERS),
        )


class AddHoliday(FormPage):
    roles = CALENDAR_KEEPERS
    form_class = forms.HolidayForm
    title = submit_label = "Add a holiday"
    intro = "Dates that are already set, such as an issued invoice's due date, stay as they are."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.add_holiday(actor=self.user, now=self.now, **data)
        return self.done(f"{show_day(data['day'])} is now a holiday.", _holidays_url(data["day"]))


class RemoveHoliday(ConfirmPage):
    roles = CALENDAR_KEEPERS
    submit_label = "Make it a working day"

    def day(self) -> date:
        try:
            return parse_day(self.kwargs["day"])
        except ValueError as error:
            raise Http404 from error

    def title(self) -> str:
        return f"Make {show_day(self.day())} a working day?"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.remove_holiday(actor=self.user, day=self.day(), now=self.now)
        return self.done(f"{show_day(self.day())} is now a working day.", _holidays_url(self.day()))
