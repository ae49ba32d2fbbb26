from typing import Any

from django import forms
from django.http import QueryDict

from portal.accounts.models import Organisation, User
from portal.dates import Month
from portal.market.models import Period
from portal.web.forms import CompanyField
from settlement.positions.selectors import readable_companies


class PositionForm(forms.Form):
    """A company reads its own, and the present period is the default."""

    hide_optional = True

    def __init__(self, query: QueryDict, *, user: User, today: Month) -> None:
        periods = Period.objects.exclude(zones=None)
        usual = periods.filter(pk__gte=today.period).first() or periods.last()
        super().__init__({"period": usual and usual.pk, **query.dict()})
        self.user = user
        if user.organisation.is_iso:
            companies = readable_companies(user)
            self.fields["company"] = CompanyField(companies, required=False, empty_label="Choose a company")
        self.fields["period"] = forms.ModelChoiceField(periods, empty_label=None)

    def chosen(self) -> tuple[Organisation | None, Period | None]:
        data: dict[str, Any] = self.cleaned_data if self.is_valid() else {}
        return data.get("company") if "company" in self.fields else self.user.organisation, data.get("period")
