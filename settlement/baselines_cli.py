"""`fcm baselines`: a market's measured reductions from five-minute meter data, with no database."""

import argparse
from collections.abc import Mapping
from datetime import date
from pathlib import Path

import polars as pl

from portal.standalone import Standalone, warn
from portal.tables.faults import BadInput, Fault, Findings
from portal.tables.writer import table_csv
from settlement.cli import open_market
from settlement.files.market import engine_input
from settlement.files.meter_data import MeterData, read_meter_data, reductions_frame
from settlement.files.response_tables import REDUCTIONS
from settlement.rules.errors import CannotSettle
from settlement.rules.response.dispatches import Schedule
from settlement.rules.response.measuring import Measurer
from settlement.rules.response.meters import MeterDay, empty_day, is_complete
from settlement.rules.response.rows import Asset, ResponseMarket


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("market", type=Path, help="a folder, zip or workbook of market tables")
    parser.add_argument("meter_data", type=Path, help="a file with the columns interval_start, asset and mw")


def report(market: Path, meter_data: Path) -> str:
    programme, meters = open_meter_data(market, meter_data)
    schedule = Schedule(programme)
    measurers = (measurer_of(asset, schedule, meters.get(asset.asset, {})) for asset in programme.assets)
    frames = [reductions_frame(measurer, measurer.measure()) for measurer in measurers]
    return table_csv(REDUCTIONS, pl.concat(frames)).decode()


def open_meter_data(market: Path, meter_data: Path) -> tuple[ResponseMarket, MeterData]:
    programme, findings = engine_input(open_market(market, None)).response, Findings()
    try:
        with meter_data.open("rb") as file:
            meters = read_meter_data(meter_data.name, file, [asset.asset for asset in programme.assets], findings)
    except OSError as error:
        raise BadInput(Fault(str(meter_data), f"cannot be opened: {error.strerror}")) from error
    warn(findings.warnings)
    return programme, meters


def measurer_of(asset: Asset, schedule: Schedule, days: Mapping[date, MeterDay]) -> Measurer:
    complete = {day for day, kw in days.items() if is_complete(kw)}
    return Measurer(asset, schedule, lambda day: days[day] if day in days else empty_day(day), complete)


main = Standalone(
    "baselines",
    "Measures load response against its baselines, and prints the market's response_reductions table.",
    add_arguments,
    lambda options: report(options.market, options.meter_data),
    CannotSettle,
)
