from django import forms

from portal.tables.schema import LONGEST_NAME
from portal.web.forms import DayField, MonthField, NumberField
from portal.workflow.forms import request_key_field


class PaymentForm(forms.Form):
    amount = NumberField(label="Amount received ($)", decimal_places=2)
    day = DayField(label="Received on")


class CostForm(forms.Form):
    amount = NumberField(label="Cost ($)", decimal_places=2, help_text="A negative amount corrects an earlier cost.")
    day = DayField(label="Incurred on")
    note = forms.CharField(label="For what", max_length=LONGEST_NAME, help_text="The sponsor reads this.")
    request_key = request_key_field()


class RateForm(forms.Form):
    quarter = MonthField(label="First month of the quarter")
    percent = NumberField(label="Yearly rate (%)", decimal_places=3)
