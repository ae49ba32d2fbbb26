"""Jobs that read an uploaded set of tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import PurePath
from typing import IO, Any
from uuid import uuid4

from django.core.files import File
from django.core.files.storage import default_storage

from portal.accounts.models import User
from portal.errors import Refusal
from portal.tables.faults import BadInput
from portal.tables.sources import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Sheet, sheets_in
from portal.workflow.jobs import start_job
from portal.workflow.models import Job

MOST_UPLOAD_MEGABYTES = 200


def start_upload_job(kind: str, file: File[Any], *, actor: User, now: datetime, **arguments: Any) -> Job:
    """Its handler gets `path` and `name`, for `uploaded_sheets`."""
    name = PurePath(file.name or "")
    if (
        name.suffix.lower() not in {".zip", *TEXT_SUFFIXES, *WORKBOOK_SUFFIXES}
        or file.size > MOST_UPLOAD_MEGABYTES * 2**20
    ):
        raise Refusal({"file": f"Give CSV, a workbook or a zip, of up to {MOST_UPLOAD_MEGABYTES} MB."})
    path = default_storage.save(f"loads/{uuid4().hex}", file)
    return start_job(kind, actor=actor, title=f"Load {name.name}", now=now, path=path, name=name.name, **arguments)


@contextmanager
def uploaded_file(job: Job, path: str) -> Iterator[IO[bytes]]:
    try:
        job.report(10, "Reading and checking the tables")
        with default_storage.open(path) as file:
            yield file
    except BadInput as error:
        raise Refusal(f"Nothing was loaded.\n{error}") from error
    finally:
        default_storage.delete(path)


@contextmanager
def uploaded_sheets(job: Job, path: str, name: str) -> Iterator[list[Sheet]]:
    with uploaded_file(job, path) as file:
        yield sheets_in(name, file.read())
