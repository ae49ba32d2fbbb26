"""PostgreSQL notes each statement that writes to a market table, so that an answer can be kept until one does."""

from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import datetime
from hashlib import sha256
from secrets import randbits
from typing import Any, TypeVar

from django.core.cache import caches
from django.db import connection, transaction
from django.db.models import QuerySet, Sum
from redis import RedisError

from portal.prepared import prepared
from portal.tables.schema import Table
from settlement.inputs.catalogue import STORES, store_of
from settlement.inputs.models import Change

MOST_NOTED = 2000
KEPT_SECONDS = 24 * 3600
_MARK_BITS = 48

Answer = TypeVar("Answer")


def _outdate_every_answer() -> None:
    Change.objects.create(mark=randbits(_MARK_BITS))


def install_triggers(**_: Any) -> None:
    """After each migration, so that a new table gets one."""
    if connection.vendor != "postgresql":
        return
    tables = connection.introspection.table_names()
    with connection.cursor() as cursor:
        if Change._meta.db_table not in tables:
            cursor.execute("DROP FUNCTION IF EXISTS note_change CASCADE")
            return
        _outdate_every_answer()  # a new release may give other answers
        cursor.execute(f"""
            CREATE OR REPLACE FUNCTION note_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                INSERT INTO {Change._meta.db_table} (written, mark) VALUES (TG_TABLE_NAME, random() * 2 ^ {_MARK_BITS});
                RETURN NULL;
            END $$
        """)
        for table in sorted({store.model._meta.db_table for store in STORES} & set(tables)):
            cursor.execute(f"""
                CREATE OR REPLACE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE ON {table}
                FOR EACH STATEMENT EXECUTE FUNCTION note_change()
            """)


@prepared
def _notes() -> QuerySet[Change, tuple[str, int]]:
    return Change.objects.values_list("written").annotate(Sum("mark"))


def market_stamp(tables: Collection[Table] = ()) -> int | None:
    """Differs after a write to these tables, or by default to any. SQLite, which is for small markets, gives none."""
    watched = {"", *(store_of(table).model._meta.db_table for table in tables)}
    marks = [mark for written, mark in _notes() if not tables or written in watched]
    return sum(marks) if marks else None


def forget_old_changes(now: datetime) -> None:
    if Change.objects.count() > MOST_NOTED:
        with transaction.atomic():
            Change.objects.all().delete()
            _outdate_every_answer()


def _cache_key(key: str) -> str:
    """It may have a company's ID, and a cache takes neither spaces nor long keys."""
    return sha256(key.encode()).hexdigest()


def remember(key: str, stamp: int | None, answer: object, as_of: object = None) -> None:
    """Take the stamp before reading the market, so that a write in between outdates the answer."""
    if stamp is not None:
        with suppress(RedisError):
            caches["transient"].set(_cache_key(key), ((stamp, as_of), answer), KEPT_SECONDS)


def until_the_market_changes(
    key: str, work: Callable[[], Answer], as_of: object = None, *, tables: Collection[Table] = ()
) -> Answer:
    """`work` gives values that can be pickled, from nothing but `as_of` and these tables: by default, any."""
    stamp = market_stamp(tables)
    try:
        kept: tuple[object, Answer] | None = None if stamp is None else caches["transient"].get(_cache_key(key))
    except RedisError:
        return work()
    if kept and kept[0] == (stamp, as_of):
        return kept[1]
    remember(key, stamp, answer := work(), as_of)
    return answer
