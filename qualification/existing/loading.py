"""Stores a fleet's tables. A row is added, or corrects the stored one with its key; none is taken away."""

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
from portal.wording import counted
from portal.workflow.audit import audit
from qualification.existing import tables as t
from qualification.existing.models import Award, MonthlyRating, Output, Rating, Unit
from qualification.schedules.places import INTERFACES

_MODELS: dict[Table, type[models.Model]] = {t.RATINGS: Rating, t.MONTHLY_RATINGS: MonthlyRating, t.AWARDS: Award}
# Columns whose field has another name.
_FIELDS = {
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

    _upsert(Unit, ["code"], [{**_fields(row), "code": row["resource"]} for row in t.FLEET.rows(tables[t.FLEET])])
    keys = dict(Unit.objects.values_list("code", "pk"))
    for table, model in _MODELS.items():
        rows = [{**_fields(row), "unit_id": keys[row["resource"]]} for row in table.rows(tables[table])]
        _upsert(model, ["unit_id", *table.key[1:]], rows)
    _store_output(tables[t.HOURLY_OUTPUT], keys)

    loaded = "\n".join(f"{name}: {counted(frame.height, 'row')}" for name, frame in tables.frames.items())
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
    return {_FIELDS.get(name, name): value for name, value in row.items() if name != "resource" and value is not None}


def _upsert(model: type[models.Model], key: list[str], rows: list[dict[str, Any]]) -> None:
    for names, alike in groupby(sorted(rows, key=list), key=list):
        model._default_manager.bulk_create(
            [model(**row) for row in alike],
            batch_size=500,
            update_conflicts=True,
            unique_fields=key,
            update_fields=[name for name in names if name not in key],
        )


def _store_output(output: pl.DataFrame, keys: Mapping[str, int]) -> None:
    start = pl.col("hour_start")
    texts = output.select(
        "resource",
        month=start.dt.convert_time_zone(EASTERN.key).dt.to_string("%Y-%m"),
        start=start.dt.to_string("%Y-%m-%dT%HZ"),
        mw=pl.col("mw").cast(pl.String),
    )
    for (code,), rows in texts.group_by("resource"):
        stored = dict(Output.objects.filter(unit=keys[code]).values_list("month", "hours"))
        months = [
            {
                "unit_id": keys[code],
                "month": month,
                "hours": stored.get(month, {}) | dict(zip(starts, mws, strict=True)),
            }
            for month, starts, mws in rows.group_by("month").agg("start", "mw").iter_rows()
        ]
        _upsert(Output, ["unit_id", "month"], months)
