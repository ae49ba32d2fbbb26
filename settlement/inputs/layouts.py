"""Lists of a market table's records export as that table."""

from collections.abc import Callable, Mapping
from typing import Any

from portal.tables.schema import Table
from portal.web.layouts import LAYOUTS, Layout, from_fields
from settlement.inputs.catalogue import store_of


def export_as(table: Table, notes: Mapping[str, Callable[[Any], object]] | None = None) -> None:
    store = store_of(table)
    LAYOUTS[store.model] = Layout(table, from_fields(table, store.fields), notes or {})
