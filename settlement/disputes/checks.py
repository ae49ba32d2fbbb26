from collections.abc import Iterator
from datetime import datetime, timedelta

from portal.dates import eastern_date, show_day
from portal.market.selectors import deadline_check
from portal.web.templatetags.figures import money
from portal.workflow.definition import Check
from portal.workflow.selectors import completeness_checks
from settlement.billing.models import Statement
from settlement.disputes.models import Dispute, MeterError
from settlement.inputs.leads import led_by
from settlement.runs.dates import last_correction
from settlement.runs.selectors import closed_months

LEAST_MWH, LEAST_PEAK_MW = 1000, 5
DAYS_BEFORE_LIMIT: dict[str, int] = {MeterError.Data.DIRECT: 36, MeterError.Data.PROFILED: 2}


def dispute_checks(dispute: Dispute, now: datetime) -> Iterator[Check]:
    yield from completeness_checks(dispute, dispute.sections())
    yield deadline_check(dispute.statement.disputable_until, dispute.submitted_at or now, "Billing Policy")
    if dispute.amount == 0:
        yield Check(False, "The amount in dispute must be more than zero")
    others = Dispute.objects.filter(line=dispute.line, adjustment=dispute.adjustment).exclude(pk=dispute.pk)
    if other := others.filter(state__in=Dispute.PENDING).first():
        yield Check(False, f"{other} is about the same line, and is still open")


def upholding_checks(dispute: Dispute, now: datetime) -> Iterator[Check]:
    if dispute.granted is not None and not 0 < dispute.granted <= (dispute.amount or 0):
        yield Check(False, "The adjustment must be more than zero, and no more than the amount in dispute")
    earlier = Dispute.objects.filter(line=dispute.line, adjustment=dispute.adjustment, state=Dispute.State.UPHELD)
    granted = sum(each.granted or 0 for each in earlier)
    if granted:
        yield Check(True, f"Earlier disputes of this line were granted {money(granted)}, which this would add to")
    if resettled := sum(each.amount for each in dispute.resettlements()):
        text = f"A resettlement has already changed this line by {money(resettled)}"
        is_paid_twice = bool(dispute.is_advance) and resettled > 0
        yield Check.of(not is_paid_twice, text, f"{text}, so grant only what it has left, and not as an advance")


def meter_error_checks(request: MeterError, now: datetime) -> Iterator[Check]:
    yield from completeness_checks(request, request.sections())
    month, sent_at, limit = request.month, request.submitted_at or now, last_correction(request.month)
    if month not in closed_months(sent_at):
        yield Check(False, f"{month.name} is not closed to corrections, so upload them under Meter data", "III.3.6.1")
    if not Statement.objects.filter(participant=request.company, month=month).exists():
        yield Check(False, f"Your company has no statement for {month.name}", "III.3.8(c)")
    if until := request.submission_limit():
        yield deadline_check(until, sent_at, "III.3.8(a)")
    not_eligible = "An error in telemetry cannot be corrected"
    yield Check.of(not request.is_telemetry, "It is not an error in telemetry", not_eligible, "III.3.8(a)")
    if request.data == MeterError.Data.PEAK:
        is_large = (request.peak_error_mw or 0) >= LEAST_PEAK_MW
        least = f"{LEAST_PEAK_MW} MW or more"
        yield Check.of(is_large, f"It averages {least}", f"Its daily average must be {least}", "III.3.8(c)")
    elif request.data:
        if not request.resource:
            yield Check(False, "Give the ID of the resource whose readings are wrong")
        elif not led_by(request.company, month).filter(code=request.resource).exists():
            yield Check(False, f"Your company leads no resource {request.resource!r} in {month.name}")
        in_time = eastern_date(limit) - timedelta(days=DAYS_BEFORE_LIMIT[request.data])
        was_reported = request.reported_on is not None and month.first_day <= request.reported_on <= in_time
        tests = f"reported to the meter reader by {show_day(in_time)}, or {LEAST_MWH:,} MWh or more"
        is_eligible = was_reported or (request.error_mwh or 0) >= LEAST_MWH
        yield Check.of(is_eligible, f"It was {tests}", f"It must have been {tests}", "III.3.8(c)")
