"""Finds records in every list that a person may open."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any
from urllib.parse import urlencode

from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.urls import URLResolver, get_resolver, reverse

from portal.accounts.models import User
from portal.web.filters import MOST_KEYS, MOST_WORDS, Matches, SearchFilter, typed_words, words_in
from portal.web.registry import MOST_HITS, Hit, Hits
from portal.web.views import ListPage

MOST_CANDIDATES = 200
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


def _about(record: Any) -> str:
    if hasattr(record, "summary"):
        return f"{record.summary()} · {record.get_state_display()}" if hasattr(record, "state") else record.summary()
    return str(record.get_state_display()) if hasattr(record, "get_state_display") else getattr(record, "period_id", "")


class _ListSearch:
    def __init__(self, route: str, page: ListPage, text: str, matches: Matches) -> None:
        self.route, self.page, self.text, self.matches = route, page, text, matches
        self.filter: SearchFilter | None = page.filterset_class and page.filterset_class.base_filters.get("q")
        self.visible = page.get_queryset()
        self.kind = words_in(f"{page.title} {page.name_words}")

    def hits(self) -> Hits:
        records = self._stored(self.filter) if self.filter else self._named(self._every_record(), self.text)
        records.sort(key=lambda record: words_in(str(record)) != words_in(self.text))
        shown = [Hit(str(record), _about(record), self._url(record)) for record in records[:MOST_HITS]]
        return Hits(self.page.title, shown, self._list_url() if len(records) > MOST_HITS else "")

    def _every_record(self) -> QuerySet[Any]:
        """Of a short list, whose names are all compared."""
        return self.visible.prefetch_related(None).order_by("-pk")

    def _url(self, record: Any) -> str:
        return str(record.get_absolute_url()) if hasattr(record, "get_absolute_url") else self._list_url()

    def _list_url(self) -> str:
        words = " ".join(self._own_words(_FIGURES.sub(" ", self.text))) if self.filter else ""
        return reverse(self.route) + (f"?{urlencode({'q': words})}" if words else "")

    def _own_words(self, text: str) -> list[str]:
        """Without those that any record of the list may be called by."""
        words = typed_words(text)[:MOST_WORDS]
        telling = [word for word in words if word.casefold() not in _JOINING_WORDS] or words
        return [word for word in telling if not {word.casefold(), f"{word.casefold()}s"}.intersection(self.kind)]

    def _named(self, records: QuerySet[Any], text: str) -> list[Any]:
        words = [word.casefold() for word in self._own_words(text)]
        names = ((record, str(record).casefold()) for record in records)
        return [record for record, name in names if all(word in name for word in words)]

    def _stored(self, search: SearchFilter) -> list[Any]:
        words = self._own_words(self.text)
        holders = self._holders(search, words)
        if not holders.query.is_empty() and (found := self._newest(holders, MOST_HITS + 1)):
            return (
                list(dict.fromkeys([*self._exact(search, holders, words), *found])) if len(found) > MOST_HITS else found
            )
        # Dates and amounts are in names, and not stored as they are written.
        if (others := self._own_words(_FIGURES.sub(" ", self.text))) == words:
            return []
        figures = " ".join(match[0] for match in _FIGURES.finditer(self.text))
        if not others and figures == self.text.strip():
            return []
        return self._named(
            search.holding(self.visible, others, self.matches).order_by("-pk")[:MOST_CANDIDATES], figures
        )

    def _holders(self, search: SearchFilter, words: list[str]) -> QuerySet[Any]:
        """Of several words, an ID or the longest rules out most lists by itself, and leaves few records of the rest."""
        visible = self.visible
        if len(words) > 1:
            rarest = max(words, key=lambda word: (not word.isalpha(), len(word)))
            with_it = search.holding(visible, [rarest], self.matches).order_by()
            if not (keys := list(with_it.values_list("pk", flat=True)[: MOST_KEYS + 1])):
                return visible.none()
            if len(keys) <= MOST_KEYS:
                visible, words = visible.filter(pk__in=keys), [word for word in words if word != rarest]
        return search.holding(visible, words, self.matches)

    def _exact(self, search: SearchFilter, holders: QuerySet[Any], words: list[str]) -> list[Any]:
        """Resource 253 must not be lost among 1253, 2253 and the rest."""
        own = [field for field in search.search_fields if field in ("id", "code", "number", "name")]
        whole = ((f"{field}__iexact", word) for field in own for word in {*words, self.text.strip()})
        is_exact = Q(*whole, _connector=Q.OR)
        for word in words:
            is_exact |= search.is_number(word, holders.model)
        # In order, PostgreSQL would read every record in the hope of an early one.
        keys = holders.filter(is_exact).order_by().values_list("pk", flat=True)[:MOST_KEYS] if is_exact else ()
        return self._records(sorted(keys)[-MOST_HITS:])

    def _newest(self, records: QuerySet[Any], most: int) -> list[Any]:
        """Most lists have no hit, and finding that out costs far less without their joins."""
        return self._records(list(records.order_by("-pk").values_list("pk", flat=True)[:most]))

    def _records(self, keys: list[Any]) -> list[Any]:
        return list(self.visible.filter(pk__in=keys).order_by("-pk")) if keys else []


def hits_in_lists(user: User, text: str) -> Iterator[Hits]:
    """Each word must be in the record's name or kind, or in a field that its own list searches."""
    matches, request = Matches(), HttpRequest()
    request.user = user
    for route, view in searched_lists():
        page = view.view_class(request=request, **view.view_initkwargs)
        if page.roles is None or user.has_role(*page.roles):
            yield _ListSearch(route, page, text, matches).hits()
