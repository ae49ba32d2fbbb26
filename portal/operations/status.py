"""Whether the background work is being done. Its times are real, even in the demo."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Count, Min
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import User
from portal.accounts.roles import STAFF_ROLES, Role
from portal.dates import show_time
from portal.operations.probes import services
from portal.operations.trail import head
from portal.web.registry import Todo
from portal.workflow.models import Heartbeat, Job, Notice

# A single worker that is busy with a long job delays the rest.
GRACE = timedelta(minutes=5)


@dataclass(frozen=True)
class Status:
    warnings: list[str]
    services: dict[str, bool]
    heartbeats: list[Heartbeat]
    jobs: dict[str, int]
    emails_waiting: int
    trail_head: str


def _warnings(now: datetime) -> Iterator[str]:
    beats = {beat.task: beat for beat in Heartbeat.objects.all()}
    for task in Heartbeat.Task:
        interval = timedelta(seconds=settings.TASK_INTERVALS[task])
        if (beat := beats.get(task)) is None:
            if task == Heartbeat.Task.SWEEP:
                yield f"{task.label}: it has never run. Start Celery beat and a worker."
        elif now - beat.finished_at > interval + GRACE:
            yield f"{task.label}: it last ran at {show_time(beat.finished_at)}. Check Celery beat and the workers."
        elif beat.faults:
            yield f"{task.label}: some of it failed, and will be tried again. The worker's log says why."
    waiting = Job.objects.filter(state=Job.State.QUEUED).aggregate(since=Min("heard_from_at"))["since"]
    if waiting and now - waiting > GRACE:
        yield f"A job has waited for a worker since {show_time(waiting)}."


def system_status(user: User) -> Status:
    user.require_role(*STAFF_ROLES)
    up = services()
    silent = [f"The {name} does not answer." for name, answers in up.items() if not answers]
    return Status(
        warnings=[*silent, *_warnings(timezone.now())],
        services=up,
        heartbeats=list(Heartbeat.objects.all()),
        jobs=dict.fromkeys(Job.State.values, 0)
        | dict(Job.objects.order_by().values_list("state").annotate(Count("pk"))),
        emails_waiting=Notice.objects.filter(email_pending=True).count(),
        trail_head=str(head() or ""),
    )


def alarms(user: User, now: datetime) -> Iterator[Todo]:
    if user.has_role(Role.STAFF_ADMINISTRATOR):
        for warning in _warnings(timezone.now()):
            yield Todo("Background work needs attention", reverse("operations:status"), warning.removesuffix("."))
