"""Hourly prices and load, and the price of oil."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

import polars as pl

from portal.dates import eastern_time, show_day, show_time
from portal.numbers import Fraction, to_decimal, to_mw
from portal.tables import values
from portal.tables.faults import BadInput, Fault, Findings
from portal.tables.reader import read_table
from portal.tables.schema import DAY, HOUR, Column, Kind, Number, Table
from portal.tables.sources import Sheet
from portal.wording import counted
from settlement.files.published.result import Converted

MMBTU_IN_A_GALLON = Fraction("0.1385")
OIL_DECIMALS = 6
HOURS_IN_A_DAY, REPEATED_HOUR = 24, 2
# A load this far above its neighbours' is two hours added together.
SUMMED_ABOVE = Decimal("1.5")


def _parse_hour(text: str) -> int:
    hour = values.parse_number(text, places=0)
    if not 1 <= hour <= HOURS_IN_A_DAY:
        raise ValueError(f"{values.shown(text)} is not an hour ending, from 1 to 24")
    return int(hour)


PRICES = Table(
    "hourly prices",
    (
        Column("date", DAY),
        Column("hour", Kind(pl.Int32(), _parse_hour)),
        Column("rt_lmp", Number(signed=True)),
        Column("demand", Number()),
        # Only the Hub's file has this, and only there is DEMAND the system's.
        Column("sysload", Number(), optional=True),
    ),
    key=("date", "hour"),
    has_other_columns=True,
)
SYSTEM_LOAD = Table(
    "system load",
    (Column("hour_start", HOUR), Column("total_load", Number())),
    key=("hour_start",),
    has_other_columns=True,
)
OIL = Table("oil prices", (Column("date", DAY), Column("usd_per_gallon", Number(), optional=True)), key=("date",))
# The layouts that someone may have to put together by hand.
TEMPLATES = (PRICES, SYSTEM_LOAD, OIL)


class PricedHour(NamedTuple):
    start: datetime
    price: Decimal
    load: Decimal


class HourlyPrices(NamedTuple):
    file: str
    zone: str
    is_hub: bool
    hours: list[PricedHour]


def _hours_in(day: date) -> int:
    return (eastern_time(day + timedelta(days=1)) - eastern_time(day)) // timedelta(hours=1)


def read_prices(sheet: Sheet, zone: str, found: Converted, findings: Findings) -> HourlyPrices:
    frame = read_table(sheet, PRICES, findings)
    findings.raise_faults()
    rows = {(row["date"], row["hour"]): (row["rt_lmp"], row["demand"]) for row in PRICES.rows(frame)}
    hours = [hour for day, number in sorted(rows) for hour in _real_hours(day, number, rows, sheet.file, found)]
    if hours and (gaps := (hours[-1].start - hours[0].start) // timedelta(hours=1) + 1 - len(hours)):
        findings.warnings.append(f"{sheet.file} lacks {counted(gaps, 'hour')} between its first and its last")
    return HourlyPrices(sheet.file, zone, frame["sysload"].is_not_null().any(), hours)


def _real_hours(
    day: date, number: int, rows: Mapping[tuple[date, int], tuple[Decimal, Decimal]], file: str, found: Converted
) -> Iterator[PricedHour]:
    """These files have 24 rows on every day, so hour 2 may stand for no hour or for two."""
    price, load = rows[day, number]
    if number != REPEATED_HOUR or _hours_in(day) == HOURS_IN_A_DAY:
        yield PricedHour(values.hour_ending(day, number), price, load)
    elif _hours_in(day) < HOURS_IN_A_DAY:
        found.notes.append(f"{file}: hour 2 of {show_day(day)} never happened, and is left out.")
    else:
        beside = [rows[day, each][1] for each in (number - 1, number + 1) if (day, each) in rows]
        is_sum = bool(beside) and load > max(beside) * SUMMED_ABOVE
        how = "Its figures are their sum, so each takes half" if is_sum else "Each takes its figures"
        found.notes.append(f"{file}: hour 2 of {show_day(day)} stands for two hours. {how}.")
        for is_repeat in (False, True):
            yield PricedHour(
                values.hour_ending(day, number, is_repeat=is_repeat),
                *(each / 2 if is_sum else each for each in (price, load)),
            )


def check_one_price_an_hour(files: Iterable[HourlyPrices]) -> None:
    """As when one workbook holds several zones' sheets."""
    sources: dict[tuple[str, datetime], HourlyPrices] = {}
    for prices in files:
        for hour in prices.hours:
            if (first := sources.setdefault((prices.zone, hour.start), prices)) is not prices:
                cause = f"prices the same hours for {prices.zone} as {first.file}; give each zone a file of its own"
                raise BadInput(Fault(prices.file, cause))


def add_prices(prices: HourlyPrices, system_loads: Mapping[datetime, Decimal], found: Converted) -> None:
    """A Load Zone's own file has only that zone's load, so needs the system's from elsewhere."""
    loads = {hour.start: hour.load for hour in prices.hours} if prices.is_hub else system_loads
    if lacking := [hour.start for hour in prices.hours if hour.start not in loads]:
        hours = f"{counted(len(lacking), 'hour')}, from {show_time(lacking[0])}"
        raise BadInput(Fault(prices.file, f"has no system load for {hours}; import the Hub's file too"))
    found.add(
        "energy_prices", ((hour.start, prices.zone, hour.price, to_mw(loads[hour.start])) for hour in prices.hours)
    )
    found.notes.append(f"{prices.file}: {counted(len(prices.hours), 'hour')} of real-time prices for {prices.zone}.")


def convert_system_load(sheet: Sheet, found: Converted, findings: Findings) -> dict[datetime, Decimal]:
    frame = read_table(sheet, SYSTEM_LOAD, findings)
    findings.raise_faults()
    loads = {row["hour_start"]: to_mw(row["total_load"]) for row in SYSTEM_LOAD.rows(frame)}
    found.add("system_loads", loads.items())
    found.notes.append(f"{sheet.file}: {counted(len(loads), 'hour')} of system load.")
    return loads


def convert_oil(sheet: Sheet, found: Converted, findings: Findings) -> None:
    frame = read_table(sheet, OIL, findings).drop_nulls("usd_per_gallon")
    findings.raise_faults()
    rows = ((row["date"], Fraction(row["usd_per_gallon"]) / MMBTU_IN_A_GALLON) for row in OIL.rows(frame))
    found.add("fuel_prices", ((day, to_decimal(price, OIL_DECIMALS)) for day, price in rows))
    found.notes.append(f"{sheet.file}: {counted(frame.height, 'day')} of oil prices, at 0.1385 MMBtu a gallon.")
