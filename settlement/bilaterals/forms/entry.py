"""The forms that enter each kind. Each speaks of "you" and "the other", and gives `Terms`."""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property
from typing import Any, ClassVar

from django import forms

from portal.accounts.models import User
from portal.dates import Month, eastern_date
from portal.market.models import Period, Resource, Season
from portal.web.forms import DayField
from portal.workflow.forms import request_key_field
from portal.workflow.questions import given
from qualification.monitoring.cover import months_to_cover
from settlement.bilaterals.forms.amounts import AmountsForm
from settlement.bilaterals.forms.counterparty import other_resource_field
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.kinds.load import months_in_force
from settlement.bilaterals.models import Bilateral, Kind, Side
from settlement.bilaterals.selectors import listed_participants, tradable_resources
from settlement.runs.dates import last_correction

DIRECTIONS = {"shed": Side.TRANSFERRING, "take_on": Side.ACQUIRING}


def direction_field(label: str, transfers: str, acquires: str) -> forms.Field:
    choices = list(zip(DIRECTIONS, (transfers, acquires), strict=True))
    return forms.ChoiceField(label=label, choices=choices, widget=forms.RadioSelect)


def month_field(label: str, months: Iterable[Month], now: datetime, **options: Any) -> forms.Field:
    choices = [(month, month.name) for month in months if now <= last_correction(month)]
    return forms.TypedChoiceField(label=label, choices=[("", "Choose a month"), *choices], coerce=Month, **options)


def _choice(label: str, noun: str, choices: Iterable[Any], **options: Any) -> forms.Field:
    return forms.ChoiceField(label=label, choices=[("", f"Choose a {noun}"), *choices], **options)


class EntryForm(AmountsForm):
    # Whether the sides are resources or participants.
    noun: ClassVar[str] = "resource"
    # The fields that are terms as they stand.
    plain_terms: ClassVar[tuple[str, ...]] = ()

    request_key = request_key_field()

    def __init__(self, *, user: User, now: datetime, period: Period, month: Month | None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.user, self.now, self.period, self.month = user, now, period, month
        self.resources = tradable_resources(user, period.pk)
        self.fields = self.leading_fields() | self.fields

    def leading_fields(self) -> dict[str, forms.Field]:
        raise NotImplementedError

    @cached_property
    def own_resources(self) -> list[Resource]:
        return list(self.resources.filter(participant=self.user.organisation_id))

    def resource_fields(self) -> dict[str, forms.Field]:
        return {
            "own": _choice("Your resource", "resource", [(row.code, str(row)) for row in self.own_resources]),
            "other": other_resource_field(self.resources),
        }

    @property
    def has_something_to_trade(self) -> bool:
        return bool(self.own_resources)

    @property
    def side(self) -> Side | None:
        return DIRECTIONS.get(self.cleaned_data.get("direction", ""))

    @property
    def own(self) -> str:
        return str(self.cleaned_data.get("own", ""))

    @property
    def names_other_side(self) -> bool:
        return bool(self.cleaned_data.get("other"))

    def terms(self) -> dict[str, Any]:
        """Until the other side is chosen, the user's own stands in for it, so that their headroom can be shown."""
        sides = (self.own, self.cleaned_data.get("other") or self.own)
        transferring, acquiring = sides if self.side is Side.TRANSFERRING else reversed(sides)
        return {
            "kind": self.kind,
            f"transferring_{self.noun}": transferring,
            f"acquiring_{self.noun}": acquiring,
            **({"month": self.month} if self.month else {}),
            **({"period": self.period.pk} if self.kind in (Kind.ANNUAL, Kind.SEASONAL) else {}),
            **{name: value for name in self.plain_terms if (value := self.cleaned_data.get(name))},
            **self.amounts(),
        }


class SupplyForm(EntryForm):
    plain_terms = ("season", "covers_project")

    def leading_fields(self) -> dict[str, forms.Field]:
        sheds, takes_on = "Sheds an obligation, and pays the price", "Takes one on, and is paid the price"
        fields = {
            "direction": direction_field("What does your resource do?", sheds, takes_on),
            **self.resource_fields(),
        }
        if self.kind == Kind.SEASONAL:
            whose = "That of the resource that sheds. Summer is June to September, or April to November for demand."
            fields["season"] = forms.ChoiceField(choices=Season.choices, widget=forms.RadioSelect, help_text=whose)
        uncovered = months_to_cover(self.user.organisation_id, eastern_date(self.now)) if self.month else {}
        if any(month == self.month for _, month in uncovered):
            label = "It covers a project that is late, so review it in the next annual window (III.13.3.4)"
            fields["covers_project"] = forms.BooleanField(label=label, required=False)
        return fields


class SupplementalForm(EntryForm):
    plain_terms = ("first_day", "last_day")

    def leading_fields(self) -> dict[str, forms.Field]:
        gives, gets = "Supplements another, from capacity with no obligation", "Is supplemented"
        return {
            "direction": direction_field("What does your resource do?", gives, gets),
            **self.resource_fields(),
            "first_day": DayField(),
            "last_day": DayField(),
        }


class LoadForm(EntryForm):
    noun = "participant"
    plain_terms = ("zone", "first_month", "last_month")
    has_something_to_trade = True

    def leading_fields(self) -> dict[str, forms.Field]:
        self.add_months([month for month in self.period.months if self.now <= last_correction(month)])
        sheds, takes_on = "Sheds load obligation, and is charged less", "Takes it on, and is charged more"
        companies = listed_participants(self.user, self.period.pk).values_list("pk", "name")
        listed = [(code, f"{name} ({code})") for code, name in companies]
        typed = forms.CharField(label="The other participant's ID")
        return {
            "direction": direction_field("What does your company do?", sheds, takes_on),
            "other": _choice("The other participant", "participant", listed) if listed else typed,
            "zone": _choice("Capacity Zone", "zone", [(zone.name, zone.name) for zone in self.period.zones.all()]),
            "first_month": month_field("First month", self.period.months, self.now),
            "last_month": month_field("Last month", self.period.months, self.now),
        }

    @property
    def own(self) -> str:
        return self.user.organisation_id


class PerformanceForm(EntryForm):
    """The page of scores has already chosen the resource and its side."""

    def __init__(self, *, resource: Resource, side: Side, month: Month, **kwargs: Any) -> None:
        self._resource, self._side = resource, side
        super().__init__(month=month, **kwargs)
        self.add_intervals(resource, month, side)

    def leading_fields(self) -> dict[str, forms.Field]:
        conditions, own = Holdings.current().score_month(given(self.month)).conditions.values(), self._resource
        joined = {
            zone for zone in self.period.zones.all() if any(c.join({zone.name, own.zone.name}) for c in conditions)
        }
        self.resources = self.resources.filter(zone__in=joined).exclude(pk=own.pk)
        return {"other": other_resource_field(self.resources)}

    @property
    def has_something_to_trade(self) -> bool:
        return True

    @property
    def side(self) -> Side:
        return self._side

    @property
    def own(self) -> str:
        return self._resource.code


class TerminationForm(AmountsForm):
    request_key = request_key_field()

    def __init__(self, *, deal: Bilateral, now: datetime, **kwargs: Any) -> None:
        super().__init__(kind=Kind.TERMINATION, **kwargs)
        del self.fields["mw"]
        self.fields["first_month"] = month_field(
            "First month in which it no longer applies", months_in_force(deal), now
        )


ENTRY_FORMS: dict[str, type[EntryForm]] = {
    **dict.fromkeys([Kind.MONTHLY, Kind.SEASONAL, Kind.ANNUAL], SupplyForm),
    Kind.LOAD: LoadForm,
    Kind.SUPPLEMENTAL: SupplementalForm,
}
