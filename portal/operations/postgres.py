"""What each new PostgreSQL connection needs."""

from datetime import UTC
from typing import Any

import psycopg
from psycopg.pq import Format


class _TimeLoader:
    """Gives the driver's compiled loader. Django's parses in Python, which took a quarter of a long list's time."""

    format = Format.TEXT
    timezone = UTC  # Django keeps a loader whose zone is the connection's

    def __new__(cls, oid: int, context: Any = None) -> Any:
        compiled: Any = psycopg.adapters.get_loader(oid, cls.format)
        return compiled(oid, context)


def read_times_quickly(connection: Any, **_: Any) -> None:
    if connection.vendor == "postgresql":
        connection.connection.adapters.register_loader("timestamptz", _TimeLoader)
