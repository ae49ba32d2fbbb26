"""A provider's notice that an asset's load is down for reasons of its own (III.8.3)."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.db import transaction

from portal.accounts.models import User
from portal.dates import Month, eastern_date, show_day
from portal.errors import Refusal
from portal.vocabulary import CurtailmentKind
from portal.workflow.audit import audit
from portal.workflow.definition import Check, require
from settlement.files.response_checks import LONGEST_CURTAILMENT_DAYS
from settlement.load_response.measuring import dispatch_starts, remeasure
from settlement.load_response.models import Asset, Curtailment, DayAheadOffer
from settlement.load_response.offers import still_open
from settlement.load_response.rights import lock_own
from settlement.rules.response import parameters as p

# As long as its meter data may take. Any longer would let a provider pick low days out of its baseline.
DAYS_TO_REPORT_FORCED = 2


def _days(first: date, last: date) -> list[date]:
    return [first + timedelta(days=later) for later in range((last - first).days + 1)]


@transaction.atomic
def record_curtailment(
    *, actor: User, asset: Asset, kind: str, first_day: date, last_day: date, now: datetime
) -> Curtailment:
    asset = lock_own(actor, asset)
    if not 0 <= (last_day - first_day).days < LONGEST_CURTAILMENT_DAYS:
        raise Refusal({"last_day": "The last day must be from the first day to a year later."})
    curtailment = Curtailment(asset=asset, kind=kind, first_day=first_day, last_day=last_day, entered_at=now)
    require(_checks(curtailment, eastern_date(now)))
    if any(start <= now for start in dispatch_starts(asset, first_day, first_day)):
        # Otherwise it could choose between two baselines once it knew the result.
        raise Refusal({"first_day": "It has already been called on that day, so start the curtailment on the next."})
    curtailment.save()
    # III.8.3(c). An offer that can no longer be withdrawn stands, and its shortfall is a deviation.
    ahead = DayAheadOffer.objects.filter(asset=asset, hour_start__gt=now)
    days = {offer.day for offer in ahead if first_day <= offer.day <= last_day}
    open_days = {day for day in days if all(check.passed for check in still_open(asset, day, now))}
    ahead.filter(pk__in=[offer.pk for offer in ahead if offer.day in open_days]).delete()
    remeasure(Asset.objects.filter(pk=asset.pk), first_day, now)
    audit(actor, f"Recorded: {curtailment}", now=now)
    return curtailment


def _checks(curtailment: Curtailment, today: date) -> Iterator[Check]:
    first, last, others = (
        curtailment.first_day,
        curtailment.last_day,
        Curtailment.objects.filter(asset=curtailment.asset),
    )
    yield Check(first <= (curtailment.asset.last_day or first), "Its enrolment has ended by then")
    if overlapping := others.filter(first_day__lte=last, last_day__gte=first).first():
        yield Check(
            False, f"It overlaps another, from {show_day(overlapping.first_day)} to {show_day(overlapping.last_day)}"
        )
    if curtailment.kind == CurtailmentKind.FORCED:
        earliest = today - timedelta(days=DAYS_TO_REPORT_FORCED)
        continues = first > today and others.filter(kind=curtailment.kind, last_day=first - timedelta(days=1)).exists()
        yield Check(
            continues or earliest <= first <= today,
            f"A forced curtailment starts from {show_day(earliest)} to today",
            "III.8.3(a)",
        )
        return
    earliest = today + timedelta(days=p.DAYS_OF_NOTICE_TO_CURTAIL)
    yield Check(
        first >= earliest,
        f"A scheduled curtailment needs seven days' notice, so starts from {show_day(earliest)}",
        "III.8.3(b)",
    )
    scheduled = [*others.filter(kind=curtailment.kind), curtailment]
    by_period = Counter(Month.of(day).period for each in scheduled for day in _days(each.first_day, each.last_day))
    for period in sorted({Month.of(first).period, Month.of(last).period}):
        text = f"That makes {by_period[period]} scheduled days in {period}, and {p.MOST_SCHEDULED_DAYS} are allowed"
        yield Check(by_period[period] <= p.MOST_SCHEDULED_DAYS, text, "III.8.3(b)")


@transaction.atomic
def stop_curtailment(*, actor: User, curtailment: Curtailment, now: datetime) -> None:
    """It is cancelled if it has not begun, or was recorded today with no call on its days. Otherwise it ends today."""
    lock_own(actor, curtailment.asset)
    today, own = eastern_date(now), Curtailment.objects.filter(pk=curtailment.pk)
    is_new = curtailment.entered_at is not None and eastern_date(curtailment.entered_at) == today
    is_unused = is_new and not any(
        start <= now for start in dispatch_starts(curtailment.asset, curtailment.first_day, today)
    )
    if curtailment.first_day > today or is_unused:
        own.delete()
        remeasure(Asset.objects.filter(pk=curtailment.asset.pk), curtailment.first_day, now)
    elif not own.filter(last_day__gt=today).update(last_day=today):
        raise Refusal("It has no day after today to take back.")
    audit(actor, f"Stopped: {curtailment}", now=now)
