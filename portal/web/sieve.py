"""Rules out most lists for a word in one query, where a query for each would take longer to build than to run."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.models import Model

from portal.web.filters import in_any, is_short

Column = tuple[type[Model], str]


def column_at(model: Any, path: str) -> Column:
    *relations, field = path.split("__")
    for relation in relations:
        model = model._meta.get_field(relation).related_model
    return model, field


class Sieve:
    """It looks at every company's rows, so its answer may only spare a query, and must never be shown."""

    def __init__(self, columns: Iterable[Column]) -> None:
        fields = defaultdict(set)
        for model, field in columns:
            fields[model].add(field)
        holders = (model._base_manager.filter(in_any(own, "word")).order_by() for model, own in fields.items())
        tests = [rows.values("pk").query.sql_with_params() for rows in holders]
        self._models = list(fields)
        self._sql = "SELECT " + ", ".join(f"EXISTS({sql})" for sql, _ in tests)
        self._places = sum(len(parameters) for _, parameters in tests)

    def may_hold(self, word: str) -> set[type[Model]]:
        if is_short(word):
            return set(self._models)
        with connection.cursor() as cursor:
            cursor.execute(self._sql, [f"%{connection.ops.prep_for_like_query(word)}%"] * self._places)
            return {model for model, holds in zip(self._models, cursor.fetchone(), strict=True) if holds}
