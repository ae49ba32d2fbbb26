"""How a market table's rows go in and out of the database. `catalogue` gives each table its store."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import polars as pl
from django.db.models import CharField, Model, Q, QuerySet

from portal.accounts.models import Organisation
from portal.bulk import from_text, insert_frame, read_as_text
from portal.dates import Month
from portal.fields import FixedPointField
from portal.market.models import ObligationEntry, Resource, Zone
from portal.tables.faults import ROW, Fault, Findings
from portal.tables.schema import DAY, MONTH, PERIOD, THOUSANDTHS, Column, Table
from settlement.files import tables as t

PK = "pk"
BATCH = 2000
# So few rows are converted sooner than Polars can plan to convert each distinct value once.
FEW = 100

Row = dict[str, Any]


@dataclass(frozen=True)
class Store:
    table: Table
    model: type[Model]
    # The columns whose field has another name.
    fields: Mapping[str, str] = field(default_factory=dict)

    def stored(self) -> QuerySet[Any]:
        return self.model._default_manager.all()

    def replaceable(self) -> QuerySet[Any]:
        """The rows that a later load may take away."""
        return self.stored()

    def during(self, first: Month, last: Month) -> Q:
        """No stored row crosses the end of a period, so its start places it."""
        when = t.time_column(self.table)
        if when is None:
            return Q()
        name = self._field(when.name)
        if when.kind == PERIOD:
            return Q(**{f"{name}__in": first.periods_through(last)})
        if when.kind == MONTH:
            return Q(**{f"{name}__range": (first, last)})
        if when.kind == DAY:
            return Q(**{f"{name}__range": (first.first_day, last.last_day)})
        return Q(**{f"{name}__gte": first.start, f"{name}__lt": last.end})

    def read(self, rows: QuerySet[Any]) -> pl.DataFrame:
        """The rows as a frame of the table, with their primary keys."""
        paths = [self._field(name) for name in self.table.names]
        texts = read_as_text(self._in_order(rows), [PK, *paths])
        if texts.is_empty():
            return self.table.frame().with_columns(texts[PK])
        cells = (self._cells(column, path, texts[path]) for column, path in zip(self.table.columns, paths, strict=True))
        return texts.select(*cells, PK)

    def read_around(self, cells: pl.Series) -> pl.DataFrame:
        """At least the stored rows that have one of these in the same column. The database may order text otherwise."""
        name, is_text = self._field(cells.name), cells.dtype == pl.String
        near = {f"{name}__in": cells.unique().to_list()} if is_text else {f"{name}__range": (cells.min(), cells.max())}
        return self.read(self.stored().filter(**near))

    def _in_order(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.order_by(PK)

    def _cells(self, column: Column, path: str, texts: pl.Series) -> pl.Series:
        model: Any = self.model
        for name in path.split("__"):
            field = model._meta.get_field(name)
            model = field.related_model or model
        if (
            isinstance(field, FixedPointField)
            and column.kind.dtype == THOUSANDTHS
            and field.places == THOUSANDTHS.scale
        ):
            cells = texts.cast(pl.Int64).cast(pl.Decimal(38, 3)) / 1000
            cells = cells if column.default is None else cells.fill_null(column.default)
            return cells.cast(THOUSANDTHS).alias(column.name)

        def converted(some: pl.Series) -> pl.Series:
            values = [column.to_cell(None if text is None else from_text(field, text)) for text in some.to_list()]
            return pl.Series(column.name, values, column.kind.dtype)

        if len(texts) <= FEW:
            return converted(texts)
        distinct = texts.unique()
        return texts.replace_strict(distinct, converted(distinct), return_dtype=column.kind.dtype).alias(column.name)

    def add(self, frame: pl.DataFrame, now: datetime) -> None:
        for batch in frame.iter_slices(50 * BATCH):
            instances = (self.model(**row) for row in self._attributes(self.table.rows(batch), now))
            self.model._default_manager.bulk_create(instances, batch_size=BATCH)

    def change(self, frame: pl.DataFrame, now: datetime) -> None:
        for pk, row in zip(frame[PK], self._attributes(self.table.rows(frame), now), strict=True):
            self.stored().filter(pk=pk).update(**row)

    def remove(self, frame: pl.DataFrame, now: datetime) -> None:
        for batch in frame.iter_slices(BATCH):
            self.stored().filter(pk__in=batch[PK].to_list()).delete()

    def _field(self, column: str) -> str:
        return self.fields.get(column, column)

    def _attributes(self, rows: Iterable[Row], now: datetime) -> Iterator[Row]:
        """Each row as its model's attributes. A column reached through a relation is left to the subclass."""
        fields: dict[str, Any] = {
            column: self.model._meta.get_field(self._field(column))
            for column in self.table.names
            if "__" not in self._field(column)
        }
        for row in rows:
            yield {
                target.attname: "" if row[column] is None and isinstance(target, CharField) else row[column]
                for column, target in fields.items()
            }


class BulkStore(Store):
    """For millions of rows that nothing refers to. A corrected row is a new one, which `readings_stamp` relies on."""

    def add(self, frame: pl.DataFrame, now: datetime) -> None:
        insert_frame(self.model, frame.select(self.table.names))

    def change(self, frame: pl.DataFrame, now: datetime) -> None:
        self.remove(frame, now)
        self.add(frame, now)

    def _in_order(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.order_by()


class LastingStore(Store):
    """Rows that others refer to are added and changed, and never taken away."""

    def replaceable(self) -> QuerySet[Any]:
        return self.stored().none()


class ParticipantStore(LastingStore):
    def stored(self) -> QuerySet[Any]:
        return Organisation.objects.participants()


class ResourceStore(LastingStore):
    def _attributes(self, rows: Iterable[Row], now: datetime) -> Iterator[Row]:
        zones = {(zone.period_id, zone.name): zone.pk for zone in Zone.objects.all()}
        rows = list(rows)
        for row, attributes in zip(rows, super()._attributes(rows, now), strict=True):
            yield {**attributes, "zone_id": zones[row["period"], row["zone"]]}


class CausedStore(Store):
    """No load takes away a row that an approval in the portal made."""

    def replaceable(self) -> QuerySet[Any]:
        return self.stored().filter(cause_type=None)


class LedgerStore(CausedStore):
    def stored(self) -> QuerySet[Any]:
        return ObligationEntry.objects.standing()

    def remove(self, frame: pl.DataFrame, now: datetime) -> None:
        entries = ObligationEntry.objects.in_bulk(frame[PK].to_list()).values()
        ObligationEntry.objects.bulk_create((entry.reversed(now) for entry in entries), batch_size=BATCH)

    def _attributes(self, rows: Iterable[Row], now: datetime) -> Iterator[Row]:
        resources = {(period, code): pk for period, code, pk in Resource.objects.values_list("period", "code", PK)}
        rows = list(rows)
        for row, attributes in zip(rows, super()._attributes(rows, now), strict=True):
            yield {
                **attributes,
                "resource_id": resources[row["first_month"].period, row["resource"]],
                "recorded_at": now,
            }


@dataclass(frozen=True)
class GuardedStore(Store):
    """A table with a key, in which no load alters or takes away a row that the portal itself made."""

    # The field that only such a row has.
    made_by: str = "cause_type"
    refusal: str = "which the portal accepted; only a new report changes it"

    def replaceable(self) -> QuerySet[Any]:
        return self.stored().filter(**{self.made_by: None})

    def change(self, frame: pl.DataFrame, now: datetime) -> None:
        rows, findings = dict(frame.select(PK, ROW).iter_rows()), Findings()
        for made in self.stored().filter(pk__in=list(rows)).exclude(**{self.made_by: None}):
            findings.add(Fault(self.table.name, f"alters {made.reference!r}, {self.refusal}", rows[str(made.pk)]))
        findings.raise_faults()
        super().change(frame, now)
