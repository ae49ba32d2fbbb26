"""Finds the keys of a list's records that have some words."""

import re
from functools import cache, cached_property
from typing import Any

from django.db.models import Q, QuerySet

from portal.accounts.models import User
from portal.web.filters import MOST_WORDS, Joins, Matches, SearchFilter, in_any, is_short, typed_words, words_in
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


class Query:
    """What one person typed, and what has been learnt of its words so far."""

    def __init__(self, user: User, text: str) -> None:
        self.user, self.text, self.words = user, text, _telling_words(text)
        self.matches = Matches() if user.organisation.is_iso else Joins()
        self.may_hold = cache(sieve().may_hold)
        # Dates and amounts are in names, and not stored as they are written.
        self.figures = " ".join(match[0] for match in _FIGURES.finditer(text))
        self.stored_words = _telling_words(_FIGURES.sub(" ", text))

    def is_name(self, name: str) -> bool:
        return words_in(name) == words_in(self.text)

    def searches(self) -> list["ListSearch"]:
        """First a list that the words call for, and then one whose records have names of their own."""
        lists = [each for each in searched_lists() if each.is_open_to(self.user)]
        lists.sort(key=lambda each: (not any(map(each.is_called, self.words)), not each.naming_fields))
        return [ListSearch(each, self) for each in lists]


class ListSearch:
    """Each word must be in the record's name or kind, or in a field that its own list searches."""

    def __init__(self, searched: SearchedList, query: Query) -> None:
        self.list, self.query = searched, query
        self._words, self.stored_words = self._own(query.words), self._own(query.stored_words)

    def _own(self, words: list[str]) -> list[str]:
        """Without those that any record of the list may be called by."""
        return [word for word in words if not self.list.is_called(word)]

    @cached_property
    def keys(self) -> list[Any]:
        """Newest first. Most lists have no hit, and finding that out costs far less without their joins."""
        if search := self.list.filter:
            return self._newest(search) or self._with_figures(search)
        return self._named(self._visible.select_related(None).prefetch_related(None).order_by("-pk"), self._words)

    def exact_keys(self) -> list[Any]:
        """Resource 253 must not be lost among 1253, 2253 and the rest."""
        is_exact = Q()
        for whole in {*self._words, self.query.text.strip()}:
            is_exact |= in_any(self.list.naming_fields, whole, "iexact")
        for word in self._words:
            is_exact |= SearchFilter.is_number(word, self._visible.model)
        if not is_exact:
            return []
        # In order, PostgreSQL would read every record in the hope of an early one.
        keys = self._holders.filter(is_exact).order_by().values_list("pk", flat=True)[:MOST_CANDIDATES]
        return sorted(keys, reverse=True)[:MOST_HITS]

    @cached_property
    def _visible(self) -> QuerySet[Any]:
        return self.list.page_for(self.query.user).get_queryset()

    def _named(self, records: QuerySet[Any], words: list[str]) -> list[Any]:
        names = {record.pk: str(record).casefold() for record in records}
        keys = [key for key, name in names.items() if all(_is_in(word.casefold(), name) for word in words)]
        return sorted(keys, key=lambda key: not self.query.is_name(names[key]))

    def _could_hold(self, search: SearchFilter, words: list[str]) -> bool:
        model, tables = self.list.records.model, {table for table, _ in self.list.columns}
        return all(search.stands_for(word, model) or tables & self.query.may_hold(word) for word in words)

    def _newest(self, search: SearchFilter) -> list[Any]:
        if not self._could_hold(search, self._words):
            return []
        return list(self._holders.order_by("-pk").values_list("pk", flat=True)[: MOST_HITS + 1])

    def _with_figures(self, search: SearchFilter) -> list[Any]:
        query, others = self.query, self.stored_words
        is_all_figures = not others and query.figures == query.text.strip()
        if others == self._words or is_all_figures or not self._could_hold(search, others):
            return []
        candidates = search.holding(self._visible, others, query.matches).order_by("-pk")[:MOST_CANDIDATES]
        return self._named(candidates, self._own(_telling_words(query.figures)))

    @cached_property
    def _holders(self) -> QuerySet[Any]:
        visible, words, search = self._visible, self._words, self.list.filter
        if search is None:
            return visible.none()
        if len(words) == 1 and is_short(words[0]):
            meant = search.stands_for(words[0], visible.model)
            if len(self.query.words) == 1:
                meant |= in_any(self.list.naming_fields, words[0], "istartswith")
                return visible.filter(meant) if meant else visible.none()
            if meant:
                return visible.filter(meant)
        if len(words) > 1 and self.query.user.organisation.is_iso:
            return self._rarest_first(search)
        return search.holding(visible, words, self.query.matches)

    def _rarest_first(self, search: SearchFilter) -> QuerySet[Any]:
        """An ID or the longest word mostly leaves few records to look in for the others."""
        rarest, *others = sorted(self._words, key=lambda word: (is_short(word), word.isalpha(), -len(word)))
        holders = search.holding(self._visible, [rarest], self.query.matches)
        keys = list(holders.order_by().values_list("pk", flat=True)[: MOST_CANDIDATES + 1])
        if len(keys) <= MOST_CANDIDATES:
            return search.holding(self._visible.filter(pk__in=keys), others, Joins()) if keys else holders.none()
        # So many IDs have any one or two digits that a join soon finds enough.
        digits = [word for word in others if is_short(word) and word.isdecimal()]
        holders = search.holding(holders, (word for word in others if word not in digits), self.query.matches)
        return search.holding(holders, digits, Joins())
