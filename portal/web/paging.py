"""Fits `portal.long_lists` to django-tables2."""

from functools import cached_property
from typing import Any

from django.core.paginator import Page
from django_tables2.data import TableQuerysetData

from portal.long_lists import CountsSoFar, StoredRows


class Records(TableQuerysetData):
    data: Any

    def order_by(self, aliases: Any) -> None:
        """The key breaks ties, or else a row could be on two pages, and another on none."""
        super().order_by(aliases)
        if aliases:
            self.data = self.data.order_by(*self.data.query.order_by, "-pk")

    @cached_property
    def stored(self) -> StoredRows:
        """A table is sorted before it is paged."""
        return StoredRows(self.data)

    def __getitem__(self, place: slice) -> list[Any]:
        return self.stored[place]


class TablePaginator(CountsSoFar):
    @property
    def rows(self) -> Any:
        rows = self.object_list.data
        return rows.stored if isinstance(rows, Records) else rows

    def page(self, number: Any) -> "Page[Any]":
        return super().page(max(number, 1))
