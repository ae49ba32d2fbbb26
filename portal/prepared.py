"""Queries that run so often that building and planning them costs more than their answers."""

import re
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from copy import copy
from datetime import date
from functools import wraps
from itertools import count
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from django.core.exceptions import EmptyResultSet
from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import QuerySet, Value
from django.db.models.expressions import ExpressionList
from django.db.transaction import TransactionManagementError

Row = TypeVar("Row")

# A collection is padded to one of these lengths, each a statement of its own. A longer one takes the usual way.
LENGTHS = (1, 2, 4, 16, 64)

_numbers = count()
_known_to: WeakKeyDictionary[Any, set[str]] = WeakKeyDictionary()


def prepared(build: Callable[..., QuerySet[Any, Row]]) -> Callable[..., list[Row]]:
    """Compiles the query once in each process, and PostgreSQL plans it once in each connection.

    A positional argument is an ID, text, a date or a time, or a collection of those for an `__in`. `build` gets
    placeholders for these, so may only hand them to lookups. Keyword arguments choose among statements, and reach it
    as they are. It must depend on nothing else: not on the clock, nor on what another query finds.
    """
    statements: dict[Hashable, _Statement] = {}

    @wraps(build)
    def read(*arguments: Any, **fixed: Hashable) -> list[Row]:
        groups = [_padded(each) for each in arguments]
        if not all(groups):
            return list(build(*arguments, **fixed))
        shape = (*((type(group[0]), len(group)) for group in groups), *fixed.items())
        if shape not in statements:
            statements[shape] = _Statement(build.__name__, build(*_placeholders(arguments), **fixed))
        return statements[shape].read([value for group in groups for value in group])

    return read


def _is_many(argument: object) -> bool:
    return isinstance(argument, Collection) and not isinstance(argument, str)


def _padded(argument: Any) -> list[Any]:
    """Empty if no placeholder can stand for it."""
    values = list(argument) if _is_many(argument) else [argument]
    length = next((length for length in LENGTHS if length >= len(values)), 0)
    return (values + values[-1:] * length)[:length] if all(map(_is_plain, values)) else []


def _is_plain(value: object) -> bool:
    """Any other needs its column to say how it is stored."""
    return isinstance(value, str | date) or (isinstance(value, int) and abs(value) < 2**63)


class _Placeholder(Value):
    def __init__(self, example: object, place: int) -> None:
        super().__init__(example)
        self.place = place

    def as_sql(self, *_: Any, **__: Any) -> Any:
        return "%s", [self]

    def filled(self, values: Sequence[object], connection: BaseDatabaseWrapper) -> object:
        return self.output_field.get_db_prep_value(values[self.place], connection)


def _placeholders(arguments: Sequence[Any]) -> Iterator[Any]:
    places = count()
    for each in arguments:
        own = [_Placeholder(value, next(places)) for value in _padded(each)]
        yield ExpressionList(*own) if _is_many(each) else own[0]


class _Statement:
    def __init__(self, name: str, rows: QuerySet[Any, Any]) -> None:
        self._rows, self._name = rows, f'"{name}_{next(_numbers)}"'
        self._compiler = rows.query.get_compiler(rows.db)
        try:
            self._sql, self._parameters = self._compiler.as_sql()
        except EmptyResultSet:
            self._sql, self._parameters = "", ()
        selected = [expression for expression, *_ in self._compiler.select or ()]
        converters = self._compiler.get_converters(selected)
        vars(self._compiler)["get_converters"] = lambda _: converters
        self._placeholders = [each for each in self._parameters if isinstance(each, _Placeholder)]

    def read(self, values: Sequence[object]) -> list[Any]:
        found = self._fetch(connections[self._rows.db], values) if self._sql else []
        if not found:
            return []
        # The queryset makes its rows as usual, through a compiler whose work is done.
        rows: Any = self._rows.all()
        compiler: Any = copy(self._compiler)
        compiler.connection = connections[rows.db]
        compiler.execute_sql, rows.query.get_compiler = lambda *_, **__: [found], lambda *_, **__: compiler
        return list(rows)

    def _fetch(self, connection: BaseDatabaseWrapper, values: Sequence[object]) -> list[tuple[Any, ...]]:
        locks = self._rows.query.select_for_update and connection.features.has_select_for_update
        if locks and not connection.in_atomic_block:
            raise TransactionManagementError("A lock needs a transaction.")
        with connection.cursor() as cursor:
            sql, wanted = self._sql, self._parameters
            if connection.vendor == "postgresql":
                sql, wanted = self._execution(connection), tuple(self._placeholders)
            filled: list[Any] = [p.filled(values, connection) if isinstance(p, _Placeholder) else p for p in wanted]
            cursor.execute(sql, filled)
            found = cursor.fetchall()
        return [row[: self._compiler.col_count] for row in found] if self._compiler.has_extra_select else found

    def _execution(self, connection: BaseDatabaseWrapper) -> str:
        if self._name not in (known := _known_to.setdefault(connection.connection, set())):
            self._prepare(connection)
            known.add(self._name)
        marks = ", ".join(["%s"] * len(self._placeholders))
        return f"EXECUTE {self._name}({marks})" if marks else f"EXECUTE {self._name}"

    def _prepare(self, connection: BaseDatabaseWrapper) -> None:
        """Constants go into the text, so that the plan can allow for how rare they are."""
        numbers = count(1)
        marks = (f"${next(numbers)}" if isinstance(each, _Placeholder) else "%s" for each in self._parameters)
        sql = re.sub("%[%s]", lambda mark: next(marks) if mark[0] == "%s" else mark[0], self._sql)
        constants = [each for each in self._parameters if not isinstance(each, _Placeholder)]
        with connection.cursor() as cursor:
            cursor.execute(f"PREPARE {self._name} AS {sql}", constants)
