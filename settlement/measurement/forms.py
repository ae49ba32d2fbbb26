from typing import Any

from django import forms

from portal.accounts.models import User
from portal.web.forms import MonthField
from portal.workflow.forms import request_key_field
from settlement.measurement.models import Measurement
from settlement.measurement.selectors import own_demand_resources


class StartForm(forms.Form):
    resource = forms.ChoiceField()
    month = MonthField(
        label="Obligation Month", help_text="Like 2017-07. For an earlier audit, the first month that it is to cover."
    )
    basis = forms.ChoiceField(
        label="What the report rests on", choices=Measurement.Basis.choices, widget=forms.RadioSelect
    )
    request_key = request_key_field()

    def __init__(self, *, user: User, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        own = own_demand_resources(user)
        names = {row.code: f"{row.name} ({row.get_type_display().lower()})" for row in own.order_by("name", "period")}
        self.fields["resource"].choices = list(names.items())  # type: ignore[attr-defined]
