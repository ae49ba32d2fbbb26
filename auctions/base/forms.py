from django import forms

from portal.workflow.models.records import LONGEST_TEXT


def text_field(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 3})
    return forms.CharField(label=label, help_text=help_text, max_length=LONGEST_TEXT, widget=widget)


class ReasonForm(forms.Form):
    reason = text_field("Reason")
