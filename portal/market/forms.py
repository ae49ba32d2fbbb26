from typing import Any

from django import forms

from portal.market.models import Period, Window
from portal.market.timetable import has_followers
from portal.web.forms import DayField, MonthField, TimeField


class WindowDatesForm(forms.Form):
    opens_at = TimeField(label="Opens", required=False, help_text="Eastern time. A plain deadline has none.")
    closes_at = TimeField(label="Closes", help_text="Eastern time. A submission after this moment is refused.")


class MoveWindowForm(WindowDatesForm):
    with_followers = forms.BooleanField(
        label="Also move the dates that count from this one, unless they have passed", required=False, initial=True
    )

    def __init__(self, *, window: Window, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if not has_followers(window.kind):
            del self.fields["with_followers"]
        if window.opens_at is None:
            del self.fields["opens_at"]


class WindowForm(WindowDatesForm):
    kind = forms.ChoiceField(choices=Window.Kind.choices)
    period = forms.ModelChoiceField(Period.objects.all())
    month = MonthField(label="Obligation Month", required=False, help_text="For a monthly window only.")
    field_order = ["kind", "period", "month"]

    def clean_month(self) -> str:
        return self.cleaned_data["month"] or ""


class HolidayForm(forms.Form):
    day = DayField(label="Date")
    name = forms.CharField(max_length=100)


class OutageForm(forms.Form):
    resource = forms.CharField(label="Resource ID", widget=forms.TextInput(attrs={"class": "short"}))
    first_day = DayField()
    last_day = DayField()
