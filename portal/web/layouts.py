"""Exports that an import page takes back: the list's records, in the columns of that page's table."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from django.db.models import Model

from portal.tables.cells import NOT_IMPORTED
from portal.tables.schema import Table

RowsOf = Callable[[Any], Iterable[Mapping[str, Any]]]


@dataclass(frozen=True)
class Layout:
    table: Table
    # A record's rows, by column. A column that a row lacks is blank.
    rows_of: RowsOf
    # What else a person wants to read there, by heading. The import passes over these.
    notes: Mapping[str, Callable[[Any], object]] = field(default_factory=dict)


@dataclass(frozen=True)
class Importable:
    """The headings, and then the rows."""

    layout: Layout
    records: Iterable[Any]

    def __iter__(self) -> Iterator[Sequence[Any]]:
        names, notes = self.layout.table.names, self.layout.notes
        yield [*names, *(f"{heading} {NOT_IMPORTED}" for heading in notes)]
        for record in self.records:
            noted = [note(record) for note in notes.values()]
            yield from ([*map(row.get, names), *noted] for row in self.layout.rows_of(record))


def from_fields(table: Table, fields: Mapping[str, str]) -> RowsOf:
    """One row for a record. `fields` has the ORM's path for each column whose field has another name."""
    paths = {name: fields.get(name, name) for name in table.names}
    related = {name: attrgetter(path.replace("__", ".")) for name, path in paths.items() if "__" in path}
    return lambda record: [
        {name: related[name](record) if name in related else record.serializable_value(paths[name]) for name in paths}
    ]


# The app that imports a model's records adds its layout from its `hooks`. A list of that model then exports in it.
LAYOUTS: dict[type[Model], Layout] = {}
