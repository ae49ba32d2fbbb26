"""Moves many rows in and out of the database without making an object of each."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from io import BytesIO
from typing import Any

import polars as pl
from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import BooleanField, DateTimeField, Field, Model, QuerySet, TextField
from django.db.models.functions import Cast

from portal.fields import FixedPointField

ROWS_AT_ONCE = 100_000


def read_as_text(rows: QuerySet[Any], paths: Sequence[str]) -> pl.DataFrame:
    """Each column as the database holds it, for `from_text`."""
    schema = dict.fromkeys(paths, pl.String)
    copies = connection.vendor == "postgresql"
    texts = rows.values_list(*(path if copies else Cast(path, TextField()) for path in paths))
    try:
        sql, parameters = texts.query.sql_with_params()
    except EmptyResultSet:
        return pl.DataFrame(schema=schema)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if not copies:
            cursor.execute(sql, parameters)
            return pl.DataFrame(cursor.fetchall(), schema, orient="row")
        content = BytesIO()
        query = connection.ops.compose_sql(sql, parameters)  # type: ignore[attr-defined]
        with cursor.copy(f"COPY ({query}) TO STDOUT (FORMAT csv, HEADER)") as copy:
            content.writelines(copy)
        if cursor.rowcount == 0:  # as for most tables, and Polars is slow to start
            return pl.DataFrame(schema=schema)
    return pl.read_csv(content.getvalue(), has_header=False, schema=schema)[1:]


def from_text(field: Field[Any, Any], text: str) -> Any:
    if isinstance(field, DateTimeField):
        return datetime.fromisoformat(text).replace(tzinfo=UTC)  # each connection's zone is UTC
    if isinstance(field, FixedPointField):
        return field.from_db_value(int(text))
    if isinstance(field, BooleanField):
        return text in ("t", "1")
    return field.to_python(text)


def _table_and_columns(model: type[Model], columns: Iterable[str]) -> str:
    quote = connection.ops.quote_name
    return f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"


def insert_frame(model: type[Model], frame: pl.DataFrame) -> None:
    """The frame has the table's own column names. Its decimals have as many places as their fields."""
    stored = frame.with_columns(pl.selectors.decimal().to_physical().cast(pl.Int64))
    target = _table_and_columns(model, frame.columns)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN (FORMAT csv)") as copy:
                for part in stored.iter_slices(ROWS_AT_ONCE):
                    copy.write(part.write_csv(include_header=False))
        else:
            stored = stored.with_columns(pl.selectors.datetime().dt.to_string("%Y-%m-%d %H:%M:%S"))
            for part in stored.iter_slices(ROWS_AT_ONCE):
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * frame.width)})", part.rows())


def insert_instances(model: type[Model], instances: Sequence[Model], **common: Any) -> None:
    """Like `bulk_create`, and several times as fast on PostgreSQL. The instances get no primary keys."""
    for instance in instances:
        vars(instance).update(common)
    if connection.vendor != "postgresql":
        model._default_manager.bulk_create(instances)
        return
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    target = _table_and_columns(model, (str(field.column) for field in fields))
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {target} FROM STDIN") as copy,
    ):
        database = cursor.db
        for instance in instances:
            copy.write_row([field.get_db_prep_save(getattr(instance, field.attname), database) for field in fields])


def update_instances(model: type[Model], instances: Sequence[Model], names: Sequence[str]) -> None:
    """Like `bulk_update`, which takes far longer to build its statement than the database takes to run it."""
    if not instances:
        return
    fields: list[Any] = [*map(model._meta.get_field, names), model._meta.pk]
    *changes, which = (f"{connection.ops.quote_name(field.column)} = %s" for field in fields)
    table = connection.ops.quote_name(model._meta.db_table)
    with connection.cursor() as cursor:
        database = cursor.db
        rows = [[f.get_db_prep_save(getattr(each, f.attname), database) for f in fields] for each in instances]
        cursor.executemany(f"UPDATE {table} SET {', '.join(changes)} WHERE {which}", rows)
