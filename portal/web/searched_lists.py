"""The lists that the search looks in, with what it needs to know of each."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from django.db.models import JSONField
from django.http import HttpRequest
from django.urls import URLResolver, get_resolver

from portal.accounts.models import User
from portal.web.filters import SearchFilter, words_in
from portal.web.matching import source_of
from portal.web.sieve import Sieve
from portal.web.views import ListPage

_NAMING_FIELDS = {"id", "code", "number", "name"}


class SearchedList:
    def __init__(self, route: str, view: Any) -> None:
        self.route, self._view = route, view
        page = view.view_class(**view.view_initkwargs)
        self.title, self.records, self._roles = page.title, page.queryset, page.roles
        self.filter: SearchFilter | None = page.filterset_class and page.filterset_class.base_filters.get("q")
        self.paths = self.filter.search_fields if self.filter else ()
        self.sources = {source_of(self.records.model, path) for path in self.paths}
        self.naming_fields = _NAMING_FIELDS.intersection(self.paths)
        self.bulky_fields = [field.name for field in self.records.model._meta.fields if isinstance(field, JSONField)]
        self._kind = words_in(f"{page.title} {page.name_words}")

    def is_open_to(self, user: User) -> bool:
        return self._roles is None or user.has_role(*self._roles)

    def is_called(self, word: str) -> bool:
        return word.casefold() in self._kind or f"{word.casefold()}s" in self._kind

    def page_for(self, user: User) -> ListPage:
        request = HttpRequest()
        request.user = user
        page: ListPage = self._view.view_class(request=request, **self._view.view_initkwargs)
        return page


def _lists_in(patterns: list[Any], prefix: str = "") -> Iterator[SearchedList]:
    for pattern in (pattern for pattern in patterns if not pattern.pattern.regex.groups):
        if isinstance(pattern, URLResolver):
            yield from _lists_in(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else prefix)
        elif getattr(getattr(pattern.callback, "view_class", None), "is_searched", False):
            yield SearchedList(f"{prefix}{pattern.name}", pattern.callback)


@cache
def searched_lists() -> list[SearchedList]:
    return list(_lists_in(get_resolver().url_patterns))


@cache
def sieve() -> Sieve:
    return Sieve((each.records.model, path) for each in searched_lists() for path in each.paths)
