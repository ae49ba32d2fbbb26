"""The engine's figures for a month that need not be settled yet. They count late transfers too."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache

import polars as pl

from portal.dates import Month, months_of
from portal.market.models import Period
from portal.numbers import Fraction
from portal.tables.reader import TableSet
from portal.tables.schema import Table
from portal.vocabulary import Edition
from settlement.files import tables as t
from settlement.files.market import engine_input
from settlement.inputs.catalogue import STORES, store_of
from settlement.inputs.reach import event_frames
from settlement.inputs.response_reach import response_frames
from settlement.rules.book import Book, Load
from settlement.rules.errors import CannotSettle
from settlement.rules.load import LoadPosition, load_positions, net_prices
from settlement.rules.market import Market
from settlement.rules.month import ObligationMonth
from settlement.rules.peak_hours import peak_hours
from settlement.rules.performance import performance_rate
from settlement.rules.poor_performance import Year, years_in
from settlement.rules.scarcity import conditions_by_interval
from settlement.rules.scores import Scoring

_OBLIGATIONS = (t.PERIODS, t.ZONES, t.RESOURCES, t.OBLIGATIONS, t.MULTI_YEAR_AWARDS, t.TRANSMISSION_WAITS)


def _read(tables: Collection[Table], first: Month, last: Month) -> dict[str, pl.DataFrame]:
    stores = (store for store in STORES if store.table in tables)
    return {store.table.name: store.read(store.stored().filter(store.during(first, last))) for store in stores}


@dataclass(frozen=True)
class LoadMonth:
    positions: dict[Load, LoadPosition]
    # Each zone's Net Regional Clearing Price, before Peak Energy Rent.
    prices: dict[str, Fraction]


def load_months(period: str) -> dict[Month, LoadMonth]:
    """Only the months whose peak contributions are all loaded."""
    months = months_of(period)
    tables = (*_OBLIGATIONS, t.PEAK_LOADS, t.LOAD_TRANSFERS, t.HQICC, t.LEAD_CHANGES)
    market = engine_input(TableSet(_read(tables, months[0], months[-1])))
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
            found[month] = LoadMonth(load_positions(in_month), prices)
    return found


class ScoreMonth:
    """Raises CannotSettle when the month's data give no scores."""

    def __init__(self, month: Month) -> None:
        leads = _read([t.LEAD_CHANGES], months_of(month.period)[0], months_of(month.period)[-1])
        frames = (
            leads
            | _read(_OBLIGATIONS, months_of(month.period)[0], month)
            | _read((t.SCARCITY, t.PERFORMANCE), month, month)
            | response_frames(month)
        )
        in_month = ObligationMonth(engine_input(TableSet(frames)), month)
        self.leads = {name: resource.participant for name, resource in in_month.resources.items()}
        self.conditions = conditions_by_interval(in_month)
        self.rate = performance_rate(in_month.period)
        # A resource's score before transfers, in each interval in which it has one.
        self.scores = cache(Scoring(in_month, self.conditions, Book()).own_scores)


def event_month(month: Month) -> ObligationMonth:
    """With what its availability scores need."""
    months = months_of(month.period)
    frames = _read((*_OBLIGATIONS, t.LEAD_CHANGES), months[0], months[-1]) | event_frames(month)
    return ObligationMonth(engine_input(TableSet(frames)), month)


def availability_years(through: str) -> dict[str, list[Year]]:
    """By resource, in each period under the 2009 rules up to this one."""
    found = defaultdict(list)
    for period in Period.objects.filter(rules=Edition.RULES_2009, pk__lte=through).exclude(zones=None):
        for resource, year in years_in(event_month(period.months[-1]).market, period.pk).items():
            found[resource].append(year)
    return dict(found)


def measured_hours(resource: str, month: Month) -> list[datetime]:
    """The demand resource's on-peak, seasonal peak or critical peak hours."""
    frames = _read((t.PERIODS, t.ZONES, t.RESOURCES, t.ENERGY_PRICES, t.SYSTEM_LOADS, t.CRITICAL_HOURS), month, month)
    in_month = ObligationMonth(engine_input(TableSet(frames)), month)
    return peak_hours(in_month, in_month.resources[resource])


def demand_history(resource: str, first: Month, last: Month) -> Market:
    """What decides from where one demand resource's values come. Their MW would need the obligations too."""
    frames = _read((t.PERIODS, t.ZONES, t.RESOURCES, t.ENERGY_PRICES, t.SYSTEM_LOADS, t.CRITICAL_HOURS), first, last)
    for store in map(store_of, (t.DISPATCH, t.DEMAND_VALUES, t.DEMAND_READINGS)):
        frames[store.table.name] = store.read(store.stored().filter(store.during(first, last), resource=resource))
    return engine_input(TableSet(frames))
