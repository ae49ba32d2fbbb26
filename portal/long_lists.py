"""A page of a long table, at a cost that grows little with the table. Pages and the API share it."""

from contextlib import suppress
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

MOST_COUNTED = 2_000
# Keeps a typed page number within what the database takes.
LAST_PAGE = 10**12


def _keys_first(records: QuerySet[Any], place: slice) -> list[Any]:
    """Sorts and skips keys alone, since joining every row to its relations costs more than that."""
    keys = list(records.values_list("pk", flat=True)[place])
    found = {record.pk: record for record in records.filter(pk__in=keys).order_by()}
    return [found[key] for key in keys if key in found]


class StoredRows:
    # A row that is added between the count and the read would shift a page that is read from the end.
    may_read_backwards = True

    def __init__(self, records: QuerySet[Any], total: int | None = None) -> None:
        self._records, self.ordered, self.total = records, records.ordered, total

    def count(self, most: int | None = None) -> int:
        if self.total is not None:
            return self.total
        count = self._records.count() if most is None else self._records.order_by().values("pk")[:most].count()
        self.total = None if count == most else count
        return count

    @property
    def _has_no_ties(self) -> bool:
        order = self._records.query.order_by or self._records.model._meta.ordering
        return any(term in ("pk", "-pk", "id", "-id") for term in order)

    def __getitem__(self, place: slice) -> list[Any]:
        """From the nearer end, since the database reads every row that it skips."""
        total = self.total if self.may_read_backwards and self._has_no_ties else None
        if total is None or (place.start or 0) <= total / 2:
            return _keys_first(self._records, place)
        start, stop, _ = place.indices(total)
        return _keys_first(self._records.reverse(), slice(total - stop, total - start))[::-1]


class CountsSoFar(Paginator):  # type: ignore[type-arg]
    """Once a page has been asked for, it counts stored rows only to the next 2,000 past that page."""

    object_list: Any
    limit: int | None = None

    @property
    def rows(self) -> Any:
        return self.object_list

    def page(self, number: Any) -> "Page[Any]":
        if isinstance(self.rows, StoredRows) and self.rows.total is None:
            with suppress(ValueError):  # Django has words for that
                self.limit = (min(int(number), LAST_PAGE) * self.per_page // MOST_COUNTED + 1) * MOST_COUNTED
        return super().page(number)

    @cached_property
    def count(self) -> int:
        return self.rows.count(self.limit and self.limit + 1) if isinstance(self.rows, StoredRows) else len(self.rows)

    @property
    def has_uncounted(self) -> bool:
        return self.limit is not None and self.count > self.limit
