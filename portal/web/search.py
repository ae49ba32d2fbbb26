"""One search over the menu, every list, and whatever else an app registers."""

from itertools import islice
from typing import NamedTuple

from django.urls import reverse

from portal.accounts.models import User
from portal.web.filters import words_in
from portal.web.list_search import searches_for
from portal.web.registry import Hit, Hits, menu_for, other_hits

LISTS_ON_A_PAGE = 4


class Found(NamedTuple):
    groups: list[Hits]
    # Where the next page starts, if another list has a hit.
    next_start: int | None = None


def _outside_lists(user: User, text: str) -> list[Hits]:
    pages = [item for item in menu_for(user) if all(word in item.label.casefold() for word in words_in(text))]
    return [Hits("Pages", [Hit(item.label, "", reverse(item.route)) for item in pages]), *other_hits(user, text)]


def find(user: User, text: str, start: int = 0) -> Found:
    """A page of hits, after skipping `start` lists. On it, those with a record of exactly that name come first."""
    if not (words := words_in(text)):
        return Found([])
    with_hits = ((place, each) for place, each in enumerate(searches_for(user, text)[start:], start) if each.keys)
    groups = [] if start else _outside_lists(user, text)
    groups += [search.hits() for _, search in islice(with_hits, LISTS_ON_A_PAGE)]
    return Found(
        sorted((group for group in groups if group.hits), key=lambda group: words_in(group.hits[0].name) != words),
        next((place for place, _ in with_hits), None),
    )
