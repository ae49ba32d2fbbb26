"""The Load Response Program's rows that can move a month, and no others, so that later changes leave it as it is."""

import polars as pl
from django.db.models import Q

from portal.dates import Month, months_of
from portal.vocabulary import Programme
from settlement.files import response_tables as r
from settlement.inputs.catalogue import read_stored
from settlement.load_response.models import PilotContract


def response_frames(month: Month) -> dict[str, pl.DataFrame]:
    june, last_day = months_of(month.period)[0], month.last_day
    begun = Q(asset__first_day__lte=last_day)
    in_pilot = PilotContract.objects.filter(first_day__lte=last_day, last_day__gte=month.first_day).values("asset")
    # The stop-loss and the pilot's availability build on earlier months' reductions.
    carries_over = ~Q(asset__capacity_resource="") | Q(asset__in=in_pilot)
    in_hours = Q(hour_start__gte=month.start, hour_start__lt=month.end)
    wanted = {
        r.TERMS: Q(month__lte=month),
        r.ASSETS: Q(first_day__lte=last_day),
        r.INSTALLATIONS: begun & Q(date__lte=last_day),
        r.CONTRACTS: begun & Q(first_day__lte=last_day, last_day__gte=month.first_day),
        r.CURTAILMENTS: begun & Q(first_day__lte=last_day, last_day__gte=june.plus(-1).last_day),
        r.EVENTS: Q(start__lt=month.end)
        & (Q(start__gte=month.start) | Q(start__gte=june.start, programme=Programme.PILOT)),
        r.OFFERS: begun & in_hours,
        r.REDUCTIONS: begun
        & Q(interval_start__lt=month.end)
        & (Q(interval_start__gte=month.start) | (Q(interval_start__gte=june.start) & carries_over)),
        r.ZONAL_PRICES: in_hours,
        r.RESERVE_PRICES: Q(month=month),
        r.COST_BASES: Q(month__in=[month.plus(-1), month]),
    }
    frames = read_stored(wanted)
    for table in (r.ASSETS, r.CONTRACTS, r.CURTAILMENTS):
        frames[table.name] = frames[table.name].with_columns(last_day=pl.min_horizontal("last_day", last_day))
    # Last month gives the administrative charges, and this one the energy.
    is_now, zero = pl.col("month") == pl.lit(str(month)), pl.lit("0")
    energy = {name: pl.when(is_now).then(name).otherwise(zero) for name in ("load_mwh", "deviation_mwh")}
    bases = frames[r.COST_BASES.name].with_columns(
        **energy, administrative_charges=pl.when(is_now).then(zero).otherwise("administrative_charges")
    )
    frames[r.COST_BASES.name] = bases.filter(pl.any_horizontal(pl.col(*energy, "administrative_charges") != zero))
    return frames
