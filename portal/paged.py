from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, Generic, TypeVar

Row = TypeVar("Row")


class Paged(Generic[Row]):
    """A long list for a paginator. `rows_for` makes the rows of only the keys that are asked for."""

    def __init__(self, keys: Any, rows_for: Callable[[list[Any]], list[Row]], count: Callable[[], int]) -> None:
        self._keys, self._rows_for, self._count = keys, rows_for, count

    @cached_property
    def _length(self) -> int:
        return self._count()

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Row]:
        return iter(self[:])

    def __getitem__(self, wanted: slice) -> list[Row]:
        return self._rows_for(list(self._keys[wanted]))
