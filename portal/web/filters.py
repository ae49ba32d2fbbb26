from functools import reduce
from operator import or_
from typing import Any

import django_filters
from django.db.models import Q, QuerySet

from portal.web.forms import MonthField


class SearchFilter(django_filters.CharFilter):
    """Finds the text in any of several fields."""

    def __init__(self, *fields: str, label: str = "Search") -> None:
        super().__init__(label=label)
        self.search_fields = fields

    def filter(self, queryset: QuerySet[Any], value: str) -> QuerySet[Any]:
        if not value:
            return queryset
        return queryset.filter(reduce(or_, (Q(**{f"{field}__icontains": value}) for field in self.search_fields)))


class MonthFilter(django_filters.CharFilter):
    field_class = MonthField
