"""Five-minute meter data. A provider gives its own assets', and settlements staff anyone's."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import islice
from typing import IO, Any

import numpy as np
import polars as pl
from django.core.files import File
from django.db import transaction
from django.urls import reverse

from portal.accounts.models import User
from portal.dates import Month, show_day
from portal.errors import Refusal
from portal.numbers import KW_PER_MW
from portal.tables.changes import EXAMPLES
from portal.tables.faults import MOST_FAULTS, Findings
from portal.tables.schema import THOUSANDTHS
from portal.tables.writer import table_csv
from portal.wording import counted, some_of
from portal.workflow.audit import audit
from portal.workflow.models import Job
from portal.workflow.uploads import saving, start_upload_job
from settlement.files.meter_data import read_meter_data
from settlement.files.response_tables import METER_DATA
from settlement.inputs.services import lock_market
from settlement.load_response.measuring import remeasure
from settlement.load_response.models import Asset, MeterDay
from settlement.metering.services import UPLOADERS
from settlement.rules.response import meters
from settlement.runs.models import Run
from settlement.runs.selectors import closed_months

UPLOAD_JOB = "load_response_meter_data"


@transaction.atomic
def start_meter_upload(*, actor: User, file: File[Any], now: datetime, preview: bool = False) -> Job:
    actor.require_role(*UPLOADERS)
    return start_upload_job(
        UPLOAD_JOB, file, preview=preview, actor=actor, next_url=reverse("response:assets"), now=now
    )


def load_meter_data(*, actor: User, name: str, file: IO[bytes], now: datetime, preview: bool = False) -> list[str]:
    """Adds and corrects readings, all or nothing. Returns what happened, with any warnings. May raise BadInput."""
    actor.require_role(*UPLOADERS)
    assets = {asset.code: asset for asset in Asset.objects.visible_to(actor) if asset.has_baseline}
    findings = Findings()
    found = read_meter_data(name, file, assets, findings, until=now)
    with saving(preview=preview):
        lock_market()
        closed, changed = closed_months(now), {}
        late: list[str] = []
        for code, days in found.items():
            if written := _store(code, days, closed, late, now):
                changed[code] = written
        if late:
            unlisted = [f"... and {len(late) - MOST_FAULTS:,} more"] * (len(late) > MOST_FAULTS)
            raise Refusal(["Nothing was loaded.", *late[:MOST_FAULTS], *unlisted])
        for since in sorted({min(days) for days in changed.values()}):
            remeasure(
                Asset.objects.filter(code__in=[code for code, days in changed.items() if min(days) == since]),
                since,
                now,
            )
        if not changed:
            return ["The portal already holds these readings. Nothing changed."]
        done = f"Meter data for {counted(sum(map(len, changed.values())), 'day')} of {counted(len(changed), 'asset')}"
        audit(actor, f"Loaded: {done}", now=now)
    warnings = [*findings.warnings, *_doubts(assets, found, changed)]
    said = [f"{done} would be loaded.", *_examples(assets, changed)] if preview else [f"{done} are loaded."]
    return [*said, *(f"Warning: {warning}" for warning in warnings)]


def _examples(assets: dict[str, Asset], changed: dict[str, dict[date, bool]]) -> Iterator[str]:
    for code, days in islice(changed.items(), EXAMPLES):
        for fate, is_correction in (("Added", False), ("Corrected", True)):
            if some := [str(day) for day, corrects in days.items() if corrects == is_correction]:
                yield f"• {assets[code]}: {fate} {some_of(some, 3)}"
    if len(changed) > EXAMPLES:
        yield f"• {counted(len(changed) - EXAMPLES, 'more asset')}: Not listed"


def _store(
    code: str, days: dict[date, meters.MeterDay], closed: set[Month], late: list[str], now: datetime
) -> dict[date, bool]:
    """Returns the days that changed, and whether each corrects a stored reading.

    A closed month takes new history for later baselines, and no correction. Each such correction is added to `late`.
    """
    held = {row.day: row.kw for row in MeterDay.objects.filter(asset__code=code, day__range=(min(days), max(days)))}
    rows, changed = [], {}
    for day, kw in days.items():
        before = held.get(day, meters.empty_day(day))
        days[day] = merged = np.where(kw == meters.MISSING, before, kw)
        is_correction = bool(((before != meters.MISSING) & (before != merged)).any())
        if is_correction and Month.of(day) in closed:
            late.append(f"The file changes {code} on {show_day(day)}, which has closed to corrections.")
        elif (merged != before).any():
            rows.append(row := MeterDay(asset_id=code, day=day, entered_at=now))
            row.kw, changed[day] = merged, is_correction
    fields = ["packed", "is_complete", "entered_at"]
    MeterDay.objects.bulk_create(rows, update_conflicts=True, unique_fields=["asset", "day"], update_fields=fields)
    return changed


def _doubts(
    assets: dict[str, Asset], found: dict[str, dict[date, meters.MeterDay]], changed: dict[str, dict[date, bool]]
) -> Iterator[str]:
    days = [(code, day, found[code][day]) for code, written in changed.items() for day in written]
    if gaps := [f"{code} on {day}" for code, day, kw in days if not meters.is_complete(kw)]:
        yield f"a day with an interval missing is in no baseline: {some_of(gaps)}"
    if issued := Run.objects.issued().filter(month__in={Month.of(day) for _, day, _ in days}).order_by("month"):
        yield f"a resettlement bills any difference in {', '.join(run.month.name for run in issued)}, already issued"
    lowest = {code: -(asset.net_supply_limit_mw or 0) * KW_PER_MW for code, asset in assets.items()}
    if low := {code for code, _, kw in days if kw[kw != meters.MISSING].min() < lowest[code]}:
        yield f"output beyond an asset's net supply limit earns nothing: {some_of(low)}"
    high = {code for code, _, kw in days if (most := assets[code].maximum_load_mw) and kw.max() > most * KW_PER_MW}
    if high:
        yield f"some readings are above the asset's maximum load; are they in MW? {some_of(high)}"


def meter_csv(asset: Asset, month: Month) -> bytes:
    stored = MeterDay.objects.filter(asset=asset, day__range=(month.first_day, month.last_day))
    rows = [
        pair
        for row in stored
        for pair in zip(meters.starts_of(row.day), row.kw.tolist(), strict=True)
        if pair[1] != meters.MISSING
    ]
    frame = pl.DataFrame(rows, {"interval_start": METER_DATA.columns[0].kind.dtype, "kw": pl.Int64}, orient="row")
    mw = (pl.col("kw").cast(THOUSANDTHS) / KW_PER_MW).cast(THOUSANDTHS)
    return table_csv(METER_DATA, frame.with_columns(asset=pl.lit(asset.code), mw=mw))
