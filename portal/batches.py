from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class Batch(Generic[Key, Value]):
    """A cache that reads every expected key at its first miss, so that a list costs one query."""

    def __init__(self, read: Callable[[set[Key]], Mapping[Key, Value]], expected: Iterable[Key] = ()) -> None:
        self._read, self._expected = read, set(expected)
        self._known: dict[Key, Value] = {}

    def __getitem__(self, key: Key) -> Value:
        if key not in self._known:
            wanted, self._expected = {key, *self._expected}, set()
            found = self._read(wanted)
            self._known |= {each: found[each] for each in wanted}
        return self._known[key]


def grouped(rows: Iterable[Value], by: Callable[[Value], Key], keys: Iterable[Key]) -> dict[Key, list[Value]]:
    groups: dict[Key, list[Value]] = {key: [] for key in keys}
    for row in rows:
        groups[by(row)].append(row)
    return groups
