from io import BytesIO
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect

from portal.accounts.roles import Role
from portal.web.downloads import attachment
from portal.web.imports import ImportPage
from portal.web.templatetags.figures import number
from portal.web.views import FormPage, Page
from settlement.inputs import services
from settlement.inputs.forms import LeadForm, LoadForm
from settlement.inputs.leads import change_lead
from settlement.inputs.selectors import row_counts

MOST_COUNTED = 50_000


class MarketDataPage(ImportPage):
    roles = services.MARKET_READERS
    template_name = "inputs/market_data.html"
    form_class = LoadForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        counts = {
            table: number(count) if count <= MOST_COUNTED else f"Over {number(MOST_COUNTED)}"
            for table, count in row_counts(MOST_COUNTED + 1).items()
        }
        return super().get_context_data(counts=counts, may_load=self.user.has_role(Role.SETTLEMENTS), **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(services.start_load(actor=self.user, now=self.now, **data))


class ExportDownload(Page):
    def get(self, request: HttpRequest) -> HttpResponseBase:
        return attachment(BytesIO(services.export_market(actor=self.user)), "market.zip")


class ChangeLead(FormPage):
    roles = (Role.SETTLEMENTS,)
    form_class = LeadForm
    title = submit_label = "Change the lead participant"
    intro = "It takes effect today. Whoever leads a resource as a month starts is billed for all of it (III.13.7)."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        resource = change_lead(actor=self.user, now=self.now, **data)
        return self.done(f"{resource} is now led by {resource.participant}.", resource)
