from datetime import datetime
from decimal import Decimal
from typing import Any

from django import forms

from portal.accounts.models import User
from portal.dates import Month, eastern_date
from portal.vocabulary import CurtailmentKind, LoadZone, Programme, choices
from portal.web.forms import DayField, NumberField, TimeField, WholeField, form_field
from portal.workflow.forms import request_key_field
from portal.workflow.models.records import LONGEST_TEXT
from settlement.files.response_tables import TERMS
from settlement.load_response.models import Asset, PilotOffer, Terms
from settlement.load_response.models.requests import REAL_TIME_PROGRAMMES, next_seasons, season_name


class EnrolmentForm(forms.Form):
    programme = forms.ChoiceField(choices=REAL_TIME_PROGRAMMES, widget=forms.RadioSelect)
    request_key = request_key_field()


class LastDayForm(forms.Form):
    last_day = DayField()


class DayForm(forms.Form):
    day = DayField()


class MeterFileForm(forms.Form):
    file = forms.FileField(
        help_text="CSV or a workbook, with the columns interval_start, asset and mw. Write a time like "
        "2027-08-03 17:05, Eastern, with its offset in the repeated autumn hour. Net supply is negative."
    )


class EndForm(forms.Form):
    end = TimeField(label="Until", help_text="Eastern time.")


class EventForm(EndForm):
    field_order = ["programme", "load_zone", "block", "start", "end"]

    programme = forms.ChoiceField(choices=choices(Programme), widget=forms.RadioSelect)
    load_zone = forms.ChoiceField(label="Load Zone", choices=[("", "Every zone"), *choices(LoadZone)], required=False)
    block = WholeField(min_value=0, max_value=999, required=False, help_text="To call one slice of the system.")
    start = TimeField(
        label="Reduce from", required=False, help_text="By default, as soon as the programme's notice allows."
    )
    issued_at = TimeField(label="Instruction given", required=False, help_text="Only if it was given before now.")
    forecast_price = NumberField(
        label="Forecast price ($/MWh)",
        decimal_places=2,
        min_value=Decimal(0),
        required=False,
        help_text="For price response.",
    )
    audit_only = forms.BooleanField(label="This is an audit, paid at the minimum for two hours", required=False)


class CancellationForm(forms.Form):
    reason = forms.CharField(widget=forms.Textarea(attrs={"rows": 3}), max_length=LONGEST_TEXT)


class AboutAssetForm(forms.Form):
    asset = forms.ModelChoiceField(Asset.objects.none(), help_text="One of your company's enrolled assets.")

    def __init__(self, *, user: User, now: datetime, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["asset"].queryset = Asset.objects.visible_to(user).exclude(last_day__lt=eastern_date(now))  # type: ignore[attr-defined]


class OfferForm(AboutAssetForm):
    start = TimeField(
        label="From", help_text="On the hour, Eastern. Reducing before an hour that clears lowers its baseline."
    )
    end = TimeField(label="Until")
    mw = NumberField(label="Reduction (MW)", decimal_places=3)
    price = NumberField(label="Price ($/MWh)", decimal_places=2)


class CurtailmentForm(AboutAssetForm):
    kind = forms.ChoiceField(choices=choices(CurtailmentKind), widget=forms.RadioSelect)
    first_day = DayField()
    last_day = DayField()


def _season_field(now: datetime) -> forms.Field:
    seasons = [(month, season_name(month).capitalize()) for month in next_seasons(eastern_date(now))]
    return forms.TypedChoiceField(label="Service period", choices=seasons, coerce=Month)


class PilotOfferForm(AboutAssetForm):
    request_key = request_key_field()

    def __init__(self, *, now: datetime, **kwargs: Any) -> None:
        super().__init__(now=now, **kwargs)
        self.fields["season"] = _season_field(now)
        self.fields |= forms.fields_for_model(PilotOffer, PilotOffer.QUESTIONS, formfield_callback=form_field)
        for name in PilotOffer.QUESTIONS:
            self.fields[name].required = True


class DrawForm(forms.Form):
    def __init__(self, *, now: datetime, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["season"] = _season_field(now)
        for category in PilotOffer.Category:
            self.fields[category] = NumberField(
                label=f"{category.label} (MW)", decimal_places=3, min_value=Decimal(0), initial=0
            )
        self.fields["fills"] = forms.BooleanField(
            label="Fill any room that is left from the other categories", required=False
        )

    def clean(self) -> dict[str, Any]:
        data = dict(self.cleaned_data)
        return {"goals": {category: data.pop(category, 0) for category in PilotOffer.Category.values}, **data}


class TermsForm(forms.Form):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields |= forms.fields_for_model(Terms, TERMS.names, formfield_callback=form_field)
