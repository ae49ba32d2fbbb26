from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import polars as pl
from django.core.files import File
from django.db import transaction
from django.urls import reverse

from portal.accounts.models import ISO, Organisation, User
from portal.accounts.roles import Role
from portal.dates import eastern_date, show_day
from portal.market.models import Period
from portal.tables.changes import EXAMPLES, changes_between
from portal.tables.faults import Fault, Findings
from portal.tables.reader import TableSet
from portal.tables.schema import Table
from portal.tables.writer import zipped
from portal.workflow.audit import audit
from portal.workflow.models import Job
from portal.workflow.uploads import start_upload_job
from settlement.files import tables as t
from settlement.files.market import market_files
from settlement.inputs.catalogue import STORES
from settlement.inputs.checks import (
    check_one_rest_of_pool,
    refuse_altered_approvals,
    refuse_double_counting,
    refuse_undone_lead_changes,
)
from settlement.inputs.comparison import Difference, compare
from settlement.inputs.corrections import IsReopened, late_corrections
from settlement.inputs.selectors import stored_market
from settlement.inputs.stores import PK, CausedStore, Store
from settlement.runs.dates import last_correction
from settlement.runs.selectors import closed_months, issued_months_with_changed_data

LOAD_JOB = "load_market"
MARKET_READERS = (Role.SETTLEMENTS, Role.AUDITOR)
# Called with what each table gained, changed and lost. A higher app adds to these from its `hooks`.
AFTER_LOAD: list[Callable[[Mapping[Table, Difference], datetime], None]] = []


@dataclass(frozen=True)
class TableChange:
    table: str
    added: int
    changed: int
    removed: int
    examples: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        counts = {"added": self.added, "changed": self.changed, "removed": self.removed}
        return f"{self.table}: {', '.join(f'{count:,} {verb}' for verb, count in counts.items() if count)}"


def describe(changes: list[TableChange], *, with_examples: bool = False) -> str:
    lines = (line for change in changes for line in (str(change), *(change.examples if with_examples else ())))
    return "\n".join(lines) or "The portal already holds these tables. Nothing changed."


def _examples(store: Store, difference: Difference, removed: pl.DataFrame) -> tuple[str, ...]:
    """The first few rows of each kind of change."""
    added, changed, gone = (rows.head(EXAMPLES) for rows in (difference.added, difference.changed, removed))
    held, names = store.read(store.stored().filter(pk__in=changed[PK].to_list())), store.table.names
    before, after = (
        pl.concat([held.select(names), gone.select(names)]),
        pl.concat([changed.select(names), added.select(names)]),
    )
    return tuple(f"• {about}: {what}" for about, what in changes_between(store.table, before, after, EXAMPLES))


@transaction.atomic
def load_market(market: TableSet, *, actor: User | None, now: datetime, replace: bool = False) -> list[TableChange]:
    """Adds new rows and corrects those with a key. Only `replace` takes stored rows away. All or nothing."""
    if actor:
        actor.require_role(Role.SETTLEMENTS)
    # The operator's command is not held to the Correction Limit, so that the ISO can mend its own errors (III.3.7(a)).
    return store_tables(market, actor=actor, now=now, replace=replace, is_reopened=lambda *_: actor is None)


def lock_market() -> None:
    Organisation.objects.select_for_update(no_key=True).iso()  # one load at a time, even of periods that are new
    Period.objects.lock_all()


@transaction.atomic
def store_tables(
    market: TableSet, *, actor: User | None, now: datetime, replace: bool, is_reopened: IsReopened
) -> list[TableChange]:
    lock_market()
    findings, closed = Findings(), closed_months(now)
    reserved = market[t.PARTICIPANTS].filter(pl.col("participant") == ISO)
    findings.add_rows(market.file(t.PARTICIPANTS), reserved, "participant", f"the ID {ISO} is kept for the ISO's staff")
    periods = market[t.PERIODS]["period"].to_list()
    if not periods:
        findings.add(Fault(market.file(t.PERIODS), "has no rows"))
    findings.raise_faults()

    differences = [
        (store, compare(store, market[store.table], periods, replace=replace))
        for store in STORES
        if store.table in market
    ]
    for store, difference in differences:
        if isinstance(store, CausedStore):
            refuse_altered_approvals(market, store, difference, findings)
        if store.table is t.RESOURCES:
            refuse_undone_lead_changes(market, difference, findings)
        if not replace:
            refuse_double_counting(market, store, difference, findings)
        for month in sorted(late_corrections(store.table, difference, closed, is_reopened, replace=replace)):
            limit = show_day(eastern_date(last_correction(month)))
            way_out = "report a meter data error" if store.table in (t.PERFORMANCE, t.PEAK_LOADS) else "use a dispute"
            cause = f"changes {month.name}, whose data closed on {limit} (III.3.6.1)"
            findings.add(Fault(market.file(store.table), f"{cause}; {way_out} instead"))
    findings.raise_faults()
    changes, made = [], {}
    for store, difference in differences:
        removed = difference.left_over if replace else difference.left_over.clear()
        counts = (difference.added.height, difference.changed.height, removed.height)
        if not any(counts):
            continue
        examples = _examples(store, difference, removed)
        store.remove(removed, now)
        store.change(difference.changed, now)
        store.add(difference.added, now)
        changes.append(TableChange(store.table.name, *counts, examples))
        made[store.table] = Difference(difference.added, difference.changed, removed, difference.lasting)
    check_one_rest_of_pool(market, findings)
    findings.raise_faults()
    for follow in AFTER_LOAD:
        follow(made, now)
    if changes:
        audit(actor, "Loaded market data", reason=describe(changes), now=now)
    return changes


def warnings_after_load(market: TableSet, changes: list[TableChange]) -> list[str]:
    months = issued_months_with_changed_data(market[t.PERIODS]["period"].to_list()) if changes else []
    stale = (
        f"the data of {', '.join(months)} differ from those behind the issued statements, which stay as they are; "
        "a resettlement bills the difference"
    )
    return [*market.warnings, *([stale] if months else [])]


@transaction.atomic
def start_load(*, actor: User, file: File[Any], replace: bool, now: datetime, preview: bool = False) -> Job:
    actor.require_role(Role.SETTLEMENTS)
    next_url = reverse("inputs:market_data")
    return start_upload_job(LOAD_JOB, file, preview=preview, actor=actor, next_url=next_url, now=now, replace=replace)


def export_market(*, actor: User) -> bytes:
    actor.require_role(*MARKET_READERS)
    return zipped(market_files(stored_market()))
