from collections.abc import Iterator
from itertools import groupby
from typing import Any

from django.views.generic import TemplateView

from portal.accounts.models import Organisation
from portal.accounts.roles import MARKET_STAFF, PARTICIPANT_ROLES
from portal.dates import Month
from portal.market.models import Period, Resource
from portal.market.panels import months_panel, obligation_panel
from portal.web.blocks import Panel
from portal.web.exports import Exports, Rows, panel_rows
from portal.web.views import Page
from settlement.positions.forms import PositionForm
from settlement.positions.selectors import load_obligations, load_transfers

_PARTS = {
    "Capacity Requirement": "requirement_mw",
    "HQICC": "hqicc_mw",
    "Self-supply": "self_supply_mw",
    "Bilaterals": "bilaterals_mw",
}


def _load_panels(company: Organisation, period: Period) -> Iterator[Panel]:
    for zone, group in groupby(load_obligations(company, period), lambda row: row.zone):
        rows = list(group)
        parts = {label: [getattr(row, name) for row in rows] for label, name in _PARTS.items()}
        marks = {"Capacity Load Obligation": [row.obligation_mw for row in rows]}
        yield months_panel(f"Load in {zone}", [row.month for row in rows], parts, marks)


class PositionsPage(Exports, Page, TemplateView):
    roles = (*PARTICIPANT_ROLES, *MARKET_STAFF)
    template_name = "positions/positions.html"

    def exported(self, context: dict[str, Any]) -> Rows:
        return panel_rows(filter(None, [context.get("supply"), *context.get("loads", ())]))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = PositionForm(self.request.GET, user=self.user, today=Month.of(self.now))
        company, period = form.chosen()
        if not (company and period):
            return super().get_context_data(filters=form)
        resources = list(Resource.objects.filter(participant=company, period=period).select_related("zone"))
        return super().get_context_data(
            filters=form,
            company=company,
            period=period,
            resources=resources,
            supply=resources and obligation_panel(period, resources, "Supply, of all resources"),
            loads=list(_load_panels(company, period)),
            transfers=load_transfers(company, period),
        )
