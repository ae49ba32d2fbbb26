import django_filters

from portal.web.filters import SearchFilter
from qualification.entries.lists import AboutEntryFilter
from qualification.existing.models.requests import Kind, Request


class RequestFilter(AboutEntryFilter):
    kind = django_filters.ChoiceFilter(choices=Kind.choices, label="Kind")
    state = django_filters.ChoiceFilter(choices=Request.State.choices, label="State")


class UnitFilter(django_filters.FilterSet):
    q = SearchFilter("name", "code")
