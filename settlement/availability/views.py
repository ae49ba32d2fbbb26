from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.urls import reverse
from django.views.generic import TemplateView

from portal.accounts.roles import Role
from portal.web.blocks import Panel
from portal.web.exports import Exports, Rows, panel_rows
from portal.web.forms import show_refusal
from portal.web.layouts import LAYOUTS, Importable
from portal.web.views import FormPage, ListPage, Page
from settlement.availability import forms, lists, panels, selectors
from settlement.availability.models import Finding
from settlement.availability.services import find_poor_performers
from settlement.files.tables import SHORTAGE_EVENTS
from settlement.inputs.models import ShortageSpan


class ShortagePage(Exports, Page, TemplateView):
    roles = selectors.READERS
    template_name = "availability/shortages.html"

    def exported(self, context: dict[str, Any]) -> Rows:
        if self.request.GET.get("table") == SHORTAGE_EVENTS.name and context["panels"]:
            month = context["form"].cleaned_data["month"]
            spans = ShortageSpan.objects.filter(start__gte=month.start, start__lt=month.end).order_by("start", "id")
            return Importable(LAYOUTS[ShortageSpan], spans)
        return panel_rows(context["panels"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        months = selectors.months_in_shortage()
        asked = {"month": next(iter(months), None), **self.request.GET.dict()}
        form = forms.ShortageForm(asked if asked["month"] is not None else None)
        try:
            shown = list(self._panels(form)) if form.is_valid() else []
        except ValidationError as refusal:
            show_refusal(form, refusal)
            shown = []
        return super().get_context_data(form=form, panels=shown, months=months)

    def _panels(self, form: forms.ShortageForm) -> Iterator[Panel]:
        found = selectors.shortage_month(self.user, form.cleaned_data["month"])
        form.fields["resource"].widget.choices = [("", "All"), *((row.resource, row.name) for row in found.scores)]
        if chosen := next((row for row in found.scores if row.resource == form.cleaned_data["resource"]), None):
            yield from panels.hourly_panels(found.availability, chosen)
        else:
            yield panels.events_panel(found.availability)
            yield panels.scores_panel(found)


class FindingList(ListPage):
    roles = selectors.READERS
    queryset = Finding.objects.with_details()
    table_class, filterset_class = lists.FindingTable, lists.FindingFilter
    title = "Poorly performing resources"
    name_words = "Poor performance"
    intro = "Under the 2009 rules, years of low availability bar a resource from new obligations (III.13.7.1.1.5)."
    empty = "No resource has been found to perform poorly."

    def actions(self) -> list[tuple[str, str]]:
        may_test = self.user.has_role(Role.REVIEWER) and selectors.testable_periods(self.now).exists()
        return [("Run the test", reverse("findings:test"))] if may_test else []


class PoorPerformancePage(FormPage):
    roles = (Role.REVIEWER,)
    form_class = forms.PoorPerformanceForm
    title, submit_label = "Test for poor performance", "Run the test"
    intro = (
        "Run it before each qualification. It bars the resources that fail, tells their lead participants, and lifts "
        "the bar on those that have recovered. A missing hour of availability counts as zero, so load those first."
    )

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "now": self.now}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.done(str(find_poor_performers(actor=self.user, now=self.now, **data)), "findings:list")
