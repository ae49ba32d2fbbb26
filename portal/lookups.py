import json
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db.models import Lookup

_BETWEEN_KEYS = "\x1f"
# The planner looks up each key of an array in its statistics, which for 1,300 texts took 8 ms.
_MOST_TEXTS_PLANNED = 300


class Among(Lookup):
    """`IN` for thousands of keys, as one parameter. Unlike a subquery, it tells the planner how many there are."""

    prepare_rhs = False

    def _column(self, compiler: Any) -> Any:
        if not self.rhs:
            raise EmptyResultSet
        return compiler.compile(self.lhs)

    def _operand(self, array: str) -> str:
        are_many_texts = len(self.rhs) > _MOST_TEXTS_PLANNED and isinstance(self.rhs[0], str)
        return f"SELECT unnest({array})" if are_many_texts else array

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        column, parameters = self._column(compiler)
        return f"{column} IN (SELECT value FROM json_each(%s))", [*parameters, json.dumps(self.rhs)]

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        """As one text, since the driver is slow to write a list."""
        column, parameters = self._column(compiler)
        keys = self._operand(f"string_to_array(%s, %s)::{self.lhs.target.db_type(connection)}[]")
        return f"{column} = ANY({keys})", [*parameters, _BETWEEN_KEYS.join(map(str, self.rhs)), _BETWEEN_KEYS]


class LookedUp(Among):
    """For a query's only condition. The planner is not told how many keys there are, so it uses the column's index."""

    def _operand(self, array: str) -> str:
        return f"ARRAY(SELECT unnest({array}))"
