"""The demo's reports, statements and poor performer under the 2009 rules."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.core.files.base import ContentFile

from demo import billing
from demo.market import MONTHS_OF_HISTORY, Plant
from demo.market_2009 import AUGUST, CHILLERS, JULY, JUNE, LIGHTING, PERIOD, SEPTEMBER, lighting_meter_file
from portal.accounts.models import User
from portal.dates import Month
from portal.market.models import Period
from portal.workflow.documents import attach_document
from portal.workflow.services import edit_record, make_move
from settlement.availability.services import find_poor_performers
from settlement.measurement.models import METER_DATA, RESULTS, Measurement
from settlement.measurement.services import start_measurement
from settlement.measurement.workflow import MEASUREMENTS

Basis = Measurement.Basis
METHOD = "Interval meters on each circuit, as in section 4 of our Measurement and Verification Plan."


def seed(people: Mapping[str, User], now: datetime) -> None:
    """It is all entered as history, which never closes, so a visitor can still correct it."""
    at = Month.of(now).plus(-MONTHS_OF_HISTORY).start + timedelta(days=2)
    meter_file = (METER_DATA, "meters.csv", lighting_meter_file(JULY, 52_000))
    audit = (RESULTS, "audit.txt", "The chillers shed 5.900 MW over the audit's two hours.")
    for report in (
        _submit(people["trader"], LIGHTING, JUNE, Basis.TOTAL, at, reduction_kwh=50_000),
        _submit(people["trader"], LIGHTING, JULY, Basis.HOURLY, at, meter_file),
        _submit(people["trader"], LIGHTING, AUGUST, Basis.TOTAL, at, reduction_kwh=58_000),
        _submit(
            people["trader"],
            CHILLERS,
            JUNE,
            Basis.AUDIT,
            at,
            audit,
            audited_on=date(JUNE.year, 5, 18),
            reduction_mw=Decimal("5.9"),
        ),
    ):
        make_move(MEASUREMENTS, report, "accept", actor=people["settlements"], now=at)
    for month in (JULY, AUGUST, SEPTEMBER):
        billing.pay(people["credit"], billing.issue(people, month, at))
    find_poor_performers(actor=people["reviewer"], through=Period.objects.get(pk=PERIOD), now=at)
    _submit(people["trader"], LIGHTING, SEPTEMBER.plus(3), Basis.TOTAL, now, reduction_kwh=27_000)
    for kwh, outcome, reason in (
        (58, "reject", "It is in MWh."),
        (116_000, "request_information", "Why has it doubled?"),
    ):
        report = _submit(people["trader"], LIGHTING, AUGUST, Basis.TOTAL, now, reduction_kwh=kwh)
        make_move(MEASUREMENTS, report, outcome, actor=people["settlements"], reason=reason, now=now)


def _submit(
    actor: User, plant: Plant, month: Month, basis: str, at: datetime, *files: tuple[str, str, str], **answers: Any
) -> Measurement:
    report = start_measurement(actor=actor, resource=plant.code, month=month, basis=basis, now=at)
    edit_record(MEASUREMENTS, report, {**answers, "method": METHOD}, actor=actor, now=at)
    for kind, name, text in files:
        attach_document(MEASUREMENTS, report, actor=actor, kind=kind, file=ContentFile(text.encode(), name), now=at)
    make_move(MEASUREMENTS, report, "submit", actor=actor, now=at)
    return report
