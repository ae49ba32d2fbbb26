"""Stores a fleet's tables. A row is added, or corrects the stored one with its key; none is taken away."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import datetime
from itertools import groupby
from typing import Any

import polars as pl
from django.db import models, transaction

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.dates import EASTERN
from portal.tables.faults import Fault, Findings
from portal.tables.reader import TableSet, read_tables
from portal.tables.schema import Table
from portal.tables.sources import Sheet
from portal.vocabulary import ResourceType
from portal.workflow.audit import audit
from qualification.existing import tables as t
from qualification.existing.models import Award, MonthlyRating, Output, Rating, Unit
from qualification.schedules.places import INTERFACES

MODELS: dict[Table, type[models.Model]] = {t.RATINGS: Rating, t.MONTHLY_RATINGS: MonthlyRating, t.AWARDS: Award}
# Columns whose field has another name.
FIELDS = {
    "participant": "company_id",
    "daily_cycle": "is_daily_cycle",
    "deactivated": "is_deactivated",
    "whole_resource": "is_whole",
}


def load_fleet(sheets: Iterable[Sheet], *, actor: User | None, now: datetime) -> str:
    """Returns what it did, in words."""
    findings = Findings()
    return store_fleet(read_tables(sheets, t.TABLES, findings), findings, actor=actor, now=now)


@transaction.atomic
def store_fleet(tables: TableSet, findings: Findings, *, actor: User | None, now: datetime) -> str:
    if actor:
        actor.require_role(Role.REVIEWER)
    Organisation.objects.select_for_update(no_key=True).iso()  # one load at a time
    _check(tables, findings)
    findings.raise_faults()

    units = [{**_fields(row), "code": row["resource"]} for row in t.FLEET.rows(tables[t.FLEET])]
    counts = {t.FLEET.name: _count(Unit, ["code"], units)}
    _upsert(Unit, ["code"], units)
    keys = dict(Unit.objects.values_list("code", "pk"))
    for table, model in MODELS.items():
        rows = [{**_fields(row), "unit_id": keys[row["resource"]]} for row in table.rows(tables[table])]
        counts[table.name] = _count(model, ["unit_id", *table.key[1:]], rows)
        _upsert(model, ["unit_id", *table.key[1:]], rows)
    counts[t.HOURLY_OUTPUT.name] = _store_output(tables[t.HOURLY_OUTPUT], keys)

    loaded = "\n".join(
        f"{name}: {', '.join(f'{count:,} {fate}' for fate, count in counts[name].items()) or 'no rows'}"
        for name in tables.frames
    )
    audit(actor, "Loaded fleet data", reason=loaded, now=now)
    return "\n".join([loaded, *(f"Warning: {warning}" for warning in findings.warnings)])


def _check(tables: TableSet, findings: Findings) -> None:
    if not tables.files:
        findings.add(Fault("The fleet", f"has none of the tables {', '.join(table.name for table in t.TABLES)}"))
    fleet, file = tables[t.FLEET], tables.file(t.FLEET)
    companies = list(Organisation.objects.participants().values_list("pk", flat=True))
    strangers = fleet.filter(~pl.col("participant").is_in(companies))
    findings.add_rows(file, strangers, "participant", "{participant!r} is not a company in the portal")
    at_interface = pl.col("location").is_in([value for value, _ in INTERFACES])
    misplaced = fleet.filter(at_interface != (pl.col("type") == ResourceType.IMPORT.value))
    findings.add_rows(
        file, misplaced, "location", "an import is at an interface, and any other resource in a Load Zone"
    )
    if t.FLEET.name in tables.files and t.FLEET not in tables:
        return  # it could not be read, so every resource would look unknown
    known = [*fleet["resource"].drop_nulls(), *Unit.objects.values_list("code", flat=True)]
    for table in t.TABLES[1:]:
        unknown = tables[table].filter(~pl.col("resource").is_in(known)).unique("resource", keep="first")
        findings.add_rows(tables.file(table), unknown, "resource", "{resource!r} is not in the fleet")


def _fields(row: Mapping[str, Any]) -> dict[str, Any]:
    """A blank keeps what is stored, so that a row can add one fact without repeating the rest."""
    return {FIELDS.get(name, name): value for name, value in row.items() if name != "resource" and value is not None}


def _fate(held: Any, is_same: bool) -> str:
    return "added" if held is None else "unchanged" if is_same else "changed"


def _count(model: type[models.Model], key: list[str], rows: list[dict[str, Any]]) -> Counter[str]:
    """How many of the rows are new, change a stored one, or repeat it."""
    stored = {tuple(row[name] for name in key): row for row in model._default_manager.values()} if rows else {}
    pairs = ((stored.get(tuple(row[name] for name in key)), row) for row in rows)
    return Counter(_fate(held, held is not None and row.items() <= held.items()) for held, row in pairs)


def _upsert(model: type[models.Model], key: list[str], rows: list[dict[str, Any]]) -> None:
    for names, alike in groupby(sorted(rows, key=list), key=list):
        model._default_manager.bulk_create(
            [model(**row) for row in alike],
            batch_size=500,
            update_conflicts=True,
            unique_fields=key,
            update_fields=[name for name in names if name not in key],
        )


def _store_output(output: pl.DataFrame, keys: Mapping[str, int]) -> Counter[str]:
    counts: Counter[str] = Counter()
    start = pl.col("hour_start")
    texts = output.select(
        "resource",
        month=start.dt.convert_time_zone(EASTERN.key).dt.to_string("%Y-%m"),
        start=start.dt.to_string("%Y-%m-%dT%HZ"),
        mw=pl.col("mw").cast(pl.String),
    )
    for (code,), rows in texts.group_by("resource"):
        stored = dict(Output.objects.filter(unit=keys[code]).values_list("month", "hours"))
        figures = (
            (stored.get(month, {}).get(hour), mw) for month, hour, mw in rows.select("month", "start", "mw").iter_rows()
        )
        counts.update(_fate(held, held == mw) for held, mw in figures)
        months = [
            {
                "unit_id": keys[code],
                "month": month,
                "hours": stored.get(month, {}) | dict(zip(starts, mws, strict=True)),
            }
            for month, starts, mws in rows.group_by("month").agg("start", "mw").iter_rows()
        ]
        _upsert(Output, ["unit_id", "month"], months)
    return counts
