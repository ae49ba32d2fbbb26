from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.market.models import Window
from portal.web.registry import Todo
from qualification.entries.models import Entry

# Further off than this, something that a company need not do would only crowd its list.
NEAR = timedelta(days=90)


def chances(user: User, now: datetime, actions: Mapping[Window.Kind, str], **which: Any) -> Iterator[Todo]:
    """The deadlines for what a company may do with these of its resources, once for each period."""
    if not user.has_role(Role.MAINTAINER):
        return
    own = Entry.objects.standing().filter(company=user.organisation_id, **which)
    near = Window.objects.not_closed_at(now).filter(kind__in=actions, closes_at__lt=now + NEAR)
    for period, kind, due in near.filter(period__in=own.values("period")).values_list("period", "kind", "closes_at"):
        url = f"{reverse('entries:list')}?period={period}"
        yield Todo(f"Your capacity for {period}", url, actions[kind], due, is_optional=True)
