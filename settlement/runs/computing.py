"""Settles a run's month, and for a resettlement each later month that the same change reaches."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime

import polars as pl
from django.core.files.base import ContentFile
from django.db import transaction

from portal.bulk import insert_frame, insert_instances
from portal.dates import Month
from portal.errors import Refusal
from portal.fields import MoneyField
from portal.market.models import ObligationEntry, Period
from portal.memory import without_cycle_collection
from portal.numbers import to_decimal
from portal.tables.reader import TableSet
from portal.tables.writer import zipped
from portal.wording import counted
from portal.workflow.audit import audit
from portal.workflow.questions import given
from settlement.files.market import engine_input, market_files
from settlement.inputs.changes import market_stamp
from settlement.inputs.plausibility import doubts
from settlement.inputs.selectors import readings_stamp
from settlement.rules import book
from settlement.rules.engine import settle
from settlement.rules.errors import CannotSettle
from settlement.rules.items import Item
from settlement.rules.market import Market
from settlement.rules.month import ObligationMonth
from settlement.rules.parameters import MONTHS_IN_AVERAGE_PER
from settlement.runs.intervals import interval_figures
from settlement.runs.models import IntervalFigures, Line, Run, SettledObligation
from settlement.runs.progress import month_reporter
from settlement.runs.readiness import cycle_warnings
from settlement.runs.saved import input_changes
from settlement.runs.selectors import (
    digest_without_readings,
    inputs_digest,
    is_unchanged_since,
    present_inputs,
    remember_as_current,
)
from settlement.runs.services import next_number


@dataclass(frozen=True)
class _Reading:
    """A month's inputs, all as of one moment."""

    run: Run
    tables: TableSet
    files: dict[str, bytes]
    entries: list[ObligationEntry]


@dataclass(frozen=True)
class _Result:
    run: Run
    files: dict[str, bytes]
    lines: pl.DataFrame
    obligations: list[SettledObligation]
    intervals: list[IntervalFigures]


@without_cycle_collection()
def compute_run(run: Run, *, now: datetime) -> None:
    """Saves the result in one transaction. A run that is complete is left as it is."""
    job = given(run.job)
    job.report(5, "Reading the market")
    stamp, readings = market_stamp(), _read(run)
    share = 60 // len(readings)
    results = [
        _settle(reading, month_reporter(job, reading.run.month, start=20 + share * place, share=share))
        for place, reading in enumerate(readings)
    ]
    job.report(80, "Saving the lines and their inputs")
    if not run.previous:
        run.warnings += cycle_warnings(run.month, now)
    with transaction.atomic():
        _lock(run)
        if not Run.objects.get(pk=run.pk).completed_at:
            for result in results:
                _save(result, now)
                remember_as_current(result.run, stamp)
            earlier = Run.objects.filter(month=run.month, number__lt=run.number, issued_at=None, cause=None)
            earlier.update(is_superseded=True)


def _lock(run: Run) -> None:
    if run.previous_id:
        Period.objects.lock_all()
    else:
        Period.objects.lock(run.period_id)


@transaction.atomic
def _read(run: Run) -> list[_Reading]:
    _lock(run)
    readings = []
    for each in (run, *_followers(run)):
        if each is run or not is_unchanged_since(given(each.previous), resettling=True):
            tables = present_inputs(each.month, resettling=bool(run.previous_id))
            files, each.readings_stamp = market_files(tables), readings_stamp(each.month)
            entries = ObligationEntry.objects.standing().in_month(each.month).select_related("resource")
            in_order = entries.prefetch_related("cause").order_by("resource__name", "resource__code", "id")
            readings.append(_Reading(each, tables, files, list(in_order)))
    if run.previous_id and inputs_digest(readings[0].files) == given(run.previous).inputs_digest:
        run.warnings = [f"No input of {run.month.name} has changed since {run.previous}."]
    return readings


def _followers(run: Run) -> Iterator[Run]:
    """The stop-loss carries over within a period, and Peak Energy Rent for twelve months."""
    for month in run.month.plus(1).through(run.month.plus(MONTHS_IN_AVERAGE_PER)) if run.previous_id else ():
        if standing := Run.objects.standing_for(month):
            yield Run(period_id=month.period, month=month, previous=standing, cause=run)


def _settle(reading: _Reading, report: Callable[[Month], None]) -> _Result:
    run, market = reading.run, engine_input(reading.tables)
    try:
        settlement = settle(market, run.month, report)
    except CannotSettle as error:
        raise Refusal(str(error)) from error
    run.warnings = [*run.warnings, *settlement.warnings, *doubts(reading.tables, run.month)]
    if run.previous:
        run.input_changes = input_changes(run.previous, reading.tables, reading.files)
    month, lines = ObligationMonth(market, run.month), _lines(market, settlement.lines)
    intervals = list(interval_figures(settlement.scoring)) if settlement.scoring else []
    return _Result(run, reading.files, lines, list(_obligations(reading, month)), intervals)


def _save(result: _Result, now: datetime) -> None:
    run = result.run
    run.number = run.number or next_number(run.month)
    run.inputs.save(f"{run.month}-run-{run.number}.zip", ContentFile(zipped(result.files)), save=False)
    run.inputs_digest, run.completed_at = inputs_digest(result.files), now
    run.digest_without_readings = digest_without_readings(result.files)
    run.save()
    insert_frame(Line, result.lines.with_columns(run_id=run.pk))
    insert_instances(SettledObligation, result.obligations, run_id=run.pk)
    insert_instances(IntervalFigures, result.intervals, run_id=run.pk)
    audit(None, f"Completed with {counted(len(result.lines), 'line')}", record=run, now=now)


def _obligations(reading: _Reading, month: ObligationMonth) -> Iterator[SettledObligation]:
    """With the lead and the indexed price that the engine used."""
    indexed = {
        (row.resource, row.source.value, to_decimal(row.indexed_from.price, 3)): to_decimal(row.price, 3)
        for rows in month.obligations.values()
        for row in rows
        if row.indexed_from
    }
    for entry in reading.entries:
        yield SettledObligation(
            participant_id=month.resources[entry.resource.code].participant,
            resource=entry.resource.code,
            resource_name=entry.resource.name,
            source=entry.source,
            mw=entry.mw,
            price=indexed.get((entry.resource.code, entry.source, entry.price), entry.price),
            reference=entry.reference,
            url=entry.cause.get_absolute_url() if entry.cause else "",
        )


def _lines(market: Market, lines: list[book.Line]) -> pl.DataFrame:
    """As rows of `Line`'s table, in the order of a statement: resources by name, then load by zone."""
    names = {"": "", **market.names()}
    items = list(Item)

    def place(line: book.Line) -> tuple[object, ...]:
        owner = (line.participant, not line.resource, names[line.resource], line.resource)
        return *owner, line.zone, items.index(line.item)

    in_order = sorted(lines, key=place)
    texts = {
        "participant_id": [line.participant for line in in_order],
        "resource": [line.resource for line in in_order],
        "resource_name": [names[line.resource] for line in in_order],
        "zone": [line.zone for line in in_order],
        "item": [line.item.value for line in in_order],
        "amount": [str(line.amount) for line in in_order],
        "section": [line.rule.section for line in in_order],
        "formula": [line.rule.formula for line in in_order],
        "worked": [line.worked for line in in_order],
        "inputs": [json.dumps([term.as_text() for term in line.inputs]) for line in in_order],
    }
    return pl.DataFrame(texts, dict.fromkeys(texts, pl.String)).cast({"amount": pl.Decimal(scale=MoneyField.places)})
