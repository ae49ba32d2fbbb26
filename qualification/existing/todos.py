from collections.abc import Collection, Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.market.models import Window
from portal.prepared import prepared
from portal.web.registry import Todo
from qualification.entries.models import Entry
from qualification.existing.models import ExistingCapacity, Request, Unit
from qualification.existing.models.requests import PASSIVE_DEMAND, Kind
from qualification.schedules.selectors import periods_before

Date = Window.Kind


def notifications_due(user: User, now: datetime) -> Iterator[Todo]:
    if not (user.has_role(Role.REVIEWER) and Unit.objects.exists()):
        return
    for period in periods_before(Date.RETIREMENT, now):
        capacities = ExistingCapacity.objects.filter(period=period)
        if not capacities.exists() or capacities.filter(notified_at=None).exists():
            action, due = f"Compute and notify it for {period}", period.deadline(Date.EXISTING_NOTIFICATION)
            yield Todo("Existing Qualified Capacity", reverse("existing:overview"), action, due)


@prepared
def _notified(company: str, now: datetime) -> QuerySet[ExistingCapacity]:
    own = ExistingCapacity.objects.filter(company=company, period__in=periods_before(Date.AUCTION, now))
    return own.exclude(notified_at=None).prefetch_related("period")


@prepared
def _sent(entries: Collection[int]) -> QuerySet[Request, tuple[int, str]]:
    sent = Request.objects.filter(entry__in=entries, state__in=[*Request.PENDING, Request.State.ACCEPTED])
    return sent.values_list("entry", "kind")


def requests_due(user: User, now: datetime) -> Iterator[Todo]:
    if not user.has_role(Role.MAINTAINER):
        return
    capacities = _notified(user.organisation_id, now)
    done = set(_sent([capacity.pk for capacity in capacities]))
    for period, due in {(c.period_id, c.challenge_by) for c in capacities if c.challenge_by and c.challenge_by >= now}:
        url = f"{reverse('entries:list')}?period={period}"
        yield Todo(f"Your Qualified Capacity for {period}", url, "Check it, and challenge what is wrong", due)
    for capacity in capacities:
        for action, kinds, date in _duties(capacity):
            if not capacity.period.has_passed(date, now) and not any((capacity.pk, kind) in done for kind in kinds):
                yield Todo(
                    str(capacity),
                    capacity.get_absolute_url(),
                    action,
                    capacity.period.deadline(date),
                    is_optional=date == Date.REACTIVATION,
                )


def _duties(capacity: ExistingCapacity) -> Iterator[tuple[str, list[Kind], Window.Kind]]:
    if capacity.must_elect:
        yield "Elect to accept or repair its significant decrease", [Kind.DECREASE, Kind.REPAIR], Date.RETIREMENT
    if capacity.is_standing and capacity.type in PASSIVE_DEMAND:
        yield "Certify that it still performs as measured", [Kind.CERTIFICATION], Date.CERTIFICATION
    if capacity.state == Entry.State.DEACTIVATED:
        yield "Send a reactivation plan, if it is to return", [Kind.REACTIVATION], Date.REACTIVATION
