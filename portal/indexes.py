"""Finds a word inside a text, in any case, through an index where the table has one."""

from typing import Any

from django.db import connection, models
from django.db.models.expressions import Col
from django.db.models.lookups import IContains

TRIGRAM = 3
# New rows wait in an unsorted list, of 4 MB by default. As that fills, the planner turns to scanning the table.
_FEW_PENDING = "gin_pending_list_limit = 64"


def is_short(word: str) -> bool:
    return len(word) < TRIGRAM


def like_pattern(word: str) -> str:
    return f"%{connection.ops.prep_for_like_query(word)}%"


def _upper(sql: str) -> str:
    return f"upper({sql}::text)"


def _ascii_upper(sql: str) -> str:
    """Several times as fast as the database's own locale."""
    return f'upper({sql}::text COLLATE "C")'


def _in_hex(sql: str) -> str:
    """Two characters make four digits, which is enough for a trigram. `decode` would refuse a lone backslash."""
    return f"encode(decode(replace({_upper(sql)}, chr(92), '/'), 'escape'), 'hex')"


def _indexed_hex(column: str) -> str:
    """With a space, so that every character has one after it."""
    return _in_hex(f"({column} || ' ')")


class SubstringIndex(models.Index):
    """Serves `holds_by_index`, `istartswith` and `iexact` on each of its fields. SQLite gets an ordinary index."""

    def create_sql(self, model: type[models.Model], schema_editor: Any, using: str = "", **kwargs: Any) -> Any:
        if schema_editor.connection.vendor != "postgresql":
            return super().create_sql(model, schema_editor, using, **kwargs)
        quote = schema_editor.quote_name
        texts = (form(quote(field)) for field in self.fields for form in (_upper, _ascii_upper, _indexed_hex))
        columns = ", ".join(f"{text} gin_trgm_ops" for text in texts)
        table = quote(model._meta.db_table)
        index = f"CREATE INDEX {quote(self.name)} ON {table} USING gin ({columns}) WITH ({_FEW_PENDING})"
        # Or the planner could not tell a common word from a rare one until many rows had changed.
        statistics = f"DO $$ BEGIN IF EXISTS (SELECT FROM {table}) THEN ANALYZE {table}; END IF; END $$"
        return f"CREATE EXTENSION IF NOT EXISTS pg_trgm; {index}; {statistics}"


def indexed_texts(model: type[models.Model]) -> set[str]:
    return {field for index in model._meta.indexes if isinstance(index, SubstringIndex) for field in index.fields}


@models.CharField.register_lookup
@models.TextField.register_lookup
class Holds(models.Lookup):
    """A cheaper `icontains` for rows that are read anyway, which no index serves. An ASCII word folds only ASCII."""

    lookup_name = "holds"
    prepare_rhs = False

    @property
    def _has_case(self) -> bool:
        return not self.rhs.isdecimal()

    def _folded(self, sql: str) -> str:
        return _ascii_upper(sql) if self.rhs.isascii() else _upper(sql)

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return compiler.compile(IContains(self.lhs, self.rhs))

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        text, parameters = compiler.compile(self.lhs)
        text, word = (self._folded(text), self._folded("%s")) if self._has_case else (text, "%s")
        return f"strpos({text}, {word}) > 0", [*parameters, self.rhs]


@models.CharField.register_lookup
@models.TextField.register_lookup
class HoldsByIndex(Holds):
    """The same rows, for a word of any length, through the field's `SubstringIndex` if it has one."""

    lookup_name = "holds_by_index"

    @property
    def _is_indexed(self) -> bool:
        return isinstance(self.lhs, Col) and self.lhs.target.name in indexed_texts(self.lhs.target.model)

    def _in_index(self, column: str) -> tuple[str, list[str]]:
        word, digits = self.rhs, _in_hex("%s")
        if not is_short(word):
            return f"{self._folded(column)} LIKE {self._folded('%s')}", [like_pattern(word)]
        test = f"~ ({digits} || '[0-9a-f]')" if len(word) == 1 else f"LIKE ('%%' || {digits} || '%%')"
        return f"{_indexed_hex(column)} {test}", [word]

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        if not self._is_indexed:
            return super().as_postgresql(compiler, connection)
        in_index, parameters = self._in_index(compiler.compile(self.lhs)[0])
        if self._has_case and not is_short(self.rhs):
            return in_index, parameters
        # The plain test is the quicker for most rows, and hexadecimal digits may match astride two characters.
        in_text, more = super().as_postgresql(compiler, connection)
        return f"({in_text} AND {in_index})", [*more, *parameters]
