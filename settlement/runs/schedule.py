"""The monthly cycle: the runs and resettlements that the sweep starts."""

from datetime import datetime, timedelta
from functools import partial

from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.workflow.notices import notify
from portal.workflow.sweeps import apply_once
from settlement.bilaterals.models import Kind
from settlement.bilaterals.timing import confirmed_in_time, initial_deadline
from settlement.runs.dates import last_correction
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
