from datetime import datetime
from typing import Any

from django import forms

from portal.web.forms import MonthField
from settlement.availability.selectors import testable_periods


class ShortageForm(forms.Form):
    month = MonthField(label="Obligation Month")
    resource = forms.CharField(required=False, widget=forms.Select(choices=[("", "All")]))


class PoorPerformanceForm(forms.Form):
    through = forms.ModelChoiceField[Any](None, label="Last period to test", empty_label=None)

    def __init__(self, *, now: datetime, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["through"].queryset = testable_periods(now)  # type: ignore[attr-defined]
