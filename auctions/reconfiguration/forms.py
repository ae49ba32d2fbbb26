from typing import Any

from django import forms

from auctions.base.forms import ReasonForm, text_field
from auctions.clearing.auction import Side
from auctions.reconfiguration.orders import MOST_ORDERS, Line
from auctions.reconfiguration.uploads import LIMITS, ORDERS, SUFFIXES
from portal.fields import CapacityPriceField, MegawattField
from portal.market.models import Period
from portal.web.forms import YesNoField
from portal.workflow.section_forms import RowsField
from portal.workflow.sections import Row


class ScheduleForm(forms.Form):
    period = forms.ModelChoiceField(Period.objects.with_resources().order_by("-pk"), label="Commitment period")


class OfferRow(Row):
    MOST, HELP = MOST_ORDERS, "To take on an obligation, and be paid. Each row stands alone, and may clear in part."

    mw = MegawattField("MW offered")
    price = CapacityPriceField("least price ($/kW-month)")

    class Meta(Row.Meta):
        abstract = True
        verbose_name = "supply offer"


class BidRow(Row):
    MOST, HELP = MOST_ORDERS, "To shed an obligation, and pay. Each row stands alone, and may clear in part."

    mw = MegawattField("MW bid")
    price = CapacityPriceField("highest price ($/kW-month)")

    class Meta(Row.Meta):
        abstract = True
        verbose_name = "demand bid"


class OrdersForm(forms.Form):
    hide_optional = True

    supply = RowsField(OfferRow, label="Supply offers", required=False)
    demand = RowsField(BidRow, label="Demand bids", required=False)

    def clean(self) -> dict[str, Any]:
        lines = [Line(side, **row) for side in Side for row in self.cleaned_data.get(side, ())]
        if any(None in line for line in lines):
            raise forms.ValidationError("Each row needs both its MW and a price.")
        return {"lines": lines}


class UploadForm(forms.Form):
    file = forms.FileField(
        help_text=f"{LIMITS}, with the columns {', '.join(ORDERS.names)}. The side is supply or demand.",
        widget=forms.FileInput(attrs={"accept": ",".join(SUFFIXES)}),
    )


class ApprovalForm(forms.Form):
    clearing = forms.IntegerField(widget=forms.HiddenInput)


class PlanForm(forms.Form):
    plan = text_field("Plan", "The measures that will restore its capacity by the start of the period, with dates.")


class PlanDecisionForm(ReasonForm):
    field_order = ["is_accepted"]

    is_accepted = YesNoField(label="Does the plan show that the capacity will be there in time?")


class RejectionForm(ReasonForm):
    field_order = ["side"]

    side = forms.ChoiceField(label="What is rejected", widget=forms.RadioSelect)

    def __init__(self, *, choices: dict[str, str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        field: Any = self.fields["side"]
        field.choices = list(choices.items())
