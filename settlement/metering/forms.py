from typing import Any

from django import forms

from portal.accounts.models import User
from settlement.metering.services import tables_for


class TableForm(forms.Form):
    table = forms.ChoiceField(label="What the file holds", widget=forms.RadioSelect)
    file = forms.FileField(help_text="CSV, or a workbook with one sheet.")

    def __init__(self, *, user: User, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        choices = [(table.name, label) for label, table in tables_for(user).items()]
        self.fields["table"].choices = choices  # type: ignore[attr-defined]
