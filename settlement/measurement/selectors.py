from collections.abc import Iterator
from datetime import datetime
from urllib.parse import urlencode

from django.db.models import Q, QuerySet
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.dates import Month
from portal.market.models import Resource
from portal.market.selectors import obligations_in
from portal.vocabulary import DEMAND_TYPES, Edition
from portal.web.registry import Todo
from settlement.bilaterals.timing import usual_deadline
from settlement.inputs.leads import led_by
from settlement.inputs.models import DemandValue, LeadChange
from settlement.measurement.models import Measurement
from settlement.rules import parameters as p
from settlement.runs.models import Run

READERS = (*PARTICIPANT_ROLES, *Measurement.STAFF)
_REPORTS = Q(period__rules=Edition.RULES_2009, type__in=DEMAND_TYPES)


def own_demand_resources(user: User) -> QuerySet[Resource]:
    """Also those that it has handed over, whose earlier months are still its own to report."""
    handed_over = LeadChange.objects.filter(from_participant=user.organisation).values("resource")
    return Resource.objects.filter(_REPORTS, Q(participant=user.organisation) | Q(code__in=handed_over))


def reporting_resources(company: Organisation, month: Month) -> QuerySet[Resource]:
    return led_by(company, month).filter(_REPORTS)


def reports_due(user: User, now: datetime) -> Iterator[Todo]:
    """Last month's, for each obligated resource that is not measured by its dispatch."""
    month = Month.of(now).plus(-1)
    if not user.has_role(Role.MAINTAINER) or month.number not in p.PEAK_MONTHS:
        return
    begun = Measurement.objects.filter(month=month, state__in=[Measurement.State.DRAFT, *Measurement.PENDING])
    resources = list(
        reporting_resources(user.organisation, month)
        .exclude(type__in=p.DISPATCHED_TYPES)
        .exclude(code__in=DemandValue.objects.filter(month=month).values("resource"))
        .exclude(pk__in=begun.values("resource"))
    )
    if not resources or Run.objects.standing_for(month):
        return
    held = obligations_in(month, resources)
    for resource in (resource for resource in resources if held[resource.pk] > 0):
        url = f"{reverse('measurements:start')}?{urlencode({'resource': resource.code, 'month': month})}"
        is_optional = resource.type not in p.MEASURED_EVERY_MONTH  # the month may have had no peak hours
        yield Todo(
            f"{resource.name} in {month.name}", url, "Submit its measurement report", usual_deadline(month), is_optional
        )


def awaiting_review(month: Month) -> Iterator[str]:
    waiting = Measurement.objects.filter(resource__period=month.period, month__lte=month, state__in=Measurement.PENDING)
    if names := [str(report) for report in waiting.order_by("id")]:
        yield f"These have not been accepted, so do not count: {', '.join(names)}."
