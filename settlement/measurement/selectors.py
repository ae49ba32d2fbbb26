from collections.abc import Iterator

from django.db.models import Q, QuerySet

from portal.accounts.models import Organisation, User
from portal.accounts.roles import PARTICIPANT_ROLES
from portal.dates import Month
from portal.market.models import Resource
from portal.vocabulary import DEMAND_TYPES, Edition
from settlement.inputs.leads import led_by
from settlement.inputs.models import LeadChange
from settlement.measurement.models import Measurement

READERS = (*PARTICIPANT_ROLES, *Measurement.STAFF)
_REPORTS = Q(period__rules=Edition.RULES_2009, type__in=DEMAND_TYPES)


def own_demand_resources(user: User) -> QuerySet[Resource]:
    """Also those that it has handed over, whose earlier months are still its own to report."""
    handed_over = LeadChange.objects.filter(from_participant=user.organisation).values("resource")
    return Resource.objects.filter(_REPORTS, Q(participant=user.organisation) | Q(code__in=handed_over))


def reporting_resources(company: Organisation, month: Month) -> QuerySet[Resource]:
    return led_by(company, month).filter(_REPORTS)


def awaiting_review(month: Month) -> Iterator[str]:
    waiting = Measurement.objects.filter(resource__period=month.period, month__lte=month, state__in=Measurement.PENDING)
    if names := [str(report) for report in waiting.order_by("id")]:
        yield f"These have not been accepted, so do not count: {', '.join(names)}."
