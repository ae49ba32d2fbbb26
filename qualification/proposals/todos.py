from collections.abc import Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.market.models import Window
from portal.prepared import prepared
from portal.web.registry import Todo


@prepared
def _open_at(now: datetime) -> QuerySet[Window]:
    windows: QuerySet[Window] = Window.objects.open_at(now).filter(kind=Window.Kind.SHOW_OF_INTEREST)
    return windows.exclude(period__schedule=None)


def open_windows(user: User, now: datetime) -> Iterator[Todo]:
    for window in _open_at(now) if user.has_role(Role.MAINTAINER) else ():
        title, action = f"New capacity for {window.period_id}", "Start a project, and submit its Show of Interest"
        yield Todo(title, reverse("proposals:start"), action, window.closes_at, is_optional=True)
