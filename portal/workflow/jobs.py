"""Starts, runs and recovers jobs. A handler may run twice, and must then leave one result."""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F
from django.utils import timezone

from portal import clock
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.workflow.models import Job
from portal.workflow.notices import notify
from portal.workflow.queue import send_after_commit

logger = logging.getLogger(__name__)

RESEND_AFTER = timedelta(seconds=30)
PRESUMED_LOST_AFTER = timedelta(minutes=10)
MOST_ATTEMPTS = 3

# Takes the job and its arguments. Returns the result in words, or raises a Refusal that says why it failed.
Handler = Callable[..., str]
_handlers: dict[str, Handler] = {}


def job_handler(kind: str) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        _handlers[kind] = handler
        return handler

    return register


def start_job(kind: str, *, actor: User | None, title: str, now: datetime, next_url: str = "", **arguments: Any) -> Job:
    job = Job.objects.create(
        kind=kind, arguments=arguments, title=title, next_url=next_url, started_by=actor, created_at=now
    )
    send_after_commit("workflow.run_job", job.pk)
    return job


def run_job(job_id: int) -> None:
    this = Job.objects.filter(pk=job_id)
    claim = {"state": Job.State.RUNNING, "attempts": F("attempts") + 1, "heard_from_at": timezone.now()}
    if not this.filter(state=Job.State.QUEUED).update(message="Starting", **claim):
        return
    job = this.get()
    try:
        outcome = {"state": Job.State.DONE, "progress": 100, "message": _handlers[job.kind](job, **job.arguments)}
    except ValidationError as refusal:
        outcome = {"state": Job.State.FAILED, "message": "\n".join(refusal.messages)}
    except Exception:
        logger.exception("Job %s failed.", job.pk)
        outcome = {"state": Job.State.FAILED, "message": f"An unexpected fault stopped job {job.pk}. It is in the log."}
    if this.filter(attempts=job.attempts).update(**outcome):
        _tell_starter(this.get())


def _tell_starter(job: Job) -> None:
    subject = f"{job}: {job.get_state_display()}"
    people = [job.started_by] if job.started_by else User.objects.with_role(Role.SETTLEMENTS)
    notify(people, subject=subject, body=job.message, url=job.get_absolute_url(), now=clock.now())


def resend_lost_jobs(lost_after: timedelta = PRESUMED_LOST_AFTER) -> None:
    now = timezone.now()
    silent = Job.objects.filter(state=Job.State.RUNNING, heard_from_at__lt=now - lost_after)
    for job in silent.filter(attempts__gte=MOST_ATTEMPTS):
        job.state, job.message = Job.State.FAILED, f"The worker stopped during each of {MOST_ATTEMPTS} attempts."
        if silent.filter(pk=job.pk).update(state=job.state, message=job.message):
            _tell_starter(job)
    silent.update(state=Job.State.QUEUED, progress=0, message="The worker stopped. Waiting for another")
    waiting = Job.objects.filter(state=Job.State.QUEUED, heard_from_at__lt=now - RESEND_AFTER)
    for job_id in waiting.values_list("pk", flat=True):
        send_after_commit("workflow.run_job", job_id)
