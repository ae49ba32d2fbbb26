from typing import Any

from django import forms

from portal.web.forms import form_field
from portal.workflow.forms import request_key_field
from settlement.disputes.models import Dispute, MeterError


class RequestForm(forms.ModelForm[Any]):
    request_key = request_key_field()

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        section = self.instance.sections()[0]
        for name in section.questions:
            self.fields[name].required = name not in section.optional


class DisputeForm(RequestForm):
    class Meta:
        model, fields, formfield_callback = Dispute, Dispute.QUESTIONS, form_field


class MeterErrorForm(RequestForm):
    class Meta:
        model, fields, formfield_callback = MeterError, MeterError.QUESTIONS, form_field
