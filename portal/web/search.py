"""One search over every list that the person may open."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, reduce
from operator import add, or_
from typing import Any
from urllib.parse import urlencode

from django.db.models import Case, Q, QuerySet, Value, When
from django.http import HttpRequest
from django.urls import URLResolver, get_resolver, reverse

from portal.accounts.models import User
from portal.tables.values import parse_month
from portal.web.filters import MOST_WORDS, SearchFilter
from portal.web.registry import menu_for
from portal.web.views import ListPage

MOST_CANDIDATES, MOST_OF_A_KIND = 200, 8


@dataclass(frozen=True)
class Hit:
    name: str
    about: str
    url: str


@dataclass(frozen=True)
class Hits:
    kind: str
    hits: list[Hit]
    # The list itself, when there are more than these.
    more_url: str = ""


def _list_routes(patterns: list[Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for pattern in (pattern for pattern in patterns if not pattern.pattern.regex.groups):
        if isinstance(pattern, URLResolver):
            yield from _list_routes(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else prefix)
        elif getattr(getattr(pattern.callback, "view_class", None), "is_searched", False):
            yield f"{prefix}{pattern.name}", pattern.callback


@cache
def searched_lists() -> list[tuple[str, Any]]:
    return list(_list_routes(get_resolver().url_patterns))


def _words(text: str) -> list[str]:
    return re.findall(r"\w+(?:[-.]\w+)*", text.casefold())


def _months_in(text: str) -> list[str]:
    months: list[str] = []
    for named in re.findall(r"[A-Za-z]{3,9} [0-9]{4}\b", text):
        with suppress(ValueError):
            months.append(parse_month(named))
    return months


def _candidates(records: QuerySet[Any], search: SearchFilter | None, words: list[str]) -> Any:
    """Those that hold the most words come first. `found` has a bit for each word that a stored field holds."""
    if search is None:  # a short list, whose names are all compared
        return records.annotate(found=Value(0))
    holds = [search.holds(word, records.model) for word in words]
    found = reduce(add, (Case(When(held, then=2**place), default=0) for place, held in enumerate(holds)))
    count = reduce(add, (Case(When(held, then=1), default=0) for held in holds))
    is_numbered = Case(
        When(reduce(or_, (search.is_number(word, records.model) for word in words), Q(pk=None)), then=1), default=0
    )
    return records.filter(reduce(or_, holds)).annotate(found=found).order_by(count.desc(), is_numbered.desc(), "-pk")


def _hits_in(route: str, page: ListPage, text: str, words: list[str]) -> Hits:
    search = page.filterset_class.base_filters.get("q") if page.filterset_class else None
    list_url = f"{reverse(route)}?{urlencode({'q': text})}" if search else reverse(route)
    hits = []
    for record in _candidates(page.get_queryset(), search, [*words, *_months_in(text)])[:MOST_CANDIDATES]:
        name = str(record)
        own = f"{name} {page.title}".casefold()
        if all(word in own or record.found & 2**place for place, word in enumerate(words)):
            url = record.get_absolute_url() if hasattr(record, "get_absolute_url") else reverse(route)
            hits.append((_words(name) != words, record, url))
    hits.sort(key=lambda hit: hit[0])
    shown = [Hit(str(record), _about(record), url) for _, record, url in hits[:MOST_OF_A_KIND]]
    return Hits(page.title, shown, list_url if len(hits) > MOST_OF_A_KIND else "")


def _about(record: Any) -> str:
    if hasattr(record, "summary"):
        return f"{record.summary()} · {record.get_state_display()}" if hasattr(record, "state") else record.summary()
    return str(record.get_state_display()) if hasattr(record, "get_state_display") else getattr(record, "period_id", "")


def find(request: HttpRequest, user: User, text: str) -> list[Hits]:
    """Each word must be in the record's name or kind, or in a field that its own list searches."""
    if not (words := _words(text)[:MOST_WORDS]):
        return []
    pages = [item for item in menu_for(user) if all(word in item.label.casefold() for word in words)]
    found = [Hits("Pages", [Hit(item.label, "", reverse(item.route)) for item in pages])]
    for route, view in searched_lists():
        page = view.view_class(request=request, **view.view_initkwargs)
        if page.roles is None or user.has_role(*page.roles):
            found.append(_hits_in(route, page, text, words))
    found = [group for group in found if group.hits]
    return sorted(found, key=lambda group: _words(group.hits[0].name) != words)
