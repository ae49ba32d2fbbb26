"""The fleet as the tables that a load takes."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

import polars as pl

from portal.accounts.models import User
from portal.accounts.roles import QUALIFICATION_STAFF
from portal.tables.schema import Table
from portal.tables.writer import table_csv, zipped
from portal.web.layouts import Layout, from_fields
from qualification.existing import tables as t
from qualification.existing.loading import FIELDS, MODELS
from qualification.existing.models import Output, Unit

FLEET_LAYOUT = Layout(t.FLEET, from_fields(t.FLEET, FIELDS | {"resource": "code"}))


def _rows(table: Table) -> Iterator[Mapping[str, Any]]:
    if table is t.HOURLY_OUTPUT:
        for code, hours in Output.objects.values_list("unit__code", "hours").iterator():
            yield from (
                {"resource": code, "hour_start": datetime.fromisoformat(start), "mw": Decimal(mw)}
                for start, mw in hours.items()
            )
        return
    fields = FIELDS | {"resource": "code" if table is t.FLEET else "unit__code"}
    for values in MODELS.get(table, Unit)._default_manager.values_list(
        *(fields.get(name, name) for name in table.names)
    ):
        yield dict(zip(table.names, values, strict=True))


def stored_frame(table: Table) -> pl.DataFrame:
    return table.frame(_rows(table))


def export_fleet(*, actor: User) -> bytes:
    actor.require_role(*QUALIFICATION_STAFF)
    return zipped({f"{table.name}.csv": table_csv(table, stored_frame(table)) for table in t.TABLES})
