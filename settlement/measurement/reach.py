"""The months in which settlement would use a report's value, as the engine itself decides."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import NamedTuple

from portal.dates import Month, months_of
from portal.numbers import Fraction
from settlement.inputs.changes import until_the_market_changes
from settlement.inputs.workings import demand_history
from settlement.measurement.models import Measurement
from settlement.measurement.selectors import reporting_resources
from settlement.rules import parameters as p
from settlement.rules.errors import CannotSettle
from settlement.rules.market import DemandValue, Market
from settlement.rules.reductions import Reductions
from settlement.runs.selectors import closed_months


class Reach(NamedTuple):
    months: list[Month]
    # The later months for which an audit would no longer stand.
    audit_ended: list[Month]


def month_names(months: Iterable[Month]) -> str:
    return ", ".join(month.name for month in months)


def reach_of(report: Measurement, now: datetime) -> Reach:
    closed = closed_months(now) if report.audited_on else set()
    key = f"reach-{report.resource_id}-{report.company_id}-{report.month}"
    return until_the_market_changes(key, partial(_reach, report, closed), as_of=(report.audited_on, closed))


def _reach(report: Measurement, closed: set[Month]) -> Reach:
    code, day, life = report.resource.code, report.audited_on, p.MONTHS_OF_AUDIT_LIFE
    market = demand_history(report.resource, months_of(report.month.period)[0].plus(-life), report.month.plus(life))
    later = (month for month in report.month.through(report.month.plus(life)) if month.number in p.PEAK_MONTHS)
    own = [month for month in later if reporting_resources(report.company, month).filter(code=code).exists()]
    wanted = [report.month]
    if day:  # it never displaces a measurement, or a later audit
        firmer = {row.month for row in market.demand_values if not row.audited_on or row.audited_on > day}
        wanted = sorted({month for month in own if month <= Month.of(day).plus(life)} - firmer - closed)
    proposed = [DemandValue(month, code, Fraction(0), None, day, str(report)) for month in wanted]
    kept = [row for row in market.demand_values if row.month not in wanted]
    before = _rows_used(market, code, own)
    after = _rows_used(replace(market, demand_values=[*kept, *proposed]), code, [*own, *wanted])
    ended = sorted(row.month for row in before - after if row.audited_on and row.month not in wanted)
    return Reach([row.month for row in proposed if row in after], ended)


def _rows_used(market: Market, code: str, months: Sequence[Month]) -> set[DemandValue]:
    resources = {row.period: row for row in market.resources if row.resource == code}
    reductions, used = Reductions(market), set()
    for month in months:
        with suppress(CannotSettle):  # readings with no peak hours yet, which stop the month's run in any case
            used |= {step.row for step in reductions.of(resources[month.period], month).steps() if step.row}
    return used
