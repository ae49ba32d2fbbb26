from collections.abc import Collection, Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.market.models import Window
from portal.prepared import prepared
from portal.web.registry import Todo
from qualification.entries.models import Entry

# Further off than this, something that a company need not do would only crowd its list.
NEAR = timedelta(days=90)


@prepared
def _deadlines(company: str, kinds: Collection[str], start: datetime, end: datetime, **which: Any) -> QuerySet[Any]:
    own = Entry.objects.standing().filter(company=company, **which)
    near: QuerySet[Any] = Window.objects.not_closed_at(start).filter(kind__in=kinds, closes_at__lt=end)
    return near.filter(period__in=own.values("period")).values_list("period", "kind", "closes_at")


def chances(user: User, now: datetime, actions: Mapping[Window.Kind, str], **which: Any) -> Iterator[Todo]:
    """The deadlines for what a company may do with these of its resources, once for each period."""
    if not user.has_role(Role.MAINTAINER):
        return
    for period, kind, due in _deadlines(user.organisation_id, actions.keys(), now, now + NEAR, **which):
        url = f"{reverse('entries:list')}?period={period}"
        yield Todo(f"Your capacity for {period}", url, actions[kind], due, is_optional=True)
