from collections.abc import Iterator
from datetime import datetime

from portal.dates import Month, eastern_date, show_day, show_time
from portal.errors import Refusal
from portal.market.models import Resource
from portal.vocabulary import ResourceType
from portal.web.templatetags.figures import mw
from portal.workflow.definition import Check
from portal.workflow.questions import given
from portal.workflow.selectors import completeness_checks
from settlement.inputs.models import DemandValue
from settlement.measurement.figures import figures_of
from settlement.measurement.models import METER_DATA, SECTION, Measurement
from settlement.measurement.reach import month_names, reach_of
from settlement.rules import parameters as p
from settlement.runs.dates import last_correction
from settlement.runs.models import Run
from settlement.runs.selectors import closed_months

Basis = Measurement.Basis
VALUES = "III.13.7.1.5"


def basis_checks(resource: Resource, month: Month, basis: str) -> Iterator[Check]:
    """What can be refused before a draft is started. Only failures are given."""
    is_measured = basis in (Basis.HOURLY, Basis.TOTAL)
    counts_all_year = is_measured and resource.type == ResourceType.CRITICAL_PEAK_DEMAND
    if is_measured and resource.type in p.DISPATCHED_TYPES:
        yield Check(False, f"{resource.name} is measured by its dispatch, so can report only an audit", f"{VALUES}.7")
    elif basis == Basis.AUDIT and resource.type in p.MEASURED_EVERY_MONTH:
        yield Check(
            False,
            f"{resource.name} must be measured in every peak month. For a month with no data, give an estimate",
            f"{VALUES}.4",
        )
    elif month.number not in p.PEAK_MONTHS and basis != Basis.AUDIT and not counts_all_year:
        text = f"{month.name} takes its season's average. Report June, July, August, December and January"
        yield Check(False, text, f"{VALUES}.4.1")


def report_checks(report: Measurement, now: datetime) -> Iterator[Check]:
    complete = completeness_checks(report, report.sections())
    yield from complete
    if failed := list(basis_checks(report.resource, report.month, report.basis)):
        yield from failed
    elif all(check.passed for check in complete):
        yield from _audit_checks(report, now) if report.basis == Basis.AUDIT else _month_checks(report, now)
        yield from _figure_checks(report)


def submission_checks(report: Measurement, now: datetime) -> Iterator[Check]:
    yield from report_checks(report, now)
    same = Measurement.objects.filter(resource=report.resource, month=report.month, state__in=Measurement.PENDING)
    if other := same.filter(company=report.company).exclude(pk=report.pk).first():
        yield Check(False, f"{other} is about the same month, and is still open. Withdraw that first")


def _month_checks(report: Measurement, now: datetime) -> Iterator[Check]:
    month = report.month
    yield Check.of(month.end <= now, f"{month.name} has ended", f"{month.name} has not ended", SECTION)
    if month in closed_months(now):
        yield Check(False, f"{month.name} closed to corrections at {show_time(last_correction(month))}", "III.3.6.1")
    elif Run.objects.standing_for(month):
        yield Check(True, f"{month.name} has been issued, so a resettlement will bill any difference", "III.3.6")
    if held := DemandValue.objects.filter(resource=report.resource.code, month=month).first():
        yield Check(True, f"It replaces the value of {mw(held.reduction_mw)} MW that the ISO holds")
    yield from _reach_checks(report, now)


def _audit_checks(report: Measurement, now: datetime) -> Iterator[Check]:
    day, section = given(report.audited_on), f"{VALUES}.5"
    if day > eastern_date(now):
        yield Check(False, f"The audit cannot be dated {show_day(day)}, which is still to come", section).about(
            "audited_on"
        )
    elif not Month.of(day) < report.month <= Month.of(day).plus(p.MONTHS_OF_AUDIT_LIFE):
        yield Check(
            False,
            f"An audit of {show_day(day)} covers only the twelve months after its own, and not {report.month.name}",
            section,
        ).about("audited_on")
    else:
        yield from _reach_checks(report, now)


def _reach_checks(report: Measurement, now: datetime) -> Iterator[Check]:
    """So that nothing is accepted which settlement would pass over."""
    reach, section = reach_of(report, now), f"{VALUES}.5"
    if report.basis == Basis.AUDIT:
        stands = f"It stands for {month_names(reach.months)}, until the resource is next dispatched or measured"
        is_spent = (
            "It would count in no month: the resource has been dispatched or measured since, or the months are closed"
        )
        yield Check.of(bool(reach.months), stands, is_spent, section)
    elif not reach.months:
        yield Check(
            False,
            f"{report.resource.name} was dispatched in {report.month.name}, and that decides its value",
            f"{VALUES}.7",
        )
    if reach.audit_ended:
        yield Check(True, f"It ends the audit that stands for {month_names(reach.audit_ended)}", section)


def _figure_checks(report: Measurement) -> Iterator[Check]:
    try:
        found = figures_of(report)
    except Refusal as refusal:
        yield from (Check(False, message).about(METER_DATA) for message in refusal.messages)
        return
    value = f"{mw(found.reduction_mw)} MW"
    yield Check(True, f"The Demand Reduction Value is {value}, {found.how}", f"{VALUES}.3")
    for question, name, part in (
        ("net_supply_mw", "beyond the customer's load", found.net_supply_mw),
        ("new_measures_mw", "from new measures", report.new_measures_mw),
    ):
        if part and part > found.reduction_mw:
            yield Check(False, f"The {mw(part)} MW {name} is more than the whole {value}").about(question)
