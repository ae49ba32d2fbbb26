"""How two versions of a table differ, in words."""

from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from typing import Any

import polars as pl

from portal.dates import show_time
from portal.tables.schema import Table
from portal.wording import counted

# Of each kind of change, in a preview.
EXAMPLES = 10


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return show_time(value) if isinstance(value, datetime) else "blank" if value is None else str(value)


def _cells(row: Mapping[str, Any], names: Collection[str]) -> str:
    return "; ".join(f"{name} {_shown(row[name])}" for name in names if row[name] is not None)


def changes_between(table: Table, before: pl.DataFrame, after: pl.DataFrame, most: int) -> Iterator[tuple[str, str]]:
    """What each change is about, and what it is. It gives at most this many of each kind, and then counts the rest."""
    copy = pl.int_range(pl.len()).over(table.names).alias("copy")
    before, after = (frame.select(table.names).with_columns(copy) for frame in (before, after))
    gone, new = (a.join(b, on=a.columns, how="anti", nulls_equal=True) for a, b in ((before, after), (after, before)))
    key = list(table.key) or before.columns
    figures = [name for name in table.names if name not in key]
    pairs = new.join(gone, on=key, nulls_equal=True, suffix="_before").sort(key)
    kinds = {
        "Added": new.join(gone, on=key, how="anti", nulls_equal=True).sort(key),
        "Taken away": gone.join(new, on=key, how="anti", nulls_equal=True).sort(key),
    }
    for row in pairs.head(most).iter_rows(named=True):
        moved = (name for name in figures if row[name] != row[f"{name}_before"])
        yield _cells(row, key), "; ".join(f"{n} from {_shown(row[f'{n}_before'])} to {_shown(row[n])}" for n in moved)
    for kind, rows in kinds.items():
        yield from ((_cells(row, table.names), kind) for row in rows.head(most).iter_rows(named=True))
    if unlisted := sum(max(rows.height - most, 0) for rows in (pairs, *kinds.values())):
        yield f"{counted(unlisted, 'more row')}", "Not listed"
