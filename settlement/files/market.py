"""A market's tables: read from files, written to files, and handed to the engine."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any, TypeVar

import polars as pl

from portal.dates import Month
from portal.numbers import Fraction
from portal.tables.faults import Findings
from portal.tables.reader import TableSet, read_tables
from portal.tables.schema import THOUSANDTHS, Column, Number, Table
from portal.tables.sources import Sheet
from portal.tables.writer import table_csv
from settlement.files import response_tables as r
from settlement.files import tables as t
from settlement.files.checks import check_market
from settlement.rules import market as m
from settlement.rules.response import rows as lr
from settlement.rules.response.capacity import with_measured_reductions

Row = TypeVar("Row")
_THOUSANDTH = Fraction(1, 1000)


def read_market(sheets: Iterable[Sheet]) -> TableSet:
    """Reads and checks a market, or raises BadInput with its faults."""
    findings = Findings()
    market = read_tables(sheets, t.MARKET_TABLES, findings)
    check_market(market, findings)
    findings.raise_faults()
    return market


def market_files(market: TableSet) -> dict[str, bytes]:
    return {f"{table.name}.csv": table_csv(table, market[table]) for table in t.MARKET_TABLES}


def without_late_transfers(market: TableSet, month: Month) -> TableSet:
    """As the month's initial settlement takes it (III.13.5.2.1.1, III.13.5.3.2.1). Earlier months' count."""
    in_month = {
        t.LOAD_TRANSFERS: (pl.col("first_month") <= pl.lit(str(month))) & (pl.col("last_month") >= pl.lit(str(month))),
        t.SCORE_TRANSFERS: pl.col("interval_start").is_between(month.start, month.end, closed="left"),
        r.REDUCTIONS: pl.col("interval_start").is_between(month.start, month.end, closed="left"),
        t.SUPPLEMENTS: pl.col("date").is_between(month.first_day, month.last_day),
    }
    frames = {table.name: market[table].filter(~(pl.col(t.RESETTLEMENT.name) & now)) for table, now in in_month.items()}
    return with_late_transfers(replace(market, frames=market.frames | frames))


def with_late_transfers(market: TableSet) -> TableSet:
    """As a resettlement takes it. None is marked late any more, so `fcm settle` on these tables counts them all."""
    late, on_time = t.RESETTLEMENT.name, pl.lit(False).alias(t.RESETTLEMENT.name)
    frames = {
        name: rows.with_columns(on_time) if late in rows.columns else rows for name, rows in market.frames.items()
    }
    return replace(market, frames=frames)


def _engine_values(column: Column, cells: pl.Series) -> list[Any]:
    """As Python values, with each number a fraction."""
    kind = column.kind
    if kind.dtype == THOUSANDTHS:  # whole thousandths leave a frame far faster than decimals do
        found = cells.cast(THOUSANDTHS).to_physical().to_list()
        values = {count: count * _THOUSANDTH for count in set(found) - {None}}
    else:
        found, convert = cells.to_list(), Fraction if isinstance(kind, Number) else kind.to_python
        values = {cell: convert(cell) for cell in set(found) - {None}}
    return list(map(values.get, found))


def engine_input(market: TableSet) -> m.Market:
    def rows(table: Table, row_type: type[Row]) -> list[Row]:
        if table not in market:
            return []
        # Fields that are not columns come last, and keep their defaults.
        columns = {column.name: column for column in table.columns}
        wanted = [columns[field.name] for field in fields(row_type) if field.name in columns]  # type: ignore[arg-type]
        return list(map(row_type, *(_engine_values(column, market[table][column.name]) for column in wanted)))

    response = lr.ResponseMarket(
        terms=rows(r.TERMS, lr.Terms),
        assets=rows(r.ASSETS, lr.Asset),
        installations=rows(r.INSTALLATIONS, lr.Installation),
        contracts=rows(r.CONTRACTS, lr.PilotContract),
        curtailments=rows(r.CURTAILMENTS, lr.Curtailment),
        events=rows(r.EVENTS, lr.Event),
        offers=rows(r.OFFERS, lr.Offer),
        zonal_prices=rows(r.ZONAL_PRICES, lr.ZonalPrice),
        reserve_prices=rows(r.RESERVE_PRICES, lr.ReservePrice),
        cost_bases=rows(r.COST_BASES, lr.CostBasis),
        reductions=market[r.REDUCTIONS],
    )
    as_given = m.Market(
        response=response,
        periods=rows(t.PERIODS, m.Period),
        zones=rows(t.ZONES, m.Zone),
        resources=rows(t.RESOURCES, m.Resource),
        obligations=rows(t.OBLIGATIONS, m.Obligation),
        peak_loads=rows(t.PEAK_LOADS, m.PeakLoad),
        load_transfers=rows(t.LOAD_TRANSFERS, m.LoadTransfer),
        hqicc=rows(t.HQICC, m.Hqicc),
        transfer_rights=rows(t.TRANSFER_RIGHTS, m.TransferRight),
        exports=rows(t.EXPORTS, m.Export),
        monthly_per=rows(t.MONTHLY_PER, m.MonthlyPer),
        energy_prices=market[t.ENERGY_PRICES],
        system_loads=market[t.SYSTEM_LOADS],
        fuel_prices=rows(t.FUEL_PRICES, m.FuelPrice),
        scarcity=rows(t.SCARCITY, m.Scarcity),
        performance=market[t.PERFORMANCE],
        score_transfers=rows(t.SCORE_TRANSFERS, m.ScoreTransfer),
        forfeits=rows(t.FORFEITS, m.Forfeit),
        lead_changes=rows(t.LEAD_CHANGES, m.LeadChange),
        multi_year_awards=rows(t.MULTI_YEAR_AWARDS, m.MultiYearAward),
        transmission_waits=rows(t.TRANSMISSION_WAITS, m.TransmissionWait),
        retentions=rows(t.RETENTIONS, m.Retention),
        network_loads=rows(t.NETWORK_LOADS, m.NetworkLoad),
        shortage_events=rows(t.SHORTAGE_EVENTS, m.ShortageSpan),
        availability=market[t.AVAILABILITY],
        resource_states=rows(t.RESOURCE_STATES, m.ResourceState),
        supplements=rows(t.SUPPLEMENTS, m.Supplement),
        forced_outages=rows(t.FORCED_OUTAGES, m.ForcedOutage),
        demand_values=rows(t.DEMAND_VALUES, m.DemandValue),
        demand_readings=market[t.DEMAND_READINGS],
        critical_hours=rows(t.CRITICAL_HOURS, m.CriticalHour),
        dispatch=rows(t.DISPATCH, m.Dispatch),
    )
    return replace(as_given, performance=with_measured_reductions(as_given))
