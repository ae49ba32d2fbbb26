"""Finds the keys of a list's records that have some words."""

import re
from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any

from django.db.models import Q, QuerySet

from portal.accounts.models import User
from portal.accounts.selectors import prepared_for_reader
from portal.indexes import is_short
from portal.web.filters import MOST_WORDS, SearchFilter, typed_words, words_in
from portal.web.matching import Joins, Matches, in_any, is_in_many_ids
from portal.web.registry import MOST_HITS
from portal.web.searched_lists import SearchedList, searched_lists, sieve

MOST_CANDIDATES = 300
# What names are put together with, besides their stored fields and their kind.
_JOINING_WORDS = {"for", "from", "in", "of", "on", "to"}
_FIGURES = re.compile(
    r"""\b(\d{1,2}\ )?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|summer|winter)[a-z]*\ \d{4}(-\d\d)?\b
    | \b\d{4}-\d\d\b(?!-) | \b\d\d:\d\d(\ et\b)? | \$[\d,.]+""",
    re.VERBOSE | re.IGNORECASE,
)


def _telling_words(text: str) -> list[str]:
    words = typed_words(text)[:MOST_WORDS]
    return [word for word in words if word.casefold() not in _JOINING_WORDS] or words


def _is_in(word: str, name: str) -> bool:
    """A number only as a whole, or Bilateral 2 would find every window for bilaterals in 2023."""
    return word in (re.findall(r"\d+", name) if word.isdecimal() else name)


def _some_keys(records: QuerySet[Any]) -> list[Any]:
    """Asked for the first few in order, PostgreSQL might read every record in the hope of an early one."""
    return list(records.order_by().values_list("pk", flat=True)[: MOST_CANDIDATES + 1])


def _if_few(records: QuerySet[Any]) -> list[Any] | None:
    return keys if len(keys := _some_keys(records)) <= MOST_CANDIDATES else None


@prepared_for_reader
def _every_record(user: User, *, searched: SearchedList) -> QuerySet[Any]:
    visible = searched.page_for(user).get_queryset()
    return visible.select_related(None).prefetch_related(None).defer(*searched.bulky_fields).order_by("-pk")


class Query:
    """What one person typed, and what has been learnt of its words so far."""

    def __init__(self, user: User, text: str) -> None:
        self.user, self.text, self.words = user, text, _telling_words(text)
        self.may_hold = cache(sieve().may_hold)
        self.matches = Matches(self.may_hold) if user.organisation.is_iso else Joins()
        # Dates and amounts are in names, and not stored as they are written.
        self.figures = " ".join(match[0] for match in _FIGURES.finditer(text))
        self.stored_words = _telling_words(_FIGURES.sub(" ", text))

    def is_name(self, name: str) -> bool:
        return words_in(name) == words_in(self.text)

    def searches(self) -> list["ListSearch"]:
        """First a list that the words call for, and then one whose records have names of their own."""
        lists = [each for each in searched_lists() if each.is_open_to(self.user)]
        lists.sort(key=lambda each: (not any(map(each.is_called, self.words)), not each.naming_fields))
        return [FieldSearch(each, self, each.filter) if each.filter else ListSearch(each, self) for each in lists]


class ListSearch:
    """Each word must be in the record's name. Only a short list has no filter, so all of its names are read."""

    def __init__(self, searched: SearchedList, query: Query) -> None:
        self.list, self.query = searched, query
        self._words = self._own(query.words)

    def _own(self, words: list[str]) -> list[str]:
        """Without those that any record of the list may be called by."""
        return [word for word in words if not self.list.is_called(word)]

    def _named(self, records: Iterable[Any], words: list[str]) -> list[Any]:
        names = {record.pk: str(record).casefold() for record in records}
        keys = [key for key, name in names.items() if all(_is_in(word.casefold(), name) for word in words)]
        return sorted(keys, key=lambda key: not self.query.is_name(names[key]))

    @cached_property
    def keys(self) -> list[Any]:
        """Newest first."""
        return self._named(_every_record(self.query.user, searched=self.list), self._words)

    def exact_keys(self) -> list[Any]:
        return []

    @property
    def filter_words(self) -> list[str]:
        """For the link to the list itself."""
        return []


class FieldSearch(ListSearch):
    """Each word must be in the record's kind, or in a field that its own list searches."""

    def __init__(self, searched: SearchedList, query: Query, search: SearchFilter) -> None:
        super().__init__(searched, query)
        self._search, self._model = search, searched.records.model

    @cached_property
    def keys(self) -> list[Any]:
        """Most lists have no hit, and finding that out costs far less without their joins."""
        return self._newest() or self._with_figures()

    def exact_keys(self) -> list[Any]:
        """Resource 253 must not be lost among 1253, 2253 and the rest."""
        is_exact = Q()
        for whole in {*self._words, self.query.text.strip()}:
            is_exact |= in_any(self.list.naming_fields, whole, "iexact")
        for word in self._words:
            is_exact |= SearchFilter.is_number(word, self._model)
        return sorted(self._holders_among(is_exact, self._words), reverse=True)[:MOST_HITS] if is_exact else []

    @property
    def filter_words(self) -> list[str]:
        return self._own(self.query.stored_words)

    @cached_property
    def _visible(self) -> QuerySet[Any]:
        return self.list.page_for(self.query.user).get_queryset()

    def _could_hold(self, words: list[str]) -> bool:
        return all(
            self._search.stands_for(word, self._model) or self.list.sources & self.query.may_hold(word)
            for word in words
        )

    def _newest(self) -> list[Any]:
        if not self._could_hold(self._words):
            return []
        if (keys := self._few_keys()) is not None:
            return sorted(keys, reverse=True)[: MOST_HITS + 1]
        return list(self._holders.order_by("-pk").values_list("pk", flat=True)[: MOST_HITS + 1])

    def _with_figures(self) -> list[Any]:
        query, others = self.query, self.filter_words
        is_all_figures = not others and query.figures == query.text.strip()
        if others == self._words or is_all_figures or not self._could_hold(others):
            return []
        candidates = self._search.holding(self._visible, others, query.matches).order_by("-pk")[:MOST_CANDIDATES]
        return self._named(candidates, self._own(_telling_words(query.figures)))

    @cached_property
    def _holders(self) -> QuerySet[Any]:
        visible, words, search = self._visible, self._words, self._search
        if len(words) == 1 and is_short(words[0]):
            meant = search.stands_for(words[0], self._model)
            if len(self.query.words) == 1:
                meant |= in_any(self.list.naming_fields, words[0], "istartswith")
                return visible.filter(meant) if meant else visible.none()
            if meant:
                return visible.filter(meant)
        # Beside another word, a join soon finds enough records with any one or two digits.
        digits = list(filter(is_in_many_ids, words)) if len(words) > 1 else []
        holders = search.holding(visible, (word for word in words if word not in digits), self.query.matches)
        return search.holding(holders, digits, Joins())

    def _holders_among(self, few: Q, words: list[str]) -> list[Any]:
        return _some_keys(self._search.holding(self._visible.filter(few), words, Joins()))

    def _few_keys(self) -> list[Any] | None:
        """Every holder's, unless each word is common. An ID or the longest word mostly leaves the fewest records."""
        if len(self._words) < 2 or not self.query.user.organisation.is_iso:
            return _if_few(self._holders)
        rarest, *others = sorted(self._words, key=lambda word: (is_short(word), word.isalpha(), -len(word)))
        # Of a longer word, the planner can tell for itself whether it is rare.
        for tried in (rarest, *(word for word in others if is_short(word) and not is_in_many_ids(word))):
            if (keys := _if_few(self._search.holding(self._visible, [tried], self.query.matches))) is not None:
                return keys and self._holders_among(Q(pk__in=keys), [word for word in self._words if word != tried])
        return None
