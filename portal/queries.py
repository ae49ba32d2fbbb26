from typing import TypeVar

from django.db.models import Model, QuerySet

Record = TypeVar("Record", bound=Model)


def one_or_none(records: QuerySet[Record]) -> Record | None:
    """For a filter on a unique key. `first()` would order the rows, and Django is slow to compile that."""
    return next(iter(records.order_by()), None)
