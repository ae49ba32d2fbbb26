"""PostgreSQL notes each statement that writes to a market table, so that a page can keep an answer until one does."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, TypeVar

from django.core.cache import cache
from django.db import connection
from django.db.models import Sum

from settlement.inputs.catalogue import STORES
from settlement.inputs.models import Change

# Transactions commit out of order, so the last number alone would miss some. One further behind than this is missed.
LATEST = 2000
KEPT_SECONDS = 30 * 24 * 3600

Answer = TypeVar("Answer")


def install_triggers(**_: Any) -> None:
    """After each migration, so that a new table gets one."""
    if connection.vendor != "postgresql":
        return
    tables = connection.introspection.table_names()
    with connection.cursor() as cursor:
        if Change._meta.db_table not in tables:
            cursor.execute("DROP FUNCTION IF EXISTS note_change CASCADE")
            return
        Change.objects.create()  # a new release may give other answers
        cursor.execute(f"""
            CREATE OR REPLACE FUNCTION note_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                INSERT INTO {Change._meta.db_table} DEFAULT VALUES;
                RETURN NULL;
            END $$
        """)
        for table in sorted({store.model._meta.db_table for store in STORES} & set(tables)):
            cursor.execute(f"""
                CREATE OR REPLACE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE ON {table}
                FOR EACH STATEMENT EXECUTE FUNCTION note_change()
            """)


def market_stamp() -> int | None:
    """Differs after a write to the market's tables. SQLite, which is for small markets, gives none."""
    stamp: int | None = Change.objects.order_by("-pk")[:LATEST].aggregate(stamp=Sum("pk"))["stamp"]
    return stamp


def forget_old_changes(now: datetime) -> None:
    if last_kept := Change.objects.order_by("-pk")[LATEST - 1 : LATEST]:
        Change.objects.filter(pk__lt=last_kept[0].pk).delete()


def remember(key: str, stamp: int | None, answer: object, as_of: object = None) -> None:
    """Take the stamp before reading the market, so that a write in between outdates the answer."""
    if stamp is not None:
        cache.set(key, ((stamp, as_of), answer), KEPT_SECONDS)


def until_the_market_changes(key: str, work: Callable[[], Answer], as_of: object = None) -> Answer:
    """For pages and reminders, never to allow a write. `work` gives plain values, from the market and `as_of`."""
    stamp = market_stamp()
    kept: tuple[object, Answer] | None = None if stamp is None else cache.get(key)
    if kept and kept[0] == (stamp, as_of):
        return kept[1]
    remember(key, stamp, answer := work(), as_of)
    return answer
