from django import forms

from portal.market.models import Period, Window
from portal.web.forms import DayField, MonthField, TimeField


class WindowDatesForm(forms.Form):
    opens_at = TimeField(label="Opens", help_text="Eastern time.")
    closes_at = TimeField(label="Closes", help_text="Eastern time. A submission after this moment is refused.")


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
