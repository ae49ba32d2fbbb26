from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from portal.web.blocks import Grid, Panel
from portal.web.imports import ImportPage
from settlement.published.forms import PublishedFileForm
from settlement.published.services import IMPORTERS, start_import


class ImportPublished(ImportPage):
    roles = IMPORTERS
    form_class = PublishedFileForm
    template_name = "web/form_with_guide.html"
    template_route = "published:template"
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
