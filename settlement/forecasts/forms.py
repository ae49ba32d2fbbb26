from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django import forms

from portal.dates import Month, eastern_time
from portal.market.models import Resource
from portal.market.selectors import obligations_in
from portal.web.forms import MonthField, NumberField, TimeField, WholeField
from portal.web.templatetags import figures
from settlement.forecasts.selectors import MOST_MINUTES, Scenario


class MonthForm(forms.Form):
    month = MonthField(label="Obligation Month")


class ScenarioForm(forms.Form):
    template_name = "web/forms/cells.html"

    start = TimeField(label="The event starts", help_text="Eastern time. Efficiency is scored only in on-peak hours.")
    minutes = WholeField(label="Length (minutes)", min_value=5, max_value=MOST_MINUTES, step_size=5, initial=120)
    balancing_ratio = NumberField(decimal_places=6, min_value=Decimal(0), max_value=Decimal(2), initial="0.85")

    def __init__(self, *, month: Month, resources: Sequence[Resource], last: Scenario | None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.month, self.codes = month, {f"mw_{resource.pk}": resource.code for resource in resources}
        self.initial["start"] = eastern_time(month.first_day + timedelta(days=14), 17)
        held = obligations_in(month, resources)
        for resource in resources:
            hint = f"Obligation: {figures.mw(held[resource.pk])}"
            cell = NumberField(label=resource.name, help_text=hint, decimal_places=3, required=False)
            cell.initial, cell.is_optional = max(held[resource.pk], 0), False  # type: ignore[attr-defined]
            self.fields[f"mw_{resource.pk}"] = cell
        if last:
            self.initial = vars(last) | {name: last.output_mw.get(code) for name, code in self.codes.items()}

    def parts(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        yield "", [field for field in self if field.name not in self.codes]
        yield "Output in every interval (MW). A blank leaves the resource out", [self[name] for name in self.codes]

    def clean(self) -> dict[str, Any]:
        data = dict(self.cleaned_data)
        if "start" in data and Month.of(data["start"]) != self.month:
            self.add_error("start", f"Give a time in {self.month.name}, or choose another month above.")
        outputs = {code: data.pop(name, None) for name, code in self.codes.items()}
        return {**data, "output_mw": {code: mw for code, mw in outputs.items() if mw is not None}}


class ExpectedLinesForm(forms.Form):
    file = forms.FileField(
        label="Your figures", help_text="CSV or a workbook, with the columns resource, zone, item and amount."
    )
