from datetime import datetime
from typing import Any

from django import forms

from portal.dates import Month
from portal.wording import counted
from settlement.runs.models import Run
from settlement.runs.selectors import unissued_months


class StartRunForm(forms.Form):
    def __init__(self, *, now: datetime, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        months = unissued_months()
        groups = {
            "Ended": [(month, month.name) for month in reversed(months) if month.end <= now],
            "Issued: to resettle": [(run.month, run.month.name) for run in Run.objects.issued()],
            "Not yet ended: for a preview": [(month, month.name) for month in months if month.end > now],
        }
        choices = [(label, group) for label, group in groups.items() if group]
        self.fields["month"] = forms.TypedChoiceField(label="Obligation Month", choices=choices, coerce=Month)


class IssueForm(forms.Form):
    def __init__(self, *, warnings: int, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if warnings:
            label = f"I have read the {counted(warnings, 'warning')}, and it can go out"
            self.fields["acknowledge_warnings"] = forms.BooleanField(label=label)
