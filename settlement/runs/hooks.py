from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.web.registry import MenuItem, Todo, add_to_menu, todo_source
from settlement.runs.models import RUN_READERS, Run
from settlement.runs.selectors import months_due

add_to_menu(MenuItem("Settle", "Settlement runs", "runs:list", RUN_READERS, position=20))


@todo_source
def months_to_settle(user: User, now: datetime) -> Iterator[Todo]:
    if not user.has_role(Role.SETTLEMENTS):
        return
    ready = Run.objects.filter(completed_at__isnull=False, is_superseded=False, issued_at=None, month__lt=Month.of(now))
    runs = {run.month: run for run in ready}
    for run in runs.values():
        yield Todo(str(run), run.get_absolute_url(), "Review the totals and warnings, and issue the statements")
    for month in months_due(now):
        if month not in runs:
            yield Todo(f"Settle {month.name}", f"{reverse('runs:start')}?month={month}", "The month has ended")
