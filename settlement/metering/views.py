from io import BytesIO
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect

from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.dates import Month
from portal.tables.writer import rows_csv
from portal.web.downloads import attachment
from portal.web.imports import ImportPage
from portal.web.views import Page
from settlement.bilaterals.models import Kind
from settlement.bilaterals.timing import initial_deadline
from settlement.inputs.models import Scarcity
from settlement.metering import services
from settlement.metering.forms import TableForm
from settlement.runs.dates import last_correction

READERS = (*PARTICIPANT_ROLES, Role.SETTLEMENTS)
MONTHS_LISTED = 6


class UploadPage(ImportPage):
    roles = READERS
    template_name = "metering/upload.html"
    form_class = TableForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "user": self.user}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        scarce = map(Month.of, Scarcity.objects.datetimes("interval_start", "month", "DESC")[:MONTHS_LISTED])
        months = [(month, initial_deadline(Kind.PERFORMANCE, month), last_correction(month)) for month in scarce]
        return super().get_context_data(tables=services.tables_for(self.user), months=months, **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(services.start_upload(actor=self.user, now=self.now, **data))


class TemplateDownload(Page):
    roles = services.UPLOADERS

    def get(self, request: HttpRequest, name: str) -> HttpResponseBase:
        for table in services.tables_for(self.user).values():
            if table.name == name:
                return attachment(BytesIO(rows_csv(table.names, []).encode()), f"{name}.csv")
        raise Http404
