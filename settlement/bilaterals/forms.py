from decimal import Decimal
from itertools import groupby
from typing import Any

from django import forms

from portal.accounts.models import User
from portal.dates import Month
from portal.market.models import Resource
from portal.market.selectors import obligations_in
from portal.web.forms import NumberField
from portal.web.templatetags import figures
from portal.workflow.forms import request_key_field
from settlement.bilaterals.selectors import tradable_resources, unobligated_mw
from settlement.bilaterals.workflow import ATTESTATION
from settlement.inputs.selectors import exports_in

SHED, TAKE_ON = "shed", "take_on"
_CHOOSE = ("", "Choose a resource")


class BilateralForm(forms.Form):
    request_key = request_key_field()
    direction = forms.ChoiceField(
        label="What does your resource do?",
        choices=[(SHED, "Sheds an obligation, and pays the price"), (TAKE_ON, "Takes one on, and is paid the price")],
        widget=forms.RadioSelect,
    )
    own = forms.ChoiceField(label="Your resource")
    other = forms.ChoiceField(
        label="The other resource", help_text="Its lead participant must confirm before the window closes."
    )
    mw = NumberField(label="Amount (MW)", decimal_places=3, min_value=Decimal("0.001"))
    price = NumberField(
        label="Price ($/kW-month)",
        decimal_places=3,
        min_value=Decimal(0),
        required=False,
        help_text="The ISO settles this between you on your statements. Blank means $0.000.",
    )
    attested = forms.BooleanField(label=ATTESTATION)

    def __init__(self, *, user: User, month: Month, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        resources = list(tradable_resources(user, month))
        self.own_resources = [resource for resource in resources if resource.participant_id == user.organisation_id]
        held, exported = obligations_in(month, self.own_resources), exports_in(month)

        def position(resource: Resource) -> str:
            free = unobligated_mw(resource, month, held[resource.pk], exported[resource.code])
            return f"{resource}: {figures.mw(held[resource.pk])} MW obligated, {figures.mw(free)} MW free"

        own = [(resource.code, position(resource)) for resource in self.own_resources]
        by_company = [
            (company.name, [(resource.code, f"{resource}, {resource.zone}") for resource in group])
            for company, group in groupby(resources, lambda resource: resource.participant)
        ]
        self.fields["own"].choices = [_CHOOSE, *own]  # type: ignore[attr-defined]
        self.fields["other"].choices = [_CHOOSE, *by_company]  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        """Gives the terms as the service takes them."""
        terms = dict(self.cleaned_data)
        own, other = terms.pop("own", None), terms.pop("other", None)
        transferring, acquiring = (own, other) if terms.pop("direction", None) == SHED else (other, own)
        return {**terms, "transferring_resource": transferring, "acquiring_resource": acquiring}
