"""Jobs that read an uploaded file. Each can first be run as a preview, which saves nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import PurePath
from typing import IO, Any
from uuid import uuid4

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction

from portal.accounts.models import User
from portal.errors import Conflict, Refusal
from portal.tables.faults import BadInput
from portal.tables.sources import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Sheet, sheets_in
from portal.workflow.jobs import require_latest_attempt, start_job
from portal.workflow.models import Job

PREVIEW_LASTS = timedelta(days=1)
SUFFIXES = frozenset({".zip", *TEXT_SUFFIXES, *WORKBOOK_SUFFIXES})


def start_upload_job(
    kind: str,
    file: File[Any],
    *,
    actor: User,
    now: datetime,
    preview: bool = False,
    suffixes: frozenset[str] = SUFFIXES,
    **arguments: Any,
) -> Job:
    """Its handler gets `path` and `name`, for `uploaded_sheets`, and saves inside `saving`."""
    name = PurePath(file.name or "")
    if name.suffix.lower() not in suffixes or file.size > settings.MOST_UPLOAD_MEGABYTES * 2**20:
        raise Refusal({"file": f"Give CSV, a workbook or a zip, of up to {settings.MOST_UPLOAD_MEGABYTES} MB."})
    path = default_storage.save(f"loads/{uuid4().hex}", file)
    title = f"{'Preview' if preview else 'Load'} {name.name}"
    job = start_job(kind, actor=actor, title=title, now=now, path=path, name=name.name, **arguments)
    if preview:
        job.is_preview = job.holds_file = True
        job.save(update_fields=["is_preview", "holds_file"])
    return job


@contextmanager
def uploaded_file(job: Job, path: str) -> Iterator[IO[bytes]]:
    try:
        job.report(10, "Reading and checking the tables")
        with default_storage.open(path) as file:
            yield file
    except BadInput as error:
        raise Refusal(f"Nothing was loaded.\n{error}") from error


@contextmanager
def uploaded_sheets(job: Job, path: str, name: str) -> Iterator[list[Sheet]]:
    with uploaded_file(job, path) as file:
        yield sheets_in(name, file.read())


@contextmanager
def saving(*, preview: bool) -> Iterator[None]:
    """A preview does all that the load would, and then undoes it, so the two cannot disagree."""
    with transaction.atomic():
        yield
        require_latest_attempt()
        transaction.set_rollback(preview)


@transaction.atomic
def confirm_preview(*, actor: User, job: Job, now: datetime) -> Job:
    """Loads the file that was previewed. It is checked again, as the portal's data may have changed."""
    if job.started_by_id != actor.pk:
        raise PermissionDenied("Only the person who previewed a file can load it.")
    if not Job.objects.filter(pk=job.pk, state=Job.State.DONE, holds_file=True).update(holds_file=False):
        raise Conflict("This is not a preview that can still be loaded. Upload the file again.")
    title = f"Load {job.arguments['name']}"
    return start_job(job.kind, actor=actor, title=title, now=now, next_url=job.next_url, **job.arguments)


def forget_old_previews(now: datetime) -> None:
    for job in Job.objects.filter(holds_file=True, created_at__lt=now - PREVIEW_LASTS):
        if Job.objects.filter(pk=job.pk, holds_file=True).update(holds_file=False):
            default_storage.delete(job.arguments["path"])
