"""A page of a long table, at a cost that grows little with the table."""

from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django_tables2.data import TableQuerysetData

from portal.paged import keys_first

MOST_COUNTED = 10_000
# Keeps a typed page number within what the database takes.
_LAST_PAGE = 10**12


class Records(TableQuerysetData):
    data: Any

    def order_by(self, aliases: Any) -> None:
        """The key breaks ties, or else a row could be on two pages, and another on none."""
        super().order_by(aliases)
        if aliases:
            self.data = self.data.order_by(*self.data.query.order_by, "-pk")

    def __getitem__(self, place: slice) -> list[Any]:
        return keys_first(self.data)[place]

    def count_up_to(self, most: int) -> int:
        return int(self.data.order_by().values("pk")[:most].count())


class CountsSoFar(Paginator):  # type: ignore[type-arg]
    """For a table's rows. It counts stored records only to the next 10,000 past the page that is asked for."""

    object_list: Any
    _asked = 1

    def page(self, number: Any) -> "Page[Any]":
        self._asked = min(max(number, 1), _LAST_PAGE)
        return super().page(self._asked)

    @cached_property
    def limit(self) -> int:
        return (self._asked * self.per_page // MOST_COUNTED + 1) * MOST_COUNTED

    @cached_property
    def count(self) -> int:
        rows = self.object_list.data
        return rows.count_up_to(self.limit + 1) if isinstance(rows, Records) else len(rows)

    @property
    def has_uncounted(self) -> bool:
        return isinstance(self.object_list.data, Records) and self.count > self.limit
