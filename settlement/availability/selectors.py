from dataclasses import dataclass
from datetime import datetime

from django.db.models import QuerySet

from portal.accounts.models import User
from portal.accounts.roles import MARKET_STAFF, PARTICIPANT_ROLES
from portal.dates import Month
from portal.errors import Refusal
from portal.market.models import Period
from portal.vocabulary import Edition
from settlement.inputs.models import ShortageSpan
from settlement.inputs.workings import event_month
from settlement.rules.availability import Availability, EventScore
from settlement.rules.errors import CannotSettle
from settlement.rules.market import Resource

READERS = (*PARTICIPANT_ROLES, *MARKET_STAFF)


def testable_periods(now: datetime) -> QuerySet[Period]:
    return Period.objects.filter(rules=Edition.RULES_2009, pk__lt=Month.of(now).period).order_by("-pk")


def months_in_shortage() -> list[Month]:
    """Latest first."""
    return list(map(Month.of, ShortageSpan.objects.datetimes("start", "month", "DESC")))


@dataclass(frozen=True)
class ShortageMonth:
    availability: Availability
    # Only those of the resources that the reader may see.
    scores: dict[Resource, list[EventScore]]


def shortage_month(user: User, month: Month) -> ShortageMonth:
    """From the data as they are now, late supplements included."""
    user.require_role(*READERS)
    if not Period.objects.filter(pk=month.period, rules=Edition.RULES_2009).exists():
        raise Refusal({"month": f"{month.name} is not in a period under the 2009 rules."})
    try:
        availability = Availability(event_month(month))
    except CannotSettle as error:
        raise Refusal({"month": str(error)}) from error
    visible = (
        row for row in availability.scored() if user.organisation.is_iso or row.participant == user.organisation_id
    )
    return ShortageMonth(
        availability, {row: availability.scores(row) for row in sorted(visible, key=lambda row: row.name)}
    )
