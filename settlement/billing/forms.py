from typing import Any

from django import forms

from portal.fields import MoneyField
from portal.tables.schema import LONGEST_ID
from portal.web.forms import DayField, NumberField
from portal.workflow.forms import request_key_field
from settlement.billing.models import Statement


class PaymentForm(forms.Form):
    request_key = request_key_field()
    amount = NumberField(
        label="Amount ($)",
        max_digits=MoneyField.digits,
        decimal_places=MoneyField.places,
        help_text="All or part. To undo a mistake, give a negative amount with the same day.",
    )
    day = DayField(label="Day on which the money moved")
    reference = forms.CharField(max_length=LONGEST_ID, required=False)


class PaidInFullForm(forms.Form):
    statements = forms.ModelMultipleChoiceField(
        Statement.objects.all(), error_messages={"required": "Tick the statements that are paid."}
    )
    day = DayField(label="Day on which the money moved")

    def clean_statements(self) -> list[Any]:
        return list(self.cleaned_data["statements"])
