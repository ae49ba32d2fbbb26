"""A column's cells as django-tables2 makes them, without inspecting the column's functions again for each."""

import inspect
from typing import Any

from django.db.models import Model
from django.utils.html import format_html
from django_tables2.columns import BoundColumn
from django_tables2.rows import BoundRow
from django_tables2.utils import Accessor


class Cells:
    def __init__(self, column: BoundColumn) -> None:
        self._column, self._default = column, column.default
        path, _, name = column.accessor.rpartition(Accessor.SEPARATOR)
        self._path, self._name, self._label = Accessor(path), Accessor(name), f"get_{name}_display"
        self._takes = list(inspect.signature(column.render).parameters)

    def of(self, row: BoundRow) -> Any:
        if self._takes not in (["value"], ["record"]):
            return row.get_cell(self._column.name)
        record = row.record
        if (value := self._value(record)) in self._column.column.empty_values:
            return self._default
        content = self._column.render(value if self._takes == ["value"] else record)
        url = self._column.link and self._column.link.compose_url(record=record, value=value, bound_column=self._column)
        return content if url is None else format_html('<a href="{}">{}</a>', url, content)

    def _value(self, record: object) -> Any:
        owner = self._path.resolve(record, quiet=True) if self._path else record
        label = getattr(owner, self._label, None) if isinstance(owner, Model) else None
        return label() if label else self._name.resolve(owner, quiet=True)
