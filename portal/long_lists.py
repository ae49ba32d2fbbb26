"""A page of a long table, at a cost that grows little with the table. Pages and the API share it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

MOST_COUNTED = 2_000
# Asked for one page of so few, PostgreSQL might walk a whole table in order, in the hope of early matches.
MOST_READ_WHOLE = 2_000
# Keeps a typed page number within what the database takes.
LAST_PAGE = 10**12
_BY_KEY = ("pk", "-pk", "id", "-id")


class StoredRows:
    # A row that is added between the count and the read would shift a page that is read from the end.
    may_read_backwards = True

    def __init__(self, records: QuerySet[Any], total: int | None = None) -> None:
        self._records, self.ordered, self.total = records, records.ordered, total
        self._first_keys: list[Any] | None = None

    def count(self, most: int | None = None) -> int:
        if self.total is not None:
            return self.total
        if most is None:
            count = self._records.count()
        elif most <= MOST_COUNTED + 1 and self._is_one_table_by_key:
            # These keys cost little more than their count, and the page's own are among them.
            self._first_keys = list(self._records.values_list("pk", flat=True)[:most])
            count = len(self._first_keys)
        else:
            count = self._records.order_by().values("pk")[:most].count()
        self.total = None if count == most else count
        return count

    @property
    def _order(self) -> Sequence[Any]:
        order: Sequence[Any] = self._records.query.order_by or self._records.model._meta.ordering
        return order

    @property
    def _has_no_ties(self) -> bool:
        return any(term in _BY_KEY for term in self._order)

    @property
    def _is_one_table_by_key(self) -> bool:
        return len(self._records.query.alias_map) <= 1 and any(term in _BY_KEY for term in self._order[:1])

    def _keys(self, place: slice) -> list[Any]:
        if self._first_keys is not None:
            return self._first_keys[place]
        keys, total = self._records.values_list("pk", flat=True), self.total
        if total is not None and total <= MOST_READ_WHOLE:
            return list(keys)[place] if total else []
        if total is None or (place.start or 0) <= total / 2 or not (self.may_read_backwards and self._has_no_ties):
            return list(keys[place])
        # From the nearer end, since the database reads every row that it skips.
        start, stop, _ = place.indices(total)
        return list(keys.reverse()[total - stop : total - start])[::-1]

    def __getitem__(self, place: slice) -> list[Any]:
        """Sorts and skips keys alone, since joining every row to its relations costs more than that."""
        keys, records = self._keys(place), self._records.order_by()
        if not records.query.annotations:  # which may depend on the conditions
            records.query.clear_where()  # these keys have met them, and a search's take long to plan
        found = {record.pk: record for record in records.filter(pk__in=keys)}
        return [found[key] for key in keys if key in found]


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
