"""The Demand Reduction Value that a report comes to, and the months that it gives a value."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

import polars as pl

from portal.dates import Month, show_time
from portal.errors import Refusal
from portal.market.models import Resource
from portal.numbers import KW_PER_MW, to_mw
from portal.tables.faults import BadInput, Fault, Findings
from portal.tables.reader import read_table
from portal.tables.schema import Table
from portal.tables.sources import sheets_in
from portal.vocabulary import Edition, ResourceType
from portal.web.blocks import Grid
from portal.web.templatetags.figures import mw
from portal.wording import counted
from portal.workflow.questions import given
from settlement.files import tables as t
from settlement.inputs.models import DemandValue
from settlement.inputs.workings import measured_hours
from settlement.measurement.models import METER_DATA, Measurement
from settlement.rules import parameters as p
from settlement.rules.errors import CannotSettle
from settlement.rules.peak_hours import HOURS_NAMED, Metered, measure, over_hours
from settlement.runs.selectors import closed_months

Basis = Measurement.Basis
METER_FILE = Table(METER_DATA, tuple(c for c in t.DEMAND_READINGS.columns if c.name != "resource"), key=("hour_start",))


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
        hours = measured_hours(resource.code, month)
    except CannotSettle as error:
        raise Refusal(f"The ISO has yet to load the data that decide the peak hours. {error}".rstrip(".")) from error
    if not hours:
        raise Refusal(f"No {HOURS_NAMED[ResourceType(resource.type)]} hour is recorded in {month.name}")
    return hours


def hours_grid(readings: pl.DataFrame, hours: list[datetime]) -> Grid:
    found = {hour: row for hour, *row in over_hours(readings, hours).select(METER_FILE.names).iter_rows()}
    rows = [
        [show_time(hour), *("" if each is None else mw(each) for each in found[hour])]
        if hour in found
        else [show_time(hour), "Missing", ""]
        for hour in hours
    ]
    return Grid("Peak hours", ["Hour from", "Reduction or output (MW)", "Customer's load (MW)"], rows, [1, 2])


def _read_meter_file(report: Measurement) -> tuple[pl.DataFrame, list[str]]:
    documents, findings = report.documents.current(METER_DATA), Findings(most=5)
    if len(documents) != 1:
        raise Refusal("Attach one file of hourly meter data, and remove any other")
    try:
        with documents[0].file.open("rb") as file:
            sheets = sheets_in(documents[0].name, file.read())
        if len(sheets) != 1:
            raise BadInput(Fault(documents[0].name, "must hold one table"))
        readings = read_table(sheets[0], METER_FILE, findings)
        findings.raise_faults()
    except BadInput as error:
        raise Refusal(str(error).splitlines()) from error
    return readings, findings.warnings


def months_given_a_value(report: Measurement, now: datetime) -> list[Month]:
    """An audit passes over months that have closed, or have a measurement or a later audit (III.13.7.1.5.5)."""
    if report.basis != Basis.AUDIT:
        return [report.month]
    code, day = report.resource.code, given(report.audited_on)
    periods = set(Resource.objects.filter(code=code, period__rules=Edition.RULES_2009).values_list("period", flat=True))
    firmer = DemandValue.objects.filter(resource=code).exclude(audited_on__lte=day).values_list("month", flat=True)
    taken = {*firmer, *closed_months(now)}
    life = report.month.through(Month.of(day).plus(p.MONTHS_OF_AUDIT_LIFE))
    return [month for month in life if month.number in p.PEAK_MONTHS and month.period in periods and month not in taken]
