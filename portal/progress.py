"""How far a request has got, for work that a deadline does not let wait for a worker.

It is kept in the cache, because nobody could see a row until the work's transaction had ended.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypedDict, TypeVar

from django.core.cache import caches
from redis import RedisError

Item = TypeVar("Item")
KEPT_SECONDS, MOST_REPORTS = 60, 50

_watcher: ContextVar[str] = ContextVar("watcher", default="")


class Progress(TypedDict):
    doing: str
    done: int
    total: int


@contextmanager
def reported_to(watcher: str) -> Iterator[None]:
    outer = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(outer)


def tracked(items: Collection[Item], doing: str) -> Iterator[Item]:
    for done, item in enumerate(items):
        if (watcher := _watcher.get()) and done % (len(items) // MOST_REPORTS + 1) == 0:
            try:
                caches["transient"].set(
                    f"progress:{watcher}", Progress(doing=doing, done=done, total=len(items)), KEPT_SECONDS
                )
            except RedisError:  # each further try would delay the work
                _watcher.set("")
        yield item


def progress_for(watcher: str) -> Progress | None:
    with suppress(RedisError):
        found: Progress | None = caches["transient"].get(f"progress:{watcher}")
        return found
    return None
