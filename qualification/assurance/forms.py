from django import forms

from portal.web.forms import MonthField, NumberField
from portal.workflow.forms import request_key_field
from qualification.assurance.models.instrument import Kind


class InstrumentForm(forms.Form):
    kind = forms.ChoiceField(choices=Kind.choices, widget=forms.RadioSelect)
    request_key = request_key_field()


class WireForm(forms.Form):
    amount = NumberField(label="Amount received ($)", decimal_places=2)
    wire_reference = forms.CharField(max_length=64)


class InterestForm(forms.Form):
    month = MonthField()
    percent = NumberField(label="Yearly rate (%)", decimal_places=3)
