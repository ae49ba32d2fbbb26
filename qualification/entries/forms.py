from collections.abc import Mapping
from typing import Any

from django import forms

from portal.workflow.forms import request_key_field


class StartForm(forms.Form):
    request_key = request_key_field()

    def __init__(self, *, kinds: Mapping[str, str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if kinds:
            self.fields["kind"] = forms.ChoiceField(choices=list(kinds.items()), widget=forms.RadioSelect)
