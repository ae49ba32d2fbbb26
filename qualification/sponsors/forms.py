from django import forms

from portal.tables.schema import LONGEST_ID
from portal.web.forms import DayField, form_field
from portal.workflow.models.records import LONGEST_TEXT
from qualification.sponsors.models import QUESTIONS, Registration


class RegistrationForm(forms.ModelForm[Registration]):
    class Meta:
        model = Registration
        fields = QUESTIONS
        formfield_callback = form_field


class AdmitForm(forms.Form):
    code = forms.SlugField(
        label="Customer ID",
        max_length=LONGEST_ID,
        error_messages={"invalid": "Use only letters, numbers, hyphens and underscores."},
        help_text="The ID that market files will use.",
    )
    participant_since = DayField(
        label="Market Participant since", required=False, help_text="Blank if it is not yet one."
    )


class RefuseForm(forms.Form):
    reason = forms.CharField(
        max_length=LONGEST_TEXT, widget=forms.Textarea(attrs={"rows": 3}), help_text="The contact gets this by email."
    )


class MembershipForm(forms.Form):
    participant_since = DayField(label="Market Participant since")
