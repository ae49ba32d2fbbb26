"""A page of a long table, at a cost that grows little with the table. Pages and the API share it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import F, QuerySet

from portal.lookups import LookedUp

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
        self._counted_keys: list[Any] | None = None

    def count(self, most: int | None = None) -> int:
        if self.total is not None:
            return self.total
        if most is None:
            count = self._records.count()
        elif most <= MOST_COUNTED + 1:
            # These keys cost little more than their count, and often spare the page a second search.
            records = self._records if self._is_one_table_by_key else self._records.order_by()
            self._counted_keys = list(records.values_list("pk", flat=True)[:most])
            count = len(self._counted_keys)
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

    def _having(self, keys: list[Any]) -> QuerySet[Any]:
        records = self._records.all()
        if not records.query.annotations:  # which may depend on the conditions
            records.query.clear_where()  # these keys have met them, and a search's take long to plan
        return records.filter(LookedUp(F("pk"), tuple(keys)))

    def _keys(self, place: slice) -> list[Any]:
        counted, total = self._counted_keys, self.total
        if counted is not None and self._is_one_table_by_key:
            return counted[place]
        if total is not None and total <= MOST_READ_WHOLE:
            few = self._records if counted is None else self._having(counted)
            return list(dict.fromkeys(few.values_list("pk", flat=True)))[place] if total else []
        keys = self._records.values_list("pk", flat=True)
        if total is None or (place.start or 0) <= total / 2 or not (self.may_read_backwards and self._has_no_ties):
            return list(keys[place])
        # From the nearer end, since the database reads every row that it skips.
        start, stop, _ = place.indices(total)
        return list(keys.reverse()[total - stop : total - start])[::-1]

    def __getitem__(self, place: slice) -> list[Any]:
        """Sorts and skips keys alone, since joining every row to its relations costs more than that."""
        keys = self._keys(place)
        found = {record.pk: record for record in self._having(keys).order_by()}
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
