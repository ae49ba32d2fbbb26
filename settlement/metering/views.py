from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect

from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.dates import Month
from portal.web.exports import Exports, Rows
from portal.web.imports import ImportPage, template_download
from portal.web.layouts import LAYOUTS, Importable
from portal.web.views import Page, month_or_404
from settlement.bilaterals.models import Kind
from settlement.bilaterals.timing import initial_deadline
from settlement.files.tables import PERFORMANCE
from settlement.inputs.leads import led_by
from settlement.inputs.models import PeakLoad, Reading, Scarcity
from settlement.metering import services
from settlement.metering.forms import TableForm
from settlement.runs.dates import last_correction

READERS = (*PARTICIPANT_ROLES, Role.SETTLEMENTS)
MONTHS_LISTED = 6


class UploadPage(Exports, ImportPage):
    roles = READERS
    template_name = "metering/upload.html"
    form_class = TableForm

    def exported(self, context: dict[str, Any]) -> Rows:
        if self.request.GET.get("table") != PERFORMANCE.name:
            peaks = PeakLoad.objects.filter(self.user.may_read("participant", staff=(Role.SETTLEMENTS,)))
            return Importable(LAYOUTS[PeakLoad], peaks.order_by("participant_id", "zone", "first_month", "id"))
        month = month_or_404(self.request.GET.get("month", ""))
        own = led_by(self.user.organisation, month).values("code")
        readings = Reading.objects.filter(
            resource__in=own, interval_start__gte=month.start, interval_start__lt=month.end
        )
        return Importable(LAYOUTS[Reading], readings.order_by(*PERFORMANCE.key))

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.user}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        scarce = map(Month.of, Scarcity.objects.datetimes("interval_start", "month", "DESC")[:MONTHS_LISTED])
        months = [(month, initial_deadline(Kind.PERFORMANCE, month), last_correction(month)) for month in scarce]
        return super().get_context_data(tables=services.tables_for(self.user), months=months, **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(services.start_upload(actor=self.user, now=self.now, **data))


class TableTemplate(Page):
    roles = services.UPLOADERS

    def get(self, request: HttpRequest, name: str) -> HttpResponseBase:
        for table in services.tables_for(self.user).values():
            if table.name == name:
                return template_download([table])
        raise Http404
