from typing import Any

import django_filters
from django.db.models import Model, Q, QuerySet

from portal.web.forms import MonthField

MOST_WORDS = 12


class SearchFilter(django_filters.CharFilter):
    """Finds each word in any of several fields, or as the record's number."""

    def __init__(self, *fields: str, label: str = "Search") -> None:
        super().__init__(label=label)
        self.search_fields = fields

    @staticmethod
    def is_number(word: str, model: type[Model]) -> Q:
        is_numbered = (
            getattr(model, "IS_KNOWN_BY_NUMBER", False) and word.isascii() and word.isdecimal() and len(word) < 16
        )
        return Q(pk=word) if is_numbered else Q()

    def holds(self, word: str, model: type[Model]) -> Q:
        in_a_field = Q(*((f"{field}__icontains", word) for field in self.search_fields), _connector=Q.OR)
        return in_a_field | self.is_number(word, model)

    def filter(self, queryset: QuerySet[Any], value: str) -> QuerySet[Any]:
        words = (value or "").split()[:MOST_WORDS]
        return queryset.filter(*(self.holds(word, queryset.model) for word in words))


class MonthFilter(django_filters.CharFilter):
    field_class = MonthField
