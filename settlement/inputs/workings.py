"""The engine's figures for a month that need not be settled yet. They count late transfers too."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import partial

import polars as pl
from django.db.models import Q

from portal.dates import Month, months_of
from portal.market.models import Period, Resource
from portal.numbers import Fraction, floor_mw
from portal.tables.reader import TableSet
from portal.tables.schema import Table
from portal.vocabulary import Edition, ResourceType
from settlement.files import tables as t
from settlement.files.market import engine_input
from settlement.inputs.catalogue import STORES, read_stored, store_of
from settlement.inputs.changes import until_the_market_changes
from settlement.inputs.reach import event_frames
from settlement.rules.book import Load
from settlement.rules.errors import CannotSettle
from settlement.rules.load import load_positions, net_prices
from settlement.rules.market import Market
from settlement.rules.month import ObligationMonth
from settlement.rules.peak_hours import peak_hours
from settlement.rules.poor_performance import Year, years_in

_OBLIGATIONS = (t.PERIODS, t.ZONES, t.RESOURCES, t.OBLIGATIONS, t.MULTI_YEAR_AWARDS, t.TRANSMISSION_WAITS)
_OF_LOADS = (*_OBLIGATIONS, t.PEAK_LOADS, t.LOAD_TRANSFERS, t.HQICC, t.LEAD_CHANGES)


def _read(tables: Collection[Table], first: Month, last: Month) -> dict[str, pl.DataFrame]:
    stores = (store for store in STORES if store.table in tables)
    return {store.table.name: store.read(store.stored().filter(store.during(first, last))) for store in stores}


@dataclass(frozen=True)
class LoadMonth:
    # Rounded down.
    obligations: dict[Load, Decimal]
    # Each zone's Net Regional Clearing Price, before Peak Energy Rent.
    prices: dict[str, Fraction]


def load_months(period: str) -> dict[Month, LoadMonth]:
    """Only the months whose peak contributions are all loaded."""
    return until_the_market_changes(f"loads-{period}", partial(_load_months, period), tables=_OF_LOADS)


def _load_months(period: str) -> dict[Month, LoadMonth]:
    months = months_of(period)
    market = engine_input(TableSet(_read(_OF_LOADS, months[0], months[-1])))
    found: dict[Month, LoadMonth] = {}
    spans = [*market.obligations, *market.peak_loads, *market.load_transfers, *market.hqicc, *market.transmission_waits]
    # Until a row starts or ends, one month is like the one before.
    changes = {*(row.first_month for row in spans), *(last.plus(1) for last in {row.last_month for row in spans})}
    for month in months:
        if month.plus(-1) in found and month not in changes and not market.lead_changes:
            found[month] = found[month.plus(-1)]
            continue
        with suppress(CannotSettle):
            in_month = ObligationMonth(market, month)
            prices = {zone: net.price for zone, net in net_prices(in_month, {}).items()}
            obligations = {load: floor_mw(held.obligation) for load, held in load_positions(in_month).items()}
            found[month] = LoadMonth(obligations, prices)
    return found


def event_month(month: Month) -> ObligationMonth:
    """With what its availability scores need."""

    def read() -> Market:
        months = months_of(month.period)
        frames = _read((*_OBLIGATIONS, t.LEAD_CHANGES), months[0], months[-1]) | event_frames(month)
        return engine_input(TableSet(frames))

    return ObligationMonth(until_the_market_changes(f"events-{month}", read), month)


def availability_years(through: str) -> dict[str, list[Year]]:
    """By resource, in each period under the 2009 rules up to this one."""
    found = defaultdict(list)
    for period in Period.objects.filter(rules=Edition.RULES_2009, pk__lte=through).exclude(zones=None):
        for resource, year in years_in(event_month(period.months[-1]).market, period.pk).items():
            found[resource].append(year)
    return dict(found)


def _demand_market(resource: Resource, first: Month, last: Month, also: Collection[Table] = ()) -> Market:
    """With this resource alone, and what decides its peak hours."""
    tables = (t.PERIODS, t.ZONES, t.RESOURCES, *also, t.ENERGY_PRICES, t.SYSTEM_LOADS, t.CRITICAL_HOURS)
    wanted = {table: store_of(table).during(first, last) for table in tables}
    wanted[t.RESOURCES] &= Q(code=resource.code)
    for table in also:
        wanted[table] &= Q(resource=resource.code)
    types = set(Resource.objects.filter(wanted[t.RESOURCES]).values_list("type", flat=True))
    if ResourceType.SEASONAL_PEAK_DEMAND not in types:
        del wanted[t.ENERGY_PRICES], wanted[t.SYSTEM_LOADS]
    if ResourceType.CRITICAL_PEAK_DEMAND not in types:
        del wanted[t.CRITICAL_HOURS]
    return engine_input(TableSet(read_stored(wanted)))


def measured_hours(resource: Resource, month: Month) -> list[datetime]:
    """The demand resource's on-peak, seasonal peak or critical peak hours."""

    def hours() -> list[datetime]:
        in_month = ObligationMonth(_demand_market(resource, month, month), month)
        return peak_hours(in_month, in_month.resources[resource.code])

    return until_the_market_changes(f"hours-{resource.pk}-{month}", hours)


def demand_history(resource: Resource, first: Month, last: Month) -> Market:
    """What decides from where one demand resource's values come. Their MW would need the obligations too."""
    return _demand_market(resource, first, last, also=(t.DISPATCH, t.DEMAND_VALUES, t.DEMAND_READINGS))
