"""Queries that run so often that building and planning them costs more than their answers."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from copy import copy
from functools import wraps
from itertools import count
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import QuerySet, Value
from django.db.models.expressions import ExpressionList

Row = TypeVar("Row")

# Each length of a collection is a statement of its own, so a longer one takes the usual way.
MOST_VALUES = 3

_numbers = count()
_known_to: WeakKeyDictionary[Any, set[str]] = WeakKeyDictionary()


def prepared(build: Callable[..., QuerySet[Any, Row]]) -> Callable[..., list[Row]]:
    """Compiles the query once in each process, and PostgreSQL plans it once in each connection.

    An argument is a model class, a key, text, a date or a time, or a collection for an `__in`. `build` gets
    placeholders for all but the classes, so it must only hand them to lookups, and depend on nothing else.
    """
    statements: dict[Hashable, _Statement] = {}

    @wraps(build)
    def read(*arguments: Any) -> list[Row]:
        if not all(0 < len(each) <= MOST_VALUES if _is_many(each) else each is not None for each in arguments):
            return list(build(*arguments))
        if (shape := tuple(map(_shape, arguments))) not in statements:
            statements[shape] = _Statement(build.__name__, build(*_placeholders(arguments)))
        return statements[shape].read([value for each in arguments for value in (each if _is_many(each) else [each])])

    return read


def _is_many(argument: object) -> bool:
    return isinstance(argument, Collection) and not isinstance(argument, str)


def _shape(argument: Any) -> Hashable:
    return len(argument) if _is_many(argument) else argument if isinstance(argument, type) else type(argument)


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
        own = [_Placeholder(value, next(places)) for value in (each if _is_many(each) else [each])]
        yield ExpressionList(*own) if _is_many(each) else each if isinstance(each, type) else own[0]


class _Statement:
    def __init__(self, name: str, rows: QuerySet[Any, Any]) -> None:
        self._rows, self._name = rows, f"{name}_{next(_numbers)}"
        self._compiler = rows.query.get_compiler(rows.db)
        self._sql, self._parameters = self._compiler.as_sql()

    def read(self, values: Sequence[object]) -> list[Any]:
        """The queryset makes its rows as usual, through a compiler whose work is done."""
        rows: Any = self._rows.all()
        compiler: Any = copy(self._compiler)
        compiler.connection = connection = connections[rows.db]
        filled = [p.filled(values, connection) if isinstance(p, _Placeholder) else p for p in self._parameters]
        sql = self._execute_on(connection) if connection.vendor == "postgresql" else self._sql
        compiler.as_sql, rows.query.get_compiler = lambda: (sql, filled), lambda *_, **__: compiler
        return list(rows)

    def _execute_on(self, connection: BaseDatabaseWrapper) -> str:
        connection.close_if_health_check_failed()
        connection.ensure_connection()
        known, size = _known_to.setdefault(connection.connection, set()), len(self._parameters)
        if self._name not in known:
            with connection.cursor() as cursor:
                cursor.execute(f"PREPARE {self._name} AS {self._sql % tuple(f'${n + 1}' for n in range(size))}")
            known.add(self._name)
        return f"EXECUTE {self._name}({', '.join(['%s'] * size)})" if size else f"EXECUTE {self._name}"
