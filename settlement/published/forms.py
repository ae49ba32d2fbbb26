from typing import Any

from django import forms

from portal.market.models import Zone


class PublishedFileForm(forms.Form):
    file = forms.FileField(help_text="Just as it was published or sent. A zip may hold several.")
    zone = forms.ChoiceField(
        label="Capacity Zone", required=False, help_text="For hourly prices and peak contributions."
    )

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        names = Zone.objects.order_by("name").values_list("name", flat=True).distinct()
        self.fields["zone"].choices = [("", "None"), *((name, name) for name in names)]  # type: ignore[attr-defined]
