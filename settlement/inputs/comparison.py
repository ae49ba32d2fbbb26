"""What loading one table would add, change and leave over."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

import polars as pl
from django.db.models import Q

from portal.bulk import read_as_text
from portal.dates import Month, months_of
from portal.tables.faults import ROW
from settlement.files import tables as t
from settlement.inputs.stores import BATCH, PK, Store

_COPY = "copy"


@dataclass(frozen=True)
class Difference:
    added: pl.DataFrame
    # The file's rows, with the primary keys of those that they correct.
    changed: pl.DataFrame
    # Stored rows, in the files' periods, that the file lacks and that a load may take away.
    left_over: pl.DataFrame
    # Stored rows that a load may not take away.
    lasting: pl.DataFrame


def compare(store: Store, loaded: pl.DataFrame, periods: Sequence[str], *, replace: bool) -> Difference:
    table = store.table
    in_periods = reduce(or_, (store.during(months[0], months[-1]) for months in map(months_of, periods)))
    if table is t.PERFORMANCE and not replace:  # nothing is taken away, so the other millions need not be read
        in_periods &= _readings_around(loaded)
    may_lie_outside = table in (*t.TABLES_WITHOUT_PERIODS, *t.EVENT_TABLES, t.DEMAND_VALUES)
    stored = store.read(store.stored() if may_lie_outside else store.stored().filter(in_periods))
    replaceable = read_as_text(store.replaceable().filter(in_periods), [PK])[PK]
    stored = stored.with_columns(replaceable=pl.col(PK).is_in(replaceable.implode()))
    if "last_month" in table.names:
        loaded = _split_by_period(loaded)

    # Where rows have no key, the second copy of a row in the file matches the second copy stored.
    identity = list(table.key) or [*table.names, _COPY]
    copy = (pl.lit(0) if table.key else pl.int_range(pl.len()).over(table.names)).alias(_COPY)
    loaded, stored = loaded.with_columns(copy), stored.sort("replaceable", maintain_order=True).with_columns(copy)

    different = loaded.join(stored, on=[*table.names, _COPY], how="anti", nulls_equal=True)
    return Difference(
        added=different.join(stored, on=identity, how="anti", nulls_equal=True).sort(ROW),
        changed=different.join(stored.select(*identity, PK), on=identity, nulls_equal=True),
        left_over=stored.filter("replaceable").join(loaded, on=identity, how="anti", nulls_equal=True),
        lasting=stored.filter(~pl.col("replaceable")),
    )


def _readings_around(loaded: pl.DataFrame) -> Q:
    starts, resources = loaded["interval_start"], loaded["resource"].unique()
    during = Q(interval_start__range=(starts.min(), starts.max()))
    return during & Q(resource__in=resources.to_list()) if len(resources) <= BATCH else during


def _split_by_period(frame: pl.DataFrame) -> pl.DataFrame:
    """A row that runs over several periods becomes one for each, so that each period can be loaded by itself."""
    pieces = [
        {**row, "first_month": max(row["first_month"], months[0]), "last_month": min(row["last_month"], months[-1])}
        for row in frame.iter_rows(named=True)
        for months in map(months_of, Month(row["first_month"]).periods_through(Month(row["last_month"])))
    ]
    return pl.DataFrame(pieces, schema=frame.schema)
