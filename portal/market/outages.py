from datetime import date, datetime

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import YEARS, Month
from portal.errors import Refusal
from portal.market.models import Outage, Period, Resource
from portal.workflow.audit import audit

KEEPER = Role.REVIEWER


@transaction.atomic
def record_outage(*, actor: User, resource: str, first_day: date, last_day: date, now: datetime) -> Outage:
    actor.require_role(KEEPER)
    resources = Resource.objects.filter(code=resource)
    found = resources.filter(period=Month.of(first_day).period).first() if first_day.year in YEARS else None
    if found is None:
        raise Refusal({"resource": f"There is no resource {resource!r} in the period that holds the first day."})
    if not first_day <= last_day <= found.period.last_day:
        raise Refusal({"last_day": "Give a day from the first day to 31 May. Record the rest as a second outage."})
    Period.objects.lock(found.period_id)
    outage, is_new = Outage.objects.get_or_create(resource=found, first_day=first_day, last_day=last_day)
    if is_new:
        audit(actor, f"Recorded: {outage}", now=now)
    return outage


@transaction.atomic
def cancel_outage(*, actor: User, outage: Outage, now: datetime) -> None:
    actor.require_role(KEEPER)
    if Outage.objects.filter(pk=outage.pk).delete()[0]:
        audit(actor, f"Cancelled: {outage}", now=now)
