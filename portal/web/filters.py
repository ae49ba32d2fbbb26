import re
from collections.abc import Iterable
from functools import cache
from typing import Any

import django_filters
from django.db.models import Model, Q, QuerySet

from portal.web.forms import MonthField
from portal.web.matching import Matches

MOST_WORDS = 12


def typed_words(text: str) -> list[str]:
    """For the database, which folds case in its own way: SQLite only in ASCII, and neither makes ß into ss."""
    return re.findall(r"\w+(?:[-.]\w+)*", text)


def words_in(text: str) -> list[str]:
    return typed_words(text.casefold())


@cache
def _kinds_of(model: Any) -> dict[str, list[str]]:
    """The words of each kind's name."""
    choices = next((field.flatchoices for field in model._meta.fields if field.name == "kind"), ())
    return {kind: words_in(str(label)) for kind, label in choices}


class SearchFilter(django_filters.CharFilter):
    """Finds each word in any of several fields, in the name of the record's kind, or as its number."""

    def __init__(self, *fields: str, label: str = "Search") -> None:
        super().__init__(label=label)
        self.search_fields = fields

    @staticmethod
    def is_number(word: str, model: type[Model]) -> Q:
        is_numbered = (
            getattr(model, "IS_KNOWN_BY_NUMBER", False) and word.isascii() and word.isdecimal() and len(word) < 16
        )
        return Q(pk=word) if is_numbered else Q()

    @staticmethod
    def _names_a_kind(word: str, model: type[Model]) -> Q:
        kinds = [kind for kind, words in _kinds_of(model).items() if word.casefold() in words]
        return Q(kind__in=kinds) if kinds else Q()

    def stands_for(self, word: str, model: type[Model]) -> Q:
        """The records that the word means, though none of their fields need hold it."""
        return self._names_a_kind(word, model) | self.is_number(word, model)

    def holds(self, word: str, model: type[Model], matches: Matches) -> Q:
        return matches.within(model, self.search_fields, word) | self.stands_for(word, model)

    def holding(self, records: QuerySet[Any], words: Iterable[str], matches: Matches) -> QuerySet[Any]:
        return records.filter(*(self.holds(word, records.model, matches) for word in words))

    def filter(self, queryset: QuerySet[Any], value: str) -> QuerySet[Any]:
        return self.holding(queryset, (value or "").split()[:MOST_WORDS], Matches())


class MonthFilter(django_filters.CharFilter):
    field_class = MonthField
