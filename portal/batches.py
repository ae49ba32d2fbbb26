from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class Batch(Generic[Key, Value]):
    """A cache that reads every expected key at its first miss, so that a list costs one query.

    Where a page may be all that is needed, `at_first` limits that read to so many keys, from the one that was missed.
    """

    def __init__(
        self, read: Callable[[set[Key]], Mapping[Key, Value]], expected: Iterable[Key] = (), at_first: int | None = None
    ) -> None:
        self._read, self._expected, self._at_first = read, list(expected), at_first
        self._known: dict[Key, Value] = {}

    def __getitem__(self, key: Key) -> Value:
        if key not in self._known:
            if self._at_first and not self._known and key in self._expected:
                wanted = set(self._expected[self._expected.index(key) :][: self._at_first])
            else:
                wanted, self._expected = {key, *self._expected} - self._known.keys(), []
            self.read(wanted)
        return self._known[key]

    def read(self, keys: Iterable[Key]) -> None:
        if wanted := set(keys) - self._known.keys():
            found = self._read(wanted)
            self._known |= {each: found[each] for each in wanted}


def grouped(rows: Iterable[Value], by: Callable[[Value], Key], keys: Iterable[Key]) -> dict[Key, list[Value]]:
    groups: dict[Key, list[Value]] = {key: [] for key in keys}
    for row in rows:
        groups[by(row)].append(row)
    return groups
