"""One table of a month's data at a time. A participant gives only its own readings and peak contributions."""

from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from typing import Any

import polars as pl
from django.core.files import File
from django.db import transaction
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import EASTERN, Month
from portal.errors import Refusal
from portal.tables.faults import ROW, BadInput, Fault, Findings
from portal.tables.reader import TableSet, read_table
from portal.tables.schema import Table
from portal.tables.sources import Sheet
from portal.wording import counted
from portal.workflow.models import Job
from portal.workflow.uploads import start_upload_job
from settlement.disputes.services import is_reopened
from settlement.files import response_tables as r
from settlement.files import tables as t
from settlement.files.checks import check_rows
from settlement.inputs.catalogue import store_of
from settlement.inputs.leads import led_by
from settlement.inputs.partial import with_absent_columns
from settlement.inputs.plausibility import high_figures
from settlement.inputs.services import TableChange, lock_market, store_tables
from settlement.runs.services import start_run

UPLOAD_JOB = "load_meter_data"
UPLOADERS = (Role.MAINTAINER, Role.SETTLEMENTS)
_OWN = {"Resource readings": t.PERFORMANCE, "Peak contributions": t.PEAK_LOADS}
_STAFFS = {
    "Scarcity events": t.SCARCITY,
    "Hourly energy prices": t.ENERGY_PRICES,
    "Hourly system load": t.SYSTEM_LOADS,
    "Fuel prices": t.FUEL_PRICES,
    "Monthly Peak Energy Rent": t.MONTHLY_PER,
    "Zonal prices (load response)": r.ZONAL_PRICES,
    "Reserve prices (load response)": r.RESERVE_PRICES,
    "Cost bases (load response)": r.COST_BASES,
    "Spans in shortage (2009 rules)": t.SHORTAGE_EVENTS,
    "Available MW (2009 rules)": t.AVAILABILITY,
    "Resource states (2009 rules)": t.RESOURCE_STATES,
    "Forced outages (2009 rules)": t.FORCED_OUTAGES,
    "Demand dispatch (2009 rules)": t.DISPATCH,
    "Critical peak hours (2009 rules)": t.CRITICAL_HOURS,
    "Hourly demand reductions (2009 rules)": t.DEMAND_READINGS,
    "Monthly demand reductions (2009 rules)": t.DEMAND_VALUES,
}


def tables_for(user: User) -> dict[str, Table]:
    """By label."""
    return _OWN | _STAFFS if user.has_role(Role.SETTLEMENTS) else _OWN if user.has_role(Role.MAINTAINER) else {}


def find_table(user: User, name: str) -> Table:
    tables = {table.name: table for table in tables_for(user).values()}
    if name not in tables:
        raise Refusal({"table": f"Choose one of: {', '.join(tables)}."})
    return tables[name]


@transaction.atomic
def start_upload(*, actor: User, table: str, file: File[Any], now: datetime, preview: bool = False) -> Job:
    actor.require_role(*UPLOADERS)
    named = find_table(actor, table).name
    return start_upload_job(
        UPLOAD_JOB, file, preview=preview, actor=actor, next_url=reverse("metering:upload"), now=now, table=named
    )


def _stored(table: Table) -> pl.DataFrame:
    store = store_of(table)
    return store.read(store.stored()).select(table.names).with_row_index(ROW)


@transaction.atomic
def load_table(*, actor: User, table: str, sheets: list[Sheet], now: datetime) -> tuple[list[TableChange], list[str]]:
    """All or nothing. Also gives the warnings."""
    actor.require_role(*UPLOADERS)
    kind, findings = find_table(actor, table), Findings()
    named = [sheet for sheet in sheets if sheet.name == table] or sheets
    if len(named) != 1:
        raise BadInput(Fault("The file", f"must hold one table, or one that is named {table}"))
    rows, file = read_table(named[0], kind, findings), named[0].file
    if rows.is_empty():
        findings.add(Fault(file, "has no rows"))
    lock_market()
    known = {each.name: _stored(each) for each in (t.PERIODS, t.ZONES, t.PARTICIPANTS, t.RESOURCES)}
    if not actor.organisation.is_iso:
        # Another company's resource gets the same refusal as one that does not exist.
        own = pl.col("participant") == actor.organisation_id
        codes = _check_readings(rows, file, actor, now, findings) if kind is t.PERFORMANCE else []
        known[t.PARTICIPANTS.name] = known[t.PARTICIPANTS.name].filter(own)
        known[t.RESOURCES.name] = known[t.RESOURCES.name].filter(own | pl.col("resource").is_in(codes))
    if not findings.faults:
        rows = with_absent_columns(kind, rows, named[0])
    names = {t.PARTICIPANTS.name: "your company", t.RESOURCES.name: "your resources"}
    check_rows(
        TableSet({**known, table: rows}, {table: file}), kind, findings, {} if actor.organisation.is_iso else names
    )
    findings.raise_faults()
    frames = {
        t.PERIODS.name: known[t.PERIODS.name],
        table: _WHOLE_TABLE[kind](rows) if kind in _WHOLE_TABLE else rows,
    }
    reopened: set[Month] = set()

    def note_reopened(table: Table, month: Month, owner: str) -> bool:
        reopened.add(month)
        return is_reopened(table, month, owner, now=now)

    market = TableSet(frames, {table: file})
    changes = store_tables(market, actor=actor, now=now, replace=kind in _WHOLE_TABLE, is_reopened=note_reopened)
    for month in sorted(reopened):  # no schedule is left to resettle a closed month (III.3.8(e))
        start_run(actor=None, month=month, now=now)
    return changes, [*findings.warnings, *_doubts(kind, rows, known[t.RESOURCES.name])]


def _check_readings(rows: pl.DataFrame, file: str, actor: User, now: datetime, findings: Findings) -> list[str]:
    """A month's readings are for whoever led the resource then. Returns the IDs that the company led in any."""
    start = pl.col("interval_start")
    findings.add_rows(file, rows.filter(start >= now), "interval_start", "this interval has not begun")
    dated = rows.drop_nulls("interval_start").with_columns(
        month=start.dt.convert_time_zone(EASTERN.key).dt.to_string("%Y-%m")
    )
    led = {month: {row.code for row in led_by(actor.organisation, Month(month))} for month in dated["month"].unique()}
    ever = {code for codes in led.values() for code in codes} | set(
        actor.organisation.resources.values_list("code", flat=True)
    )
    for month, codes in led.items():
        others = dated.filter(pl.col("month") == month, pl.col("resource").is_in(list(ever - codes)))
        findings.add_rows(file, others, "resource", "your company did not lead resource {resource!r} in {month}")
    return sorted(ever)


def _doubts(table: Table, rows: pl.DataFrame, resources: pl.DataFrame) -> Iterator[str]:
    yield from high_figures(table, rows, resources)
    if table is t.PERFORMANCE and (outside := rows.join(_stored(t.SCARCITY), on="interval_start", how="anti").height):
        yield f"{counted(outside, 'reading')} in no scarcity that is recorded so far, and so not scored"
    if table is t.PEAK_LOADS:
        spans = rows.sort("first_month")
        overlapping = spans.filter(pl.col("first_month") <= pl.col("last_month").shift().over("participant", "zone"))
        yield from (
            f"row {number} shares months with another row, and the two are added" for number in overlapping[ROW]
        )


def _with_other_peak_loads(rows: pl.DataFrame) -> pl.DataFrame:
    """The whole table, in which the file's rows take the place of each participant's zone in their months."""
    given = {
        (row["participant"], row["zone"], month)
        for row in t.PEAK_LOADS.rows(rows)
        for month in row["first_month"].through(row["last_month"])
    }
    kept = [part for row in t.PEAK_LOADS.rows(_stored(t.PEAK_LOADS)) for part in _outside(row, given)]
    return pl.concat([rows.select(t.PEAK_LOADS.names), t.PEAK_LOADS.frame(kept)]).with_row_index(ROW)


def _outside(row: dict[str, Any], given: set[tuple[str, str, Month]]) -> Iterator[dict[str, Any]]:
    months = row["first_month"].through(row["last_month"])
    for is_given, run in groupby(months, lambda month: (row["participant"], row["zone"], month) in given):
        if not is_given and (left := list(run)):
            yield {**row, "first_month": left[0], "last_month": left[-1]}


def _with_other_spans(rows: pl.DataFrame) -> pl.DataFrame:
    """The whole table, in which the file's spans take the place of those with the same zone and starting day."""
    day = pl.col("start").dt.convert_time_zone(EASTERN.key).dt.date()
    stored, given = (frame.with_columns(day=day) for frame in (_stored(t.SHORTAGE_EVENTS), rows))
    kept = stored.join(given, on=["zone", "day"], how="anti", nulls_equal=True)
    return pl.concat([frame.select(t.SHORTAGE_EVENTS.names) for frame in (rows, kept)]).with_row_index(ROW)


# These have no key by which a row could be corrected.
_WHOLE_TABLE = {t.PEAK_LOADS: _with_other_peak_loads, t.SHORTAGE_EVENTS: _with_other_spans}
