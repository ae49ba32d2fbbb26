from collections.abc import Iterator
from datetime import datetime
from urllib.parse import urlencode

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.market.selectors import obligations_in
from portal.web.registry import Todo
from settlement.bilaterals.timing import usual_deadline
from settlement.inputs.models import DemandValue
from settlement.measurement.models import Measurement
from settlement.measurement.selectors import reporting_resources
from settlement.rules import parameters as p
from settlement.runs.models import Run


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
