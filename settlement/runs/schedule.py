"""The monthly cycle: what the sweep starts, and what then waits for staff."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.web.registry import Todo
from portal.workflow.notices import notify
from portal.workflow.sweeps import apply_once
from settlement.bilaterals.models import Kind
from settlement.bilaterals.timing import confirmed_in_time, initial_deadline
from settlement.runs.dates import last_correction, statements_due
from settlement.runs.models import Run
from settlement.runs.readiness import readiness
from settlement.runs.selectors import months_due, needs_resettling
from settlement.runs.services import start_run

# A month whose moment passed longer ago than this is left to staff, so that loading history starts nothing.
CATCHES_UP = timedelta(days=31)


def start_due_runs(now: datetime) -> None:
    month = Month.of(now).plus(-1)
    if month in months_due(now) and now > (deadline := initial_deadline(Kind.PERFORMANCE, month)):
        is_run = Run.objects.filter(month=month, job__created_at__gt=deadline).exists()
        if not (is_run or confirmed_in_time(month)):
            apply_once(f"run {month}", now, partial(_start_if_ready, month, now))
    for issued in Run.objects.issued().values_list("month", flat=True):
        if now - CATCHES_UP < last_correction(issued) < now:
            apply_once(f"resettle {issued}", now, partial(_resettle_if_changed, issued, now))


def _start_if_ready(month: Month, now: datetime) -> None:
    if stops := [gap.text for gap in readiness(month, now) if gap.stops_the_run]:
        staff, url = User.objects.with_role(Role.SETTLEMENTS), reverse("runs:readiness", args=[month])
        notify(staff, subject=f"{month.name} is not ready to settle", body="\n".join(stops), url=url, now=now)
    else:
        start_run(actor=None, month=month, now=now)


def _resettle_if_changed(month: Month, now: datetime) -> None:
    if needs_resettling(month):
        start_run(actor=None, month=month, now=now)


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
