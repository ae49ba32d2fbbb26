"""Private documents on a record."""

import hashlib
from datetime import datetime
from pathlib import PurePath
from typing import Any

from django.core.files import File
from django.db import transaction

from portal.accounts.models import User
from portal.errors import Conflict, Refusal
from portal.workflow.audit import audit
from portal.workflow.definition import Record, Workflow
from portal.workflow.file_types import SUFFIXES, is_as_named
from portal.workflow.models import Document
from portal.workflow.services import lock_for_editing, save_change

MOST_MEGABYTES = 25
LIMITS = f"PDF, PNG, JPEG, DOCX, XLSX, CSV or text, up to {MOST_MEGABYTES} MB"


@transaction.atomic
def attach_document(
    workflow: Workflow[Record], record: Record, *, actor: User, kind: str, file: File[Any], now: datetime
) -> Document:
    record = lock_for_editing(workflow, record, actor)
    name = PurePath(file.name or "")
    if kind not in (kinds := record.open_document_kinds()):
        raise Refusal({"kind": f"Choose one of: {', '.join(kinds)}."})
    if name.suffix.lower() not in SUFFIXES or not 0 < file.size <= MOST_MEGABYTES * 2**20:
        raise Refusal({"file": f"{name.name} cannot be taken. A document is {LIMITS}, and not empty."})
    if not is_as_named(file):
        raise Refusal({"file": f"{name.name} cannot be taken: it is not what its name says, or it holds macros."})
    sha256 = hashlib.sha256()
    for chunk in file.chunks():
        sha256.update(chunk)
    same_again = record.documents.filter(kind=kind, sha256=sha256.hexdigest(), removed_at=None)
    document: Document | None = same_again.first()
    if document is None:
        document = Document.objects.create(
            record=record,
            by=actor,
            at=now,
            kind=kind,
            name=name.name,
            file=file,
            size=file.size,
            sha256=sha256.hexdigest(),
        )
        save_change(record, to_documents=True)
        audit(actor, f"Attached {document} ({kinds[kind]})", record=record, is_drafting=True, now=now)
    return document


@transaction.atomic
def remove_document(
    workflow: Workflow[Record], record: Record, document: Document, *, actor: User, now: datetime
) -> None:
    record = lock_for_editing(workflow, record, actor)
    if document.is_submitted and document.kind not in record.open_document_kinds():
        raise Conflict(f"{document} belongs to what has been submitted or issued, and cannot be removed now.")
    if not record.documents.filter(pk=document.pk, removed_at=None).update(removed_at=now):
        raise Conflict(f"{document} has already been removed.")
    if record.documents.filter(pk=document.pk, is_submitted=False).delete()[0]:
        transaction.on_commit(lambda: document.file.delete(save=False))
    save_change(record, to_documents=True)
    audit(actor, f"Removed {document}", record=record, is_drafting=True, now=now)
