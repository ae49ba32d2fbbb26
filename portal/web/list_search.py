"""Finds records in every list that a person may open."""

import re
from collections.abc import Callable, Collection, Iterator
from functools import cache, cached_property
from typing import Any
from urllib.parse import urlencode

from django.db.models import Model, Q, QuerySet
from django.http import HttpRequest
from django.urls import URLResolver, get_resolver, reverse

from portal.accounts.models import User
from portal.prepared import prepared
from portal.web.filters import MOST_WORDS, Joins, Matches, SearchFilter, in_any, typed_words, words_in
from portal.web.registry import MOST_HITS, Hit, Hits
from portal.web.sieve import Column, Sieve, column_at, is_short
from portal.web.views import ListPage

Holders = Callable[[str], set[type[Model]]]

MOST_CANDIDATES = 300
_NAMING_FIELDS = {"id", "code", "number", "name"}
# What names are put together with, besides their stored fields and their kind.
_JOINING_WORDS = {"for", "from", "in", "of", "on", "to"}
_FIGURES = re.compile(
    r"""\b(\d{1,2}\ )?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|summer|winter)[a-z]*\ \d{4}(-\d\d)?\b
    | \b\d{4}-\d\d\b(?!-) | \b\d\d:\d\d(\ et\b)? | \$[\d,.]+""",
    re.VERBOSE | re.IGNORECASE,
)


def _list_routes(patterns: list[Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for pattern in (pattern for pattern in patterns if not pattern.pattern.regex.groups):
        if isinstance(pattern, URLResolver):
            yield from _list_routes(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else prefix)
        elif getattr(getattr(pattern.callback, "view_class", None), "is_searched", False):
            yield f"{prefix}{pattern.name}", pattern.callback


@cache
def searched_lists() -> list[tuple[str, Any]]:
    return list(_list_routes(get_resolver().url_patterns))


def _search_filter(page: Any) -> SearchFilter | None:
    search: SearchFilter | None = page.filterset_class and page.filterset_class.base_filters.get("q")
    return search


def _searched_columns(page: ListPage) -> list[Column]:
    search = _search_filter(page)
    return [column_at(page.queryset.model, path) for path in (search.search_fields if search else ())]


@cache
def _sieve() -> Sieve:
    pages = (view.view_class(**view.view_initkwargs) for _, view in searched_lists())
    return Sieve(column for page in pages for column in _searched_columns(page))


def _telling_words(text: str) -> list[str]:
    words = typed_words(text)[:MOST_WORDS]
    return [word for word in words if word.casefold() not in _JOINING_WORDS] or words


def _is_in(word: str, name: str) -> bool:
    """A number only as a whole, or Bilateral 2 would find every window for bilaterals in 2023."""
    return word in (re.findall(r"\d+", name) if word.isdecimal() else name)


def _about(record: Any) -> str:
    if hasattr(record, "summary"):
        return f"{record.summary()} · {record.get_state_display()}" if hasattr(record, "state") else record.summary()
    return str(record.get_state_display()) if hasattr(record, "get_state_display") else getattr(record, "period_id", "")


@prepared
def _shown(keys: Collection[Any], *, among: QuerySet[Any]) -> QuerySet[Any]:
    return among.filter(pk__in=keys).order_by()


class ListSearch:
    """Each word must be in the record's name or kind, or in a field that its own list searches."""

    def __init__(self, route: str, page: ListPage, text: str, matches: Matches, may_hold: Holders) -> None:
        self.route, self.page, self.text, self.matches, self.may_hold = route, page, text, matches, may_hold
        self.filter = _search_filter(page)
        self.kind = words_in(f"{page.title} {page.name_words}")

    @property
    def rank(self) -> tuple[bool, bool]:
        """First a list that the words call for, and then one whose records have names of their own."""
        return not any(map(self._is_the_kind, _telling_words(self.text))), not self._naming_fields

    @cached_property
    def keys(self) -> list[Any]:
        """Newest first. Most lists have no hit, and finding that out costs far less without their joins."""
        if self.filter:
            return self._stored(self.filter)
        return self._named(self._visible.select_related(None).prefetch_related(None).order_by("-pk"), self.text)

    def hits(self) -> Hits:
        has_more = len(self.keys) > MOST_HITS
        keys = [*(self._exact() if has_more else ()), *self.keys][: 2 * MOST_HITS]
        records = sorted(_shown(set(keys), among=self.page.queryset), key=lambda record: keys.index(record.pk))
        records.sort(key=lambda record: not self._is_called(str(record)))
        shown = [Hit(str(record), _about(record), self._url(record)) for record in records[:MOST_HITS]]
        return Hits(self.page.title, shown, self._list_url() if has_more else "")

    @cached_property
    def _visible(self) -> QuerySet[Any]:
        return self.page.get_queryset()

    @property
    def _naming_fields(self) -> set[str]:
        return _NAMING_FIELDS.intersection(self.filter.search_fields if self.filter else ())

    def _is_called(self, name: str) -> bool:
        return words_in(name) == words_in(self.text)

    def _is_the_kind(self, word: str) -> bool:
        return word.casefold() in self.kind or f"{word.casefold()}s" in self.kind

    def _url(self, record: Any) -> str:
        return str(record.get_absolute_url()) if hasattr(record, "get_absolute_url") else self._list_url()

    def _list_url(self) -> str:
        words = " ".join(self._own_words(_FIGURES.sub(" ", self.text))) if self.filter else ""
        return reverse(self.route) + (f"?{urlencode({'q': words})}" if words else "")

    def _own_words(self, text: str) -> list[str]:
        """Without those that any record of the list may be called by."""
        return [word for word in _telling_words(text) if not self._is_the_kind(word)]

    def _named(self, records: QuerySet[Any], text: str) -> list[Any]:
        words = [word.casefold() for word in self._own_words(text)]
        names = {record.pk: str(record).casefold() for record in records}
        keys = [key for key, name in names.items() if all(_is_in(word, name) for word in words)]
        return sorted(keys, key=lambda key: not self._is_called(names[key]))

    def _could_hold(self, search: SearchFilter, words: list[str]) -> bool:
        models = {model for model, _ in _searched_columns(self.page)}
        return all(search.stands_for(word, self.page.queryset.model) or models & self.may_hold(word) for word in words)

    def _stored(self, search: SearchFilter) -> list[Any]:
        words = self._own_words(self.text)
        if self._could_hold(search, words) and (
            keys := list(self._holders.order_by("-pk").values_list("pk", flat=True)[: MOST_HITS + 1])
        ):
            return keys
        # Dates and amounts are in names, and not stored as they are written.
        if (others := self._own_words(_FIGURES.sub(" ", self.text))) == words:
            return []
        figures = " ".join(match[0] for match in _FIGURES.finditer(self.text))
        if (not others and figures == self.text.strip()) or not self._could_hold(search, others):
            return []
        return self._named(
            search.holding(self._visible, others, self.matches).order_by("-pk")[:MOST_CANDIDATES], figures
        )

    @cached_property
    def _holders(self) -> QuerySet[Any]:
        visible, words, search = self._visible, self._own_words(self.text), self.filter
        if search is None:
            return visible.none()
        if len(words) == 1 and is_short(words[0]):
            meant = search.stands_for(words[0], visible.model)
            if len(_telling_words(self.text)) == 1:
                meant |= in_any(self._naming_fields, words[0], "istartswith")
                return visible.filter(meant) if meant else visible.none()
            if meant:
                return visible.filter(meant)
        if len(words) > 1 and self.page.user.organisation.is_iso:
            return self._rarest_first(search, words)
        return search.holding(visible, words, self.matches)

    def _rarest_first(self, search: SearchFilter, words: list[str]) -> QuerySet[Any]:
        """An ID or the longest word mostly leaves few records to look in for the others."""
        rarest, *others = sorted(words, key=lambda word: (is_short(word), word.isalpha(), -len(word)))
        holders = search.holding(self._visible, [rarest], self.matches)
        keys = list(holders.order_by().values_list("pk", flat=True)[: MOST_CANDIDATES + 1])
        if len(keys) <= MOST_CANDIDATES:
            return search.holding(self._visible.filter(pk__in=keys), others, Joins()) if keys else holders.none()
        return search.holding(holders, others, self.matches)

    def _exact(self) -> list[Any]:
        """Resource 253 must not be lost among 1253, 2253 and the rest."""
        words, is_exact = self._own_words(self.text), Q()
        for whole in {*words, self.text.strip()}:
            is_exact |= in_any(self._naming_fields, whole, "iexact")
        for word in words:
            is_exact |= SearchFilter.is_number(word, self._visible.model)
        # In order, PostgreSQL would read every record in the hope of an early one.
        keys = (
            self._holders.filter(is_exact).order_by().values_list("pk", flat=True)[:MOST_CANDIDATES] if is_exact else ()
        )
        return sorted(keys, reverse=True)[:MOST_HITS]


def searches_for(user: User, text: str) -> list[ListSearch]:
    """One for each list that the user may open, with the likeliest first."""
    matches = Matches() if user.organisation.is_iso else Joins()
    may_hold, request = cache(_sieve().may_hold), HttpRequest()
    request.user = user
    pages = ((route, view.view_class(request=request, **view.view_initkwargs)) for route, view in searched_lists())
    searches = (
        ListSearch(route, page, text, matches, may_hold)
        for route, page in pages
        if page.roles is None or user.has_role(*page.roles)
    )
    return sorted(searches, key=lambda search: search.rank)
