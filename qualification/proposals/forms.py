from datetime import datetime
from typing import Any

from django import forms

from portal.market.models import Period, Window
from portal.web.forms import form_field
from portal.workflow.forms import request_key_field, version_field
from qualification.proposals.models import FORM_FIELDS, SECTIONS, Proposal


class AnswersForm(forms.ModelForm[Proposal]):
    template_name = "web/forms/sections.html"
    # Everything may wait until submission, so "optional" would mislead.
    hide_optional = True

    class Meta:
        model = Proposal
        fields = FORM_FIELDS
        formfield_callback = form_field

    def sections(self) -> dict[str, list[forms.BoundField]]:
        return {title: [self[name] for name in names if name in self.fields] for title, names in SECTIONS.items()}


class NewProposalForm(AnswersForm):
    request_key = request_key_field()

    def __init__(self, *, now: datetime, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        windows = Window.objects.not_closed_at(now).filter(kind=Window.Kind.SHOW_OF_INTEREST)
        self.fields["period"] = forms.ModelChoiceField(
            Period.objects.filter(windows__in=windows),
            label="Commitment period",
            help_text="Those whose Show of Interest window is open or still to come.",
            empty_label=None,
        )


class EditProposalForm(AnswersForm):
    version = version_field()

    class Meta(AnswersForm.Meta):
        fields = [name for name in FORM_FIELDS if name != "period"]
