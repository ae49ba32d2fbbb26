"""One search over the menu, every list, and whatever else an app registers."""

from collections.abc import Collection
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.models import User
from portal.prepared import prepared
from portal.web.filters import words_in
from portal.web.list_search import ListSearch, Query
from portal.web.registry import MOST_HITS, Hit, Hits, menu_for, other_hits

LISTS_ON_A_PAGE = 4


class Found(NamedTuple):
    groups: list[Hits]
    # Where the next page starts, if any list is left. It may have no hit: finding out could cost a page's time.
    next_start: int | None = None


def _outside_lists(user: User, text: str) -> list[Hits]:
    pages = [item for item in menu_for(user) if all(word in item.label.casefold() for word in words_in(text))]
    return [Hits("Pages", [Hit(item.label, "", reverse(item.route)) for item in pages]), *other_hits(user, text)]


@prepared
def _shown(keys: Collection[Any], *, among: QuerySet[Any]) -> QuerySet[Any]:
    return among.filter(pk__in=keys).order_by()


def _about(record: Any) -> str:
    if hasattr(record, "summary"):
        return f"{record.summary()} · {record.get_state_display()}" if hasattr(record, "state") else record.summary()
    return str(record.get_state_display()) if hasattr(record, "get_state_display") else getattr(record, "period_id", "")


def _hits(search: ListSearch) -> Hits:
    has_more = len(search.keys) > MOST_HITS
    keys = [*(search.exact_keys() if has_more else ()), *search.keys][: 2 * MOST_HITS]
    records = _shown(set(keys), among=search.list.records)
    records.sort(key=lambda record: (not search.query.is_name(str(record)), keys.index(record.pk)))
    words = " ".join(search.filter_words)
    list_url = reverse(search.list.route) + (f"?{urlencode({'q': words})}" if words else "")
    shown = [
        Hit(str(record), _about(record), getattr(record, "get_absolute_url", lambda: list_url)())
        for record in records[:MOST_HITS]
    ]
    return Hits(search.list.title, shown, list_url if has_more else "")


def find(user: User, text: str, start: int = 0) -> Found:
    """A page of hits, after skipping `start` lists. On it, those with a record of exactly that name come first."""
    if not words_in(text):
        return Found([])
    query, in_lists, next_start = Query(user, text), list[Hits](), None
    for place, search in enumerate(query.searches()[start:], start):
        if len(in_lists) == LISTS_ON_A_PAGE:
            next_start = place
            break
        if search.keys:
            in_lists.append(_hits(search))
    groups = [group for group in (*([] if start else _outside_lists(user, text)), *in_lists) if group.hits]
    return Found(sorted(groups, key=lambda group: not query.is_name(group.hits[0].name)), next_start)
