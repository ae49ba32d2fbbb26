"""A record that moves through a workflow, and what gathers around it."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, ClassVar, NamedTuple, Self
from uuid import uuid4

from django.contrib.contenttypes.fields import GenericForeignKey, GenericRelation
from django.contrib.contenttypes.models import ContentType
from django.db import models

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.append_only import AppendOnly, AppendOnlyQuerySet
from portal.indexes import SubstringIndex
from portal.workflow.sections import Section

LONGEST_TEXT = 5000
# Two kinds of document that no section asks for: whatever else a company sends, and what the ISO issues.
OTHER_DOCUMENT, LETTER = "other", "letter"


class Attached(models.Model):
    """Belongs to a record, and is seen only through that record's `visible_to`."""

    record_type = models.ForeignKey(ContentType, models.PROTECT, related_name="+")
    record_id = models.PositiveBigIntegerField()
    record = GenericForeignKey("record_type", "record_id")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        abstract = True
        ordering = ["id"]
        indexes = [models.Index(fields=["record_type", "record_id"])]


def receipt_for(*content: object) -> str:
    """It is drawn from the content, so it says nothing of how much others have submitted."""
    code = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest().upper()
    return f"{code[:4]}-{code[4:8]}-{code[8:12]}"


class Revision(Attached, AppendOnly):
    """The answers and documents of one submission, frozen."""

    number = models.PositiveIntegerField()
    answers = models.JSONField()
    receipt = models.CharField(max_length=14, db_index=True, editable=False)

    class Meta(Attached.Meta):
        constraints = [models.UniqueConstraint(fields=["record_type", "record_id", "number"], name="revision_number")]

    def __str__(self) -> str:
        return f"Revision {self.number}"

    def save(self, **kwargs: Any) -> None:
        self.receipt = receipt_for(self.record_type_id, self.record_id, self.number, self.answers)
        super().save(**kwargs)


class Decision(Attached, AppendOnly):
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="decisions")
    move = models.CharField(max_length=40)
    outcome = models.CharField(max_length=100)
    reason = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.outcome


class Comment(Attached, AppendOnly):
    text = models.TextField(max_length=LONGEST_TEXT)
    staff_only = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Comment by {self.by}"


def _unguessable_path(document: "Document", name: str) -> str:
    return f"documents/{uuid4().hex}"


class DocumentQuerySet(models.QuerySet["Document"]):
    def current(self, kind: str) -> Self:
        return self.filter(kind=kind, removed_at=None)


class Document(Attached):
    kind = models.CharField(max_length=40)
    name = models.CharField(max_length=255)
    file = models.FileField(upload_to=_unguessable_path)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)
    # Once a revision rests on it, a document stays even when it is removed.
    is_submitted = models.BooleanField(default=False)
    removed_at = models.DateTimeField(null=True)

    objects = DocumentQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name


def documents_shown_to(user: User) -> dict[str, bool]:
    """Staff get a document once it is submitted. The auditor reads drafts too."""
    return {} if user.reads_drafts else {"is_submitted": True}


class AuditQuerySet(AppendOnlyQuerySet["AuditEntry"]):
    def visible_to(self, user: User) -> Self:
        return self.all() if user.has_role(Role.AUDITOR) else self.none()


class AuditEntry(AppendOnly):
    at = models.DateTimeField()
    # Empty when the portal acted by itself, or an operator used the command line.
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    action = models.TextField()
    reason = models.TextField(blank=True)
    staff_only = models.BooleanField(default=False)
    # Work on a draft, which staff do not see.
    is_drafting = models.BooleanField(default=False)
    record_type = models.ForeignKey(ContentType, models.PROTECT, null=True, related_name="+")
    record_id = models.PositiveBigIntegerField(null=True)
    record = GenericForeignKey("record_type", "record_id")
    record_name = models.TextField(blank=True)
    record_url = models.CharField(max_length=200, blank=True)

    objects: ClassVar = AuditQuerySet.as_manager()

    class Meta:
        ordering = ["-at", "-id"]
        indexes = [
            models.Index(fields=["record_type", "record_id"]),
            models.Index(fields=["at", "id"]),
            SubstringIndex(fields=["action", "record_name"], name="trail_search"),
        ]
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return self.action


class Answer(NamedTuple):
    section: str
    label: str
    text: str


def _attached(model: type[models.Model]) -> Any:
    return GenericRelation(model, content_type_field="record_type", object_id_field="record_id")


class WorkflowRecord(models.Model):
    TONES: ClassVar[dict[str, str]]
    # People quote its primary key, as in "Bilateral 12", so search finds it by that.
    IS_KNOWN_BY_NUMBER: ClassVar[bool] = False
    # No state hides it from anyone whom its moves notify.
    IS_OPEN_TO_ITS_PARTIES: ClassVar[bool] = False
    # Every question and every kind of document that any of its sections may ask for.
    QUESTIONS: ClassVar[Sequence[str]] = ()
    DOCUMENT_KINDS: ClassVar[Mapping[str, str]] = {}

    state: Any
    # Goes up with every change, so that a write based on an older view of the record can be refused.
    version = models.PositiveIntegerField(default=1, editable=False)
    # The version at the last change to anything but the documents. An upload leaves an open form good.
    answers_version = models.PositiveIntegerField(default=1, editable=False)
    # Comes with the form that makes the record, so that a double click makes one.
    request_key = models.UUIDField(default=uuid4, unique=True, editable=False)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    created_at = models.DateTimeField(editable=False)
    state_since = models.DateTimeField(editable=False)
    assignee = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", editable=False)

    revisions = _attached(Revision)
    decisions = _attached(Decision)
    comments = _attached(Comment)
    documents = _attached(Document)
    history = _attached(AuditEntry)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        raise NotImplementedError

    def summary(self) -> str:
        """One line that tells this record from others, for lists and notices."""
        raise NotImplementedError

    def answers(self) -> list[Answer]:
        """The record in words, for its page and its revisions."""
        raise NotImplementedError

    def note_submission(self, now: datetime) -> None:
        """Called with each move that is a submission, once its checks have passed."""

    def current_documents(self) -> list[Document]:
        held = self.documents.all() if self.document_kinds() else ()
        return [document for document in held if document.removed_at is None]

    def documents_for(self, user: User) -> "models.QuerySet[Document]":
        documents: models.QuerySet[Document] = self.documents.filter(**documents_shown_to(user))
        return documents

    def sections(self) -> list[Section]:
        """What this record asks, given its kind and its answers so far."""
        return []

    def sections_sent_by(self, move: str) -> list[Section]:
        return self.sections()

    def open_sections(self) -> list[Section]:
        return [section for section in self.sections() if not section.is_locked]

    def document_kinds(self) -> Mapping[str, str]:
        return self.DOCUMENT_KINDS

    def open_document_kinds(self) -> dict[str, str]:
        kinds = [kind for section in self.open_sections() for kind in section.documents]
        labels = self.document_kinds()
        return {kind: labels[kind] for kind in (*kinds, OTHER_DOCUMENT) if kind in labels}
