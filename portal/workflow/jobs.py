"""Starts, runs and recovers jobs. A handler may run twice, and must then leave one result."""

import logging
from collections.abc import Callable
from contextvars import ContextVar
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.storage import default_storage
from django.db import InterfaceError, OperationalError, close_old_connections, transaction
from django.db.models import F
from django.utils import timezone

from portal import clock
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Conflict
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
_without_notice: set[str] = set()
_running: ContextVar[Job | None] = ContextVar("job", default=None)


def job_handler(kind: str, *, sends_notice: bool = True) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        _handlers[kind] = handler
        if not sends_notice:
            _without_notice.add(kind)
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
    outer = _running.set(job)
    try:
        _end(job, Job.State.DONE, _handlers[job.kind](job, **job.arguments))
    except ValidationError as refusal:
        _end(job, Job.State.FAILED, "\n".join(refusal.messages))
    except PermissionDenied as refusal:  # its starter has lost the role since
        _end(job, Job.State.FAILED, str(refusal))
    except (InterfaceError, OperationalError):
        logger.exception("Job %s lost the database.", job.pk)
        close_old_connections()
        _try_again(job)
    except Exception:
        logger.exception("Job %s failed.", job.pk)
        _end(job, Job.State.FAILED, f"An unexpected fault stopped job {job.pk}. It is in the log.")
    finally:
        _running.reset(outer)


def require_latest_attempt() -> None:
    """Call it last in a handler's transaction. A slow attempt that was presumed lost must not save after all."""
    if (job := _running.get()) and not job.this_attempt().update(heard_from_at=timezone.now()):
        raise Conflict("This attempt took so long that it was given up.")


def end_with_this_commit(message: str) -> str:
    """The same, for work that a second attempt would find done and refuse. The work and its job end together."""
    require_latest_attempt()
    if job := _running.get():
        _end(job, Job.State.DONE, message)
    return message


@transaction.atomic
def _end(job: Job, state: Job.State, message: str) -> None:
    """Only the latest attempt ends a job, and its notice commits with that."""
    is_done = state == Job.State.DONE
    job.state, job.holds_file = state, job.holds_file and is_done
    progress = 100 if is_done else F("progress")
    if not job.this_attempt().update(state=state, message=message, progress=progress, holds_file=job.holds_file):
        return
    if job.kind not in _without_notice:
        people = [job.started_by] if job.started_by else User.objects.with_role(Role.SETTLEMENTS)
        subject = f"{job}: {job.get_state_display()}"
        notify(people, subject=subject, body=message, url=job.get_absolute_url(), now=clock.now())
    if (upload := job.arguments.get("path")) and not job.holds_file:
        transaction.on_commit(lambda: default_storage.delete(upload), robust=True)


def _try_again(job: Job) -> None:
    if job.attempts >= MOST_ATTEMPTS:
        _end(job, Job.State.FAILED, f"It was cut short in each of {MOST_ATTEMPTS} attempts.")
    elif job.this_attempt().update(
        state=Job.State.QUEUED, progress=0, message="It was cut short. Waiting for a worker"
    ):
        send_after_commit("workflow.run_job", job.pk)


def resend_lost_jobs(lost_after: timedelta = PRESUMED_LOST_AFTER) -> None:
    now = timezone.now()
    for job in Job.objects.filter(state=Job.State.QUEUED, heard_from_at__lt=now - RESEND_AFTER):
        send_after_commit("workflow.run_job", job.pk)
    for job in Job.objects.filter(state=Job.State.RUNNING, heard_from_at__lt=now - lost_after):
        _try_again(job)
