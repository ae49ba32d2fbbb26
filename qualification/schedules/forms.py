from django import forms

from portal.web.forms import DayField, NumberField, PeriodField

_IF_NEW = "Only for a period that the portal does not have yet."


class ScheduleForm(forms.Form):
    period = PeriodField(label="Commitment period")
    auction_on = DayField(
        label="First day of the auction", help_text="The tariff has it in February, three years before the period."
    )
    starting_price = NumberField(
        label="Starting price ($/kW-month)", decimal_places=3, required=False, help_text=_IF_NEW
    )
    peak_forecast_mw = NumberField(label="Peak forecast (MW)", decimal_places=3, required=False, help_text=_IF_NEW)
