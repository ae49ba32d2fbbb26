"""What each app adds to the menu, the home page and the search, from its `hooks` module."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, islice
from typing import Any

from django.db.models import QuerySet

from portal.accounts.models import User
from portal.accounts.roles import Role


@dataclass(frozen=True)
class MenuItem:
    section: str
    label: str
    route: str
    roles: Collection[Role] = tuple(Role)
    position: int = 50


@dataclass(frozen=True)
class Todo:
    title: str
    url: str
    detail: str = ""
    due: datetime | None = None
    # A chance rather than a duty.
    is_optional: bool = False

    @property
    def key(self) -> str:
        return hashlib.sha256(f"{self.url} {self.detail}".encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Many:
    """What staff may have by the thousand. The home page reads only the first few, and then points to a list."""

    todos: Iterable[Todo]
    the_rest: Todo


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


TodoSource = Callable[[User, datetime], Iterable[Todo | Many]]
SearchSource = Callable[[User, str], Hits]

MOST_OF_A_KIND, MOST_HITS = 5, 8
SECTIONS = ("Qualify", "Assure", "Auction", "Trade", "Respond", "Settle", "Market", "Manage")
_menu: list[MenuItem] = []
_todo_sources: list[TodoSource] = []
_search_sources: list[SearchSource] = []
_beside_queue: list[TodoSource] = []


def add_to_menu(*items: MenuItem) -> None:
    _menu.extend(items)


def menu_for(user: User) -> list[MenuItem]:
    items = (item for item in _menu if user.has_role(*item.roles))
    return sorted(items, key=lambda item: (SECTIONS.index(item.section), item.position, item.label))


def todo_source(source: TodoSource) -> TodoSource:
    _todo_sources.append(source)
    return source


def beside_queue(source: TodoSource) -> None:
    """For what waits for staff and has no workflow. It is shown above the review queue."""
    _beside_queue.append(source)


def in_two_reads(rows: QuerySet[Any]) -> Iterator[list[Any]]:
    """For a `Many`. The database finds the first few far sooner than it orders them all."""
    yield (first := list(rows[: 2 * MOST_OF_A_KIND]))
    if len(first) == 2 * MOST_OF_A_KIND:
        yield list(rows.exclude(pk__in=[row.pk for row in first]))


def first_and_the_rest(rows: QuerySet[Any]) -> Iterator[Any]:
    return chain.from_iterable(in_two_reads(rows))


def _expanded(found: Todo | Many, is_brief: bool) -> Iterable[Todo]:
    if isinstance(found, Todo):
        return [found]
    first = list(islice(found.todos, MOST_OF_A_KIND + 1 if is_brief else None))
    return [*first[:MOST_OF_A_KIND], found.the_rest] if is_brief and len(first) > MOST_OF_A_KIND else first


def todos_for(user: User, now: datetime, *, is_brief: bool = False) -> list[Todo]:
    todos = [todo for source in _todo_sources for found in source(user, now) for todo in _expanded(found, is_brief)]
    return sorted(todos, key=lambda todo: (todo.due is None, todo.due or now))


def search_source(source: SearchSource) -> None:
    """For records that no `ListPage` shows."""
    _search_sources.append(source)


def other_hits(user: User, text: str) -> list[Hits]:
    return [source(user, text) for source in _search_sources]


def beside_queue_for(user: User, now: datetime) -> list[Todo]:
    return [todo for source in _beside_queue for found in source(user, now) for todo in _expanded(found, is_brief=True)]
