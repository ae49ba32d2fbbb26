"""Table columns that show each kind of value the same way everywhere."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

import django_tables2 as tables

from portal.web.templatetags import figures

# The `attrs` of a column that a phone can do without.
WIDE_ONLY = {"cell": {"class": "wide-only"}}


class Shown(tables.Column):
    """A value passed through one of the `figures` filters, on one line."""

    css_class = "nowrap"

    def __init__(self, show: Callable[[Any], str], verbose_name: str, **kwargs: Any) -> None:
        super().__init__(verbose_name, **{"attrs": {"cell": {"class": self.css_class}}, **kwargs})
        self.show = show

    def render(self, value: Any) -> str:
        return self.show(value)

    def value(self, value: Any) -> Any:
        """In an export, a figure or a date stays one."""
        return value if isinstance(value, Decimal | int | date) else self.show(value)


class Figure(Shown):
    css_class = "number"


class LinkColumn(tables.Column):
    """The record's own name, as a link to its page."""

    def __init__(self, verbose_name: str, order_by: str = "id") -> None:
        super().__init__(verbose_name, accessor="pk", linkify=True, order_by=order_by)

    def render(self, record: Any) -> str:
        return str(record)


class StateColumn(tables.Column):
    def render(self, record: Any) -> str:
        return figures.state(record)
