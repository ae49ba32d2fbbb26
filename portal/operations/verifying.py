"""Checks that what the portal holds is as it was written."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime

from django.core.files.storage import default_storage
from django.db import transaction
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Refusal
from portal.operations.guards import missing_guards
from portal.operations.trail import head, seal_trail, trail_faults
from portal.wording import counted, some_of
from portal.workflow.jobs import start_job
from portal.workflow.models import Document, Job

VERIFY_JOB = "verify"
VERIFIERS = (Role.AUDITOR, Role.STAFF_ADMINISTRATOR)
MOST_LISTED = 50
# Each gives what is wrong, without a company's figures. A higher app adds to these from its `hooks`.
FAULT_SOURCES: list[Callable[[], Iterable[str]]] = []


def stored_digest(name: str) -> str | None:
    if not default_storage.exists(name):
        return None
    with default_storage.open(name) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _document_faults() -> Iterator[str]:
    for pk, name, sha256 in Document.objects.values_list("pk", "file", "sha256").iterator():
        if (found := stored_digest(name)) != sha256:
            yield f"Document {pk}, stored as {name}, {'has been altered' if found else 'is missing'}."


def verify(earlier_head: str = "") -> str:
    """Says what was checked, or refuses with what is wrong."""
    seal_trail()
    faults = [*trail_faults(earlier_head), *_document_faults(), *(each for find in FAULT_SOURCES for each in find())]
    if missing := missing_guards():
        faults.append(f"These triggers are missing, and `fcm migrate` puts them back: {some_of(missing)}.")
    if faults:
        raise Refusal([f"Found {counted(len(faults), 'fault')}.", *faults[:MOST_LISTED]])
    documents = counted(Document.objects.count(), "document")
    return f"The audit trail, the statements and {documents} are as they were written.\nHead: {head() or 'none yet'}"


@transaction.atomic
def start_verifying(*, actor: User, now: datetime) -> Job:
    actor.require_role(*VERIFIERS)
    under_way: Job | None = Job.objects.unfinished().filter(kind=VERIFY_JOB, started_by=actor).first()
    next_url = reverse("operations:status")
    return under_way or start_job(VERIFY_JOB, actor=actor, title="Verify the records", next_url=next_url, now=now)
