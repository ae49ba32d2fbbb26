from typing import Any

from django import forms

from auctions.base.forms import ReasonForm, text_field
from auctions.clock.offers import MOST_PAIRS
from auctions.forward.models import ForwardAuction
from auctions.forward.rounds import LONGEST_MINUTES
from portal.accounts.models import Organisation
from portal.fields import CapacityPriceField, MegawattField
from portal.web.forms import CompanyField, NumberField, TimeField, WholeField, YesNoField
from portal.workflow.section_forms import RowsField
from portal.workflow.sections import Row
from qualification.schedules.selectors import scheduled_periods


class AuctionForm(forms.Form):
    period = forms.ModelChoiceField(scheduled_periods().order_by("-pk"), label="Commitment period")
    is_mock = YesNoField(
        label="Is it a mock auction?", help_text="A mock auction can be held at any time, and changes nothing."
    )


def _minutes(label: str) -> WholeField:
    return WholeField(label=label, min_value=1, max_value=LONGEST_MINUTES, initial=30)


class RoundForm(forms.Form):
    end_price = NumberField(
        label="End-of-Round Price ($/kW-month)",
        max_digits=9,
        decimal_places=3,
        help_text="Below the Start-of-Round Price. Bidders say what they offer between the two.",
    )
    opens_at = TimeField(label="Opens", required=False, help_text="Eastern time. Leave it blank to open now.")
    minutes = _minutes("Length (minutes)")


class CompanyForm(forms.Form):
    """Offers the auction's companies. A bidder, who must not learn them, is given no such field."""

    company = CompanyField(Organisation.objects.none(), required=False, empty_label="Every bidder")

    def __init__(self, *, auction: ForwardAuction, is_staff: bool = True, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        field: Any = self.fields["company"]
        field.queryset = Organisation.objects.filter(pk__in=auction.entrants.values("company"))
        if not is_staff:
            del self.fields["company"]


class ExtensionForm(CompanyForm):
    minutes = _minutes("Further minutes")
    reason = text_field("Reason", "Those who get the time are told it.")


class MessageForm(CompanyForm):
    text = text_field("Message")


class OfferedPair(Row):
    MOST = MOST_PAIRS
    HELP = "Each MW figure is what you still offer once the price has fallen to that level."

    price = CapacityPriceField("price ($/kW-month)")
    mw = MegawattField("MW")

    class Meta(Row.Meta):
        abstract = True
        verbose_name = "price-quantity pair"


class OfferForm(forms.Form):
    hide_optional = True

    round = forms.IntegerField(widget=forms.HiddenInput, min_value=1, max_value=10**4)
    pairs = RowsField(OfferedPair, label="Price-quantity pairs", required=False)

    def clean_pairs(self) -> Any:
        pairs = [(row["price"], row["mw"]) for row in self.cleaned_data["pairs"]]
        if "stay" in self.data and pairs:
            raise forms.ValidationError("You have typed pairs. Send those, or empty them to stay in.")
        if any(None in pair for pair in pairs):
            raise forms.ValidationError("Each pair needs both a price and its MW, which may be 0.")
        return None if "stay" in self.data else pairs


class RejectionForm(ReasonForm):
    field_order = ["bid"]

    bid = forms.ChoiceField(label="What is needed", widget=forms.RadioSelect)

    def __init__(self, *, choices: dict[str, str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        field: Any = self.fields["bid"]
        field.choices = list(choices.items())
        self.fields["reason"].help_text = "It goes to the company, and into the public results filing."


class ProrationForm(forms.Form):
    prorates_mw = YesNoField(label="Keep the floor price, and give up MW instead?")
