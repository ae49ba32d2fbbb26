from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from portal.accounts.roles import Role
from portal.web.views import FormPage, ListPage
from settlement.measurement import lists
from settlement.measurement.forms import StartForm
from settlement.measurement.models import Measurement
from settlement.measurement.selectors import READERS, own_demand_resources
from settlement.measurement.services import start_measurement


class MeasurementList(ListPage):
    roles = READERS
    queryset = Measurement.objects.with_details()
    table_class, filterset_class = lists.MeasurementTable, lists.MeasurementFilter
    title = "Measurement reports"
    intro = "Under the 2009 rules, a demand resource reports on June, July, August, December and January."
    empty = "There are no reports. Only a company that leads a demand resource under the 2009 rules makes them."

    def actions(self) -> list[tuple[str, str]]:
        may_start = self.user.has_role(Role.MAINTAINER) and own_demand_resources(self.user).exists()
        routes = {"Start a report": "measurements:start", "Template for hourly data": "measurements:template"}
        return [(label, reverse(route)) for label, route in routes.items() if may_start]


class StartMeasurement(FormPage):
    roles = (Role.MAINTAINER,)
    form_class = StartForm
    title, submit_label = "Start a measurement report", "Start a draft"

    def intro(self) -> str:
        if not own_demand_resources(self.user).exists():
            return "Your company leads no demand resource under the 2009 rules, so has nothing to report."
        return "You see the Demand Reduction Value before you submit. It counts once the ISO accepts the report."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.user}

    def get_initial(self) -> dict[str, Any]:
        return {name: self.request.GET.get(name) for name in ("resource", "month")}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        draft = start_measurement(actor=self.user, now=self.now, **data)
        return redirect("measurements:section", draft.pk, draft.sections()[0].slug)
