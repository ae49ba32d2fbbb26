from typing import Any

from django import forms
from django.db.models import QuerySet

from portal.market.models import Period
from portal.tables.schema import LONGEST_NAME
from portal.workflow.forms import request_key_field
from qualification.proposals.kinds import MEANINGS, Kind


class PeriodForm(forms.Form):
    period = forms.ModelChoiceField(Period.objects.none(), label="Commitment period", empty_label=None)

    def __init__(self, *, periods: QuerySet[Period], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["period"].queryset = periods  # type: ignore[attr-defined]


class ProjectForm(PeriodForm):
    name = forms.CharField(label="Project name", max_length=LONGEST_NAME)
    kind = forms.ChoiceField(
        label="Kind of project",
        choices=[(kind.value, f"{kind.label}: {MEANINGS[kind]}") for kind in Kind],
        widget=forms.RadioSelect,
    )
    request_key = request_key_field()
    field_order = ["name"]
