"""Keeps `response_reductions` in step with the meter data, the events and whatever else a baseline rests on."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from functools import cache, partial

from django.db.models import Q, QuerySet

from portal.dates import Month, eastern_time
from portal.tables.reader import TableSet
from portal.vocabulary import Programme
from settlement.files import response_tables as r
from settlement.files.market import engine_input
from settlement.files.meter_data import reductions_frame
from settlement.inputs.catalogue import read_stored
from settlement.inputs.stores import BATCH
from settlement.load_response.models import Asset, DayAheadOffer, MeterDay, Reduction
from settlement.rules.response import meters
from settlement.rules.response.dispatches import Schedule, dispatched_days
from settlement.rules.response.measuring import Measurer
from settlement.rules.response.rows import ResponseMarket
from settlement.runs.selectors import closed_months

# More than the 30 weekdays or 42 days over which a baseline looks for clean days.
LOOKS_BACK = timedelta(days=60)
# Those that `programme_around` reads, for whoever keeps an answer from it.
PROGRAMME_TABLES = (r.TERMS, r.ASSETS, r.CONTRACTS, r.CURTAILMENTS, r.EVENTS, r.OFFERS, r.ZONAL_PRICES)


def programme_around(assets: QuerySet[Asset], first: date, last: date | None = None) -> ResponseMarket:
    """What decides when these assets were dispatched or curtailed, from well before the first day."""
    start, own = eastern_time(first - LOOKS_BACK), Q(asset__in=assets.values("code"))
    end = eastern_time(last + timedelta(days=1)) if last else None

    def within(column: str) -> Q:
        return Q(**{f"{column}__gte": start}) & (Q(**{f"{column}__lt": end}) if end else Q())

    wanted = {
        r.TERMS: Q(),
        r.ASSETS: Q(pk__in=assets),
        r.CONTRACTS: own,
        r.CURTAILMENTS: own,
        r.EVENTS: within("start"),
        r.OFFERS: own & within("hour_start"),
        r.ZONAL_PRICES: Q(hour_start__in=DayAheadOffer.objects.filter(own & within("hour_start")).values("hour_start")),
    }
    assert wanted.keys() == set(PROGRAMME_TABLES)
    return engine_input(TableSet(read_stored(wanted))).response


def measurers(assets: QuerySet[Asset], first: date, last: date | None = None) -> Iterator[Measurer]:
    """They hold one asset's meter data at a time."""
    programme = programme_around(assets, first, last)
    schedule = Schedule(programme)
    for asset in programme.assets:
        stored = MeterDay.objects.filter(asset__code=asset.asset)
        recent = {row.day: row.kw for row in stored.filter(day__range=(first - LOOKS_BACK, last or date.max))}
        complete = set(stored.filter(is_complete=True).values_list("day", flat=True))
        yield Measurer(asset, schedule, cache(partial(_readings, stored, recent, complete)), complete)


def _readings(
    stored: QuerySet[MeterDay], recent: dict[date, meters.MeterDay], complete: set[date], day: date
) -> meters.MeterDay:
    if day in recent:
        return recent[day]
    return stored.get(day=day).kw if day in complete else meters.empty_day(day)


def remeasure(assets: QuerySet[Asset], since: date, now: datetime) -> None:
    """Hold the market's lock. A closed month keeps its figures, though a day behind its baselines may have changed."""
    closed = closed_months(now)
    metered = assets.exclude(programme=Programme.PROFILED).filter(
        code__in=MeterDay.objects.filter(day__gte=since).values("asset")
    )
    for measurer in measurers(metered, since):
        found = [each for each in measurer.measure(since) if not closed or Month.of(each.start) not in closed]
        held = Reduction.objects.filter(asset__code=measurer.asset.asset, interval_start__gte=eastern_time(since))
        for month in closed:
            held = (
                held.exclude(interval_start__gte=month.start, interval_start__lt=month.end)
                if month.last_day >= since
                else held
            )
        held.exclude(entered_at=None).delete()
        # A figure that staff loaded stands for an asset that is measured some other way.
        given = set(held.values_list("interval_start", flat=True))
        rows = r.REDUCTIONS.rows(reductions_frame(measurer, (each for each in found if each.start not in given)))
        Reduction.objects.bulk_create(
            (Reduction(**{**row, "days": row["days"] or ""}, entered_at=now) for row in map(_by_id, rows)),
            batch_size=BATCH,
        )


def _by_id(row: dict[str, object]) -> dict[str, object]:
    return {"asset_id" if name == "asset" else name: value for name, value in row.items()}


def dispatch_starts(asset: Asset, first: date, last: date) -> list[datetime]:
    """Of the events and cleared hours that call it on these days."""
    programme = programme_around(Asset.objects.filter(pk=asset.pk), first, last)
    dispatches = Schedule(programme).dispatches(programme.assets[0])
    return [each.start for each in dispatches if any(first <= day <= last for day in dispatched_days([each]))]
