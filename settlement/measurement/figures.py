"""The Demand Reduction Value that a report comes to."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from pathlib import PurePath

import polars as pl

from portal.dates import EASTERN, Month, eastern_date, show_day
from portal.errors import Refusal
from portal.market.models import Resource
from portal.numbers import KW_PER_MW, Fraction, to_mw
from portal.tables.faults import BadInput, Fault, Findings
from portal.tables.reader import read_table
from portal.tables.schema import Table
from portal.tables.sources import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, sheets_in
from portal.vocabulary import ResourceType
from portal.web.blocks import Grid
from portal.web.templatetags.figures import mw
from portal.wording import counted
from portal.workflow.questions import given
from settlement.files import tables as t
from settlement.inputs.workings import measured_hours
from settlement.measurement.models import METER_DATA, Measurement
from settlement.rules.errors import CannotSettle
from settlement.rules.peak_hours import HOURS_NAMED, Metered, measure, over_hours

Basis = Measurement.Basis
METER_FILE = Table(
    METER_DATA,
    tuple(
        replace(column, optional=True) if column.name == "resource" else column for column in t.DEMAND_READINGS.columns
    ),
    key=t.DEMAND_READINGS.key,
)


@dataclass(frozen=True)
class Figures:
    reduction_mw: Decimal
    net_supply_mw: Decimal
    # Reads on from the value: "over 84 on-peak hours".
    how: str
    grids: list[Grid] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def figures_of(report: Measurement) -> Figures:
    """For a report whose questions are answered. Refuses one from which no value follows."""
    if report.basis in (Basis.ESTIMATE, Basis.AUDIT):
        return Figures(given(report.reduction_mw), report.net_supply_mw or Decimal(0), "as reported")
    hours, named = hours_of(report.resource, report.month), HOURS_NAMED[ResourceType(report.resource.type)]
    grids: list[Grid] = []
    warnings: list[str] = []
    if report.basis == Basis.TOTAL:
        load = None if report.customer_load_kwh is None else Fraction(report.customer_load_kwh, KW_PER_MW)
        metered = Metered(len(hours), Fraction(given(report.reduction_kwh), KW_PER_MW), load)
    else:
        readings, warnings = _read_meter_file(report)
        metered, grids = measure(readings, hours), [hours_grid(readings, hours)]
        if metered.missing_hours == metered.hours:
            raise Refusal(f"The file has none of the {counted(len(hours), f'{named} hour')} of {report.month.name}")
        if metered.missing_hours:
            warnings.append(f"The file lacks {counted(metered.missing_hours, f'{named} hour')}. Each counts as zero.")
    how = f"from {metered.reduction_mwh * KW_PER_MW // 1:,} kWh over {counted(len(hours), f'{named} hour')}"
    return Figures(to_mw(metered.mw), to_mw(metered.net_supply_mw), how, grids, warnings)


def hours_of(resource: Resource, month: Month) -> list[datetime]:
    try:
        hours = measured_hours(resource, month)
    except CannotSettle as error:
        raise Refusal(f"The ISO has yet to load the data that decide the peak hours. {error}".rstrip(".")) from error
    if not hours:
        raise Refusal(f"No {HOURS_NAMED[ResourceType(resource.type)]} hour is recorded in {month.name}")
    return hours


def hours_grid(readings: pl.DataFrame, hours: list[datetime]) -> Grid:
    """A row for each day."""
    counted_rows = over_hours(readings, hours)
    columns = {"Reduction or output (MW)": "reduction_mw"}
    if counted_rows["customer_load_mw"].is_not_null().any():
        columns["Customer's load (MW)"] = "customer_load_mw"
    figures = [dict(counted_rows.select("hour_start", name).drop_nulls().rows()) for name in columns.values()]
    rows = []
    for day, group in groupby(hours, eastern_date):
        starts = list(group)
        shown = (", ".join(mw(found[hour]) if hour in found else "missing" for hour in starts) for found in figures)
        rows.append([show_day(day), ", ".join(f"{hour.astimezone(EASTERN):%H}" for hour in starts), *shown])
    return Grid("Peak hours", ["Day", "Hours from", *columns], rows)


def _read_meter_file(report: Measurement) -> tuple[pl.DataFrame, list[str]]:
    documents, findings = report.documents.current(METER_DATA), Findings(most=5)
    if len(documents) != 1:
        raise Refusal("Attach one file of hourly meter data, and remove any other")
    if PurePath(documents[0].name).suffix.lower() not in (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES):
        raise Refusal(f"The hourly meter data must be CSV or a workbook, and {documents[0].name} is neither")
    try:
        with documents[0].file.open("rb") as file:
            sheets = sheets_in(documents[0].name, file.read())
        if len(sheets) != 1:
            raise BadInput(Fault(documents[0].name, "must hold one table"))
        readings = read_table(sheets[0], METER_FILE, findings)
        findings.raise_faults()
    except BadInput as error:
        raise Refusal(str(error).splitlines()) from error
    is_own = pl.col("resource").fill_null(report.resource.code) == report.resource.code
    if others := readings.filter(~is_own).height:
        findings.warnings.append(f"The file has {counted(others, 'row')} about other resources, left out here.")
    if readings.filter(is_own)["hour_start"].is_duplicated().any():
        raise Refusal("The file has an hour twice, once with the resource's ID and once without")
    return readings.filter(is_own), findings.warnings
