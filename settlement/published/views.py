from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect

from portal.market.models import Zone
from portal.web.blocks import Grid, Panel
from portal.web.imports import ImportPage
from settlement.published.services import IMPORTERS, start_import


class PublishedFileForm(forms.Form):
    file = forms.FileField(help_text="Just as it was published or sent. A zip may hold several.")
    zone = forms.ChoiceField(
        label="Capacity Zone", required=False, help_text="For hourly prices and peak contributions."
    )

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        names = Zone.objects.order_by("name").values_list("name", flat=True).distinct()
        self.fields["zone"].choices = [("", "None"), *((name, name) for name in names)]  # type: ignore[attr-defined]


class ImportPublished(ImportPage):
    roles = IMPORTERS
    form_class = PublishedFileForm
    template_name = "web/form_with_guide.html"
    title, submit_label = "Import an ISO New England file", "Import"
    intro = "The portal recognises the file by what it holds. An import is all or nothing."
    guide = Panel(
        "Files that it takes",
        grids=[
            Grid(
                "Files that it takes",
                ["File", "It gives", "Imported by"],
                [
                    ["Seasonal Claimed Capability workbook", "Participants, resources and ratings", "A reviewer"],
                    [
                        "Hourly prices: Date, Hour, RT_LMP, DEMAND",
                        "A zone's prices. Import the Hub's first",
                        "Settlements",
                    ],
                    ["Real-Time Hourly System Load Report", "System load", "Settlements"],
                    ["Oil prices: date, usd_per_gallon", "Fuel prices", "Settlements"],
                    ["Daily Tag, in CSV or XML", "Peak contributions, by month", "The participant, or settlements"],
                ],
            )
        ],
    )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(start_import(actor=self.user, now=self.now, **data))
