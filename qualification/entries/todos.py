from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.market.models import Window
from portal.web.registry import Todo
from qualification.entries.models import Entry
from qualification.schedules.selectors import periods_before

# Further off than this, something that a company need not do would only crowd its list.
NEAR = timedelta(days=90)


def chances(user: User, now: datetime, actions: Mapping[Window.Kind, str], **which: Any) -> Iterator[Todo]:
    """The deadlines for what a company may do with these of its resources, once for each period."""
    if not user.has_role(Role.MAINTAINER):
        return
    own = Entry.objects.standing().filter(company=user.organisation_id, **which)
    for kind, action in actions.items():
        for period in periods_before(kind, now).filter(pk__in=own.values("period")):
            if period.has_passed(kind, now + NEAR):
                url = f"{reverse('entries:list')}?period={period}"
                yield Todo(f"Your capacity for {period}", url, action, period.deadline(kind), is_optional=True)
