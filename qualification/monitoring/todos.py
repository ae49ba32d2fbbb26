from collections.abc import Iterator
from datetime import datetime

from django.db.models import QuerySet

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.accounts.selectors import prepared_for_reader
from portal.dates import eastern_date
from portal.web.registry import Todo
from portal.web.templatetags import figures
from qualification.monitoring.cover import covers
from qualification.monitoring.models import Commitment


@prepared_for_reader
def _reporting(user: User) -> QuerySet[Commitment]:
    return Commitment.objects.visible_to(user).filter(state__in=Commitment.REPORTING).with_details()


def cover_due(user: User, now: datetime) -> Iterator[Todo]:
    if not user.has_role(Role.MAINTAINER):
        return
    for commitment, cover in covers(_reporting(user), eastern_date(now)).items():
        if months := {month: mw for month, mw in cover.items() if mw and month.start > now}:
            first = min(months)
            action = f"Cover {figures.mw(months[first])} MW of its obligation from {first.name}"
            yield Todo(str(commitment), commitment.get_absolute_url(), action, first.start)
