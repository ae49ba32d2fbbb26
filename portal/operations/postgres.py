"""What each new PostgreSQL connection needs."""

from datetime import UTC, datetime
from typing import Any

from psycopg.abc import Buffer
from psycopg.adapt import Loader


class _TimeLoader(Loader):
    """Django's own parses each time in Python, which took a quarter of a long list's time."""

    timezone = UTC  # Django keeps a loader whose zone is the connection's

    def load(self, data: Buffer) -> datetime:
        return datetime.fromisoformat(str(data, "ascii"))


def read_times_quickly(connection: Any, **_: Any) -> None:
    if connection.vendor == "postgresql":
        connection.connection.adapters.register_loader("timestamptz", _TimeLoader)
