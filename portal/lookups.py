import json
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db.models import Lookup

_BETWEEN_KEYS = "\x1f"


class Among(Lookup):
    """`IN` for thousands of keys, as one parameter. Unlike a subquery, it tells the planner how many there are."""

    prepare_rhs = False

    def _column(self, compiler: Any) -> Any:
        if not self.rhs:
            raise EmptyResultSet
        return compiler.compile(self.lhs)

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        column, parameters = self._column(compiler)
        return f"{column} IN (SELECT value FROM json_each(%s))", [*parameters, json.dumps(self.rhs)]

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        """As one text, since the driver is slow to write a list."""
        column, parameters = self._column(compiler)
        keys = f"string_to_array(%s, %s)::{self.lhs.target.db_type(connection)}[]"
        return f"{column} = ANY({keys})", [*parameters, _BETWEEN_KEYS.join(map(str, self.rhs)), _BETWEEN_KEYS]
