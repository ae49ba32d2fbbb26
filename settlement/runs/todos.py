from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.web.registry import Todo
from settlement.runs.dates import statements_due
from settlement.runs.models import Run
from settlement.runs.selectors import months_due


def months_to_settle(user: User, now: datetime) -> Iterator[Todo]:
    if not user.has_role(Role.SETTLEMENTS):
        return
    ready = Run.objects.filter(completed_at__isnull=False, is_superseded=False, issued_at=None, cause=None)
    runs = {run.month: run for run in ready.filter(month__lt=Month.of(now))}
    for run in (run for run in runs.values() if run.prepared_by_id != user.pk):
        last_step = "approve the differences" if run.previous_id else "issue the statements"
        action = f"Review the totals and warnings, and {last_step if run.prepared_by_id else 'sign it off'}"
        yield Todo(str(run), run.get_absolute_url(), action, None if run.previous_id else statements_due(run.month))
    for month in months_due(now):
        if month not in runs:
            url = reverse("runs:readiness", args=[month])
            yield Todo(f"Settle {month.name}", url, "Run it, and have it issued", statements_due(month))
