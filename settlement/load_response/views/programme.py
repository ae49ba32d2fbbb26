"""What the ISO posts: events, and the programme's terms."""

from functools import cached_property
from typing import Any

from django.core import paginator
from django.forms import model_to_dict
from django.http import HttpResponse
from django.urls import reverse

from portal.dates import Month
from portal.web.blocks import Panel
from portal.web.exports import Rows, panel_rows
from portal.web.layouts import LAYOUTS, Importable
from portal.web.views import FormPage, ListPage, PanelsPage, RecordPage, page_of
from portal.workflow.answers import section_answers
from settlement.load_response import events, forms, lists, panels
from settlement.load_response.models import Asset, Event, Terms
from settlement.load_response.models.programme import READERS
from settlement.load_response.rights import OPERATOR
from settlement.load_response.terms import EVERY_TERM, KEEPER, set_terms
from settlement.runs.models import Run

ASSETS_SHOWN = 100


class EventList(ListPage):
    roles = READERS
    queryset = Event.objects.all()
    table_class, filterset_class = lists.EventTable, lists.ProgrammeFilter
    title = "Load response events"
    intro = "Instructions to reduce, and price response's eligibility periods. Each provider called gets a notice."
    empty = "There have been no events. The ISO declares them, and tells each provider."

    def actions(self) -> list[tuple[str, str]]:
        return [("Declare an event", reverse("response:declare"))] if self.user.has_role(OPERATOR) else []


class EventPage(RecordPage[Event], PanelsPage):
    queryset = Event.objects.all()

    def title(self) -> str:
        return str(self.record)

    def back(self) -> tuple[str, str]:
        return EventList.title, reverse("response:events")

    def actions(self) -> list[tuple[str, str]]:
        routes = (
            {"Change its end": "response:change_end", "Cancel it": "response:cancel"}
            if self.user.has_role(OPERATOR)
            else {}
        )
        return [(label, reverse(route, args=[self.record.pk])) for label, route in routes.items()]

    def notes(self) -> list[str]:
        month = Month.of(self.record.start)
        is_billed = self.user.has_role(OPERATOR) and Run.objects.standing_for(month)
        return [f"{month.name} has been issued, so a resettlement bills any change to its events."] if is_billed else []

    @cached_property
    def page(self) -> "paginator.Page[Asset]":
        return page_of(events.assets_called(self.record).visible_to(self.user), self.request, ASSETS_SHOWN)

    def panels(self) -> list[Panel]:
        return list(panels.event_panels(self.record, self.user, list(self.page)))

    def exported(self, context: dict[str, Any]) -> Rows:
        return panel_rows(panels.event_panels(self.record, self.user, list(self.page.paginator.object_list)))


class DeclareEvent(FormPage):
    roles = (OPERATOR,)
    form_class = forms.EventForm
    title, submit_label = "Declare an event", "Declare it"
    intro = "Each provider that it calls is told at once. With no zone and no block, it calls the whole system."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.done(
            "It is declared, and the providers are told.", events.declare_event(actor=self.user, now=self.now, **data)
        )


class ChangeEnd(RecordPage[Event], FormPage):
    roles = (OPERATOR,)
    queryset = Event.objects.all()
    form_class = forms.EndForm
    title = submit_label = "Change its end"
    intro = "30-minute and 2-hour response are paid for two hours, however soon they are released."

    def get_initial(self) -> dict[str, Any]:
        return {"end": self.record.end}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.done(
            "Its end is saved.", events.change_end(actor=self.user, event=self.record, now=self.now, **data)
        )


class CancelEvent(RecordPage[Event], FormPage):
    roles = (OPERATOR,)
    queryset = Event.objects.all()
    form_class = forms.CancellationForm
    title = submit_label = "Cancel the event"
    intro = "Only for one declared in error: any payment is taken back. To release providers early, change its end."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        events.cancel_event(actor=self.user, event=self.record, now=self.now, **data)
        return self.done(f"{self.record} is cancelled.", "response:events")


class TermsPage(PanelsPage):
    roles = READERS
    title = "Load response terms"
    intro = "The programme's dates and rates. Each set stands until the next."
    offers_export = True

    def exported(self, context: dict[str, Any]) -> Rows:
        return Importable(LAYOUTS[Terms], Terms.objects.all())

    def actions(self) -> list[tuple[str, str]]:
        return [("Set the terms", reverse("response:set_terms"))] if self.user.has_role(KEEPER) else []

    def notes(self) -> list[str]:
        return [] if Terms.objects.exists() else ["The programme does not run until settlements staff set its terms."]

    def panels(self) -> list[Panel]:
        return [
            Panel(f"From {terms.month.name}", answers=section_answers(terms, [EVERY_TERM]))
            for terms in Terms.objects.all()
        ]


class SetTerms(FormPage):
    roles = (KEEPER,)
    form_class = forms.TermsForm
    title, submit_label = "Set the load response terms", "Save"
    intro = "They apply from the month that you give. A change to an issued month is billed by a resettlement."

    def get_initial(self) -> dict[str, Any]:
        return {**model_to_dict(Terms.objects.first() or Terms()), "month": Month.of(self.now)}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.done("The terms are saved.", set_terms(actor=self.user, now=self.now, **data))
