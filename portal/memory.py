import gc
from collections.abc import Iterator
from contextlib import contextmanager

_COLLECTIONS_APART, _WORTH_COLLECTING = 20, 5_000


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """Settling makes millions of small objects and no cycles. Searching them again and again took half its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def collect_cycles_rarely() -> None:
    """For the rest of the process. It keeps the collector from searching every imported module, again and again."""
    gc.freeze()
    gc.set_threshold(100_000, _COLLECTIONS_APART, _COLLECTIONS_APART)


def collect_between_requests(**_: object) -> None:
    """What a collection finds alive in mid-request is kept for a later one, which then paused a page for 200 ms."""
    new_objects, young_collections, middle_collections = gc.get_count()
    if new_objects > _WORTH_COLLECTING:
        gc.collect(0 if young_collections < _COLLECTIONS_APART else 1 if middle_collections < _COLLECTIONS_APART else 2)
