"""Installs each model's `GUARDS` as triggers, so that the database itself refuses what they describe."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.apps import apps
from django.db import connection, transaction

from portal.append_only import Guard

_INSTALLED = {
    "postgresql": """
        SELECT tgname FROM pg_trigger
        WHERE tgname LIKE 'guard%' AND tgenabled <> 'D' AND pg_table_is_visible(tgrelid)
    """,
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger' AND name LIKE 'guard%'",
}


def _wanted() -> dict[str, tuple[str, Guard]]:
    tables = connection.introspection.table_names()
    return {
        f"guard_{model._meta.db_table}_{guard.event.lower()}": (model._meta.db_table, guard)
        for model in apps.get_models()
        for guard in getattr(model, "GUARDS", ())
        if model._meta.db_table in tables and (guard.event != "TRUNCATE" or connection.vendor == "postgresql")
    }


def _installed() -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute(_INSTALLED[connection.vendor])
        return {name for (name,) in cursor.fetchall()}


def missing_guards() -> list[str]:
    return sorted(_wanted().keys() - _installed())


def _creation(name: str, table: str, guard: Guard) -> Iterator[str]:
    refusal = f"'{guard.event} is refused: {table} holds records that must stay as they are'"
    trigger = f"TRIGGER {name} BEFORE {guard.event} ON {table}"
    if connection.vendor == "sqlite":
        yield f"CREATE {trigger} WHEN {guard.when} BEGIN SELECT RAISE(ABORT, {refusal}); END"
        return
    yield f"""
        CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            IF {guard.when} THEN RAISE restrict_violation USING MESSAGE = {refusal}; END IF;
            RETURN {"OLD" if guard.event == "DELETE" else "NEW"};
        END $$
    """
    each = "STATEMENT" if guard.event == "TRUNCATE" else "ROW"
    yield f"CREATE OR REPLACE {trigger} FOR EACH {each} EXECUTE FUNCTION {name}()"


@transaction.atomic
def _execute(statements: Sequence[str]) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def install_guards() -> None:
    wanted = _wanted()
    _execute([statement for name in missing_guards() for statement in _creation(name, *wanted[name])])


def remove_guards() -> None:
    drop = "DROP TRIGGER {}" if connection.vendor == "sqlite" else "DROP FUNCTION {} CASCADE"
    _execute([drop.format(name) for name in _installed()])


def before_migrating(plan: Sequence[object], **_: Any) -> None:
    """A migration may have to rewrite rows, and SQLite alters a table by copying it."""
    if plan:
        remove_guards()


def after_migrating(**_: Any) -> None:
    install_guards()
