import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

import django_filters
from django.db.models import F, Model, Q, QuerySet

from portal.lookups import Among
from portal.web.forms import MonthField

MOST_WORDS, TRIGRAM = 12, 3
# A word in more related records than this is common, so a join soon finds a page of rows that have it.
MOST_KEYS = 3000


def typed_words(text: str) -> list[str]:
    """For the database, which folds case in its own way: SQLite only in ASCII, and neither makes ß into ss."""
    return re.findall(r"\w+(?:[-.]\w+)*", text)


def words_in(text: str) -> list[str]:
    return typed_words(text.casefold())


def is_short(word: str) -> bool:
    """No index finds it inside a text, so a table without it would be read whole."""
    return len(word) < TRIGRAM


def in_any(fields: Iterable[str], word: str, lookup: str = "icontains") -> Q:
    return Q(*((f"{field}__{lookup}", word) for field in fields), _connector=Q.OR)


class Matches:
    """Which records hold a word. The database can use an index for their keys, and cannot for an OR across joins."""

    def __init__(self) -> None:
        self._keys: dict[tuple[object, ...], tuple[Any, ...]] = {}

    def _through(self, model: type[Model], relation: str, fields: list[str], word: str, joins: str) -> Q:
        key: Any = model._meta.get_field(relation)
        related, target = key.related_model, key.target_field.name
        if (asked := (related, target, word, *sorted(fields))) not in self._keys:
            holders = related._default_manager.filter(self.within(related, fields, word)).order_by()
            self._keys[asked] = tuple(holders.values_list(target, flat=True)[: MOST_KEYS + 1])
        if len(keys := self._keys[asked]) > MOST_KEYS:
            return self.within(related, fields, word, f"{joins}{relation}__")
        return Q(Among(F(joins + relation), keys))

    def within(self, model: type[Model], paths: Iterable[str], word: str, joins: str = "") -> Q:
        """`joins` is the path to the model from the one that is filtered."""
        by_relation = defaultdict(list)
        for path in paths:
            relation, _, field = path.partition("__") if "__" in path else ("", "", path)
            by_relation[relation].append(field)
        own = in_any((joins + field for field in by_relation.pop("", ())), word)
        return Q(own, *(self._through(model, *pair, word, joins) for pair in by_relation.items()), _connector=Q.OR)


class Joins(Matches):
    """For a few records, which are sooner read with their relations than those are searched through."""

    def within(self, model: type[Model], paths: Iterable[str], word: str, joins: str = "") -> Q:
        return in_any((joins + path for path in paths), word)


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
