import gc
from collections.abc import Iterator
from contextlib import contextmanager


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
    gc.set_threshold(20_000, 20, 20)
