"""Choosing the other resource: from a list, or by typing where there are too many to list."""

from itertools import groupby

from django import forms
from django.db.models import QuerySet

from portal.market.models import Resource
from portal.tables.schema import LONGEST_ID
from portal.web.filters import MOST_WORDS
from portal.web.matching import Matches

MOST_LISTED, MOST_SUGGESTED = 1500, 20
_LABEL, _CONFIRMS = "The other resource", "Its lead participant must confirm."


def _choices(resources: QuerySet[Resource]) -> list[tuple[str, str, str]]:
    """The lead, the resource's ID, and its label."""
    rows = resources.values_list("participant__name", "participant", "code", "name", "zone__name")
    return [(f"{lead} ({key})", code, f"{name} ({code}), {zone}") for lead, key, code, name, zone in rows]


def suggestions(resources: QuerySet[Resource], typed: str) -> list[tuple[str, str]]:
    matches, words = Matches(), typed.split()[:MOST_WORDS]
    found = resources.filter(*(matches.within(Resource, ["name", "code", "participant__name"], word) for word in words))
    choices = _choices(found[:MOST_SUGGESTED]) if words else []
    return [(code, f"{label}, of {lead}") for lead, code, label in choices]


class _Suggesting(forms.TextInput):
    template_name = "bilaterals/suggesting.html"


class _TypedResource(forms.CharField):
    widget = _Suggesting

    def __init__(self, resources: QuerySet[Resource]) -> None:
        how = "Type its ID, or part of its name or its lead's and pick it."
        super().__init__(label=_LABEL, help_text=f"{how} {_CONFIRMS}", max_length=LONGEST_ID)
        self._resources = resources

    def clean(self, value: str | None) -> str:
        code: str = super().clean(value)
        if not self._resources.filter(code=code).exists():
            raise forms.ValidationError(f"No resource that you can trade with here has the ID {code!r}.")
        return code


def other_resource_field(resources: QuerySet[Resource]) -> forms.Field:
    if resources.order_by()[MOST_LISTED:].exists():
        return _TypedResource(resources)
    groups = groupby(_choices(resources), lambda choice: choice[0])
    by_lead = [(lead, [choice[1:] for choice in group]) for lead, group in groups]
    return forms.ChoiceField(label=_LABEL, choices=[("", "Choose a resource"), *by_lead], help_text=_CONFIRMS)
