from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import eastern_date
from portal.web.registry import Many, Todo
from portal.workflow.answers import titled
from portal.workflow.definition import WORKFLOWS, Check, Record, Step, Workflow
from portal.workflow.models import Answer, Document, Revision, WorkflowRecord
from portal.workflow.models.records import OTHER_DOCUMENT
from portal.workflow.sections import Section, answer_to, is_blank, label_of, unanswered

QUEUE_READERS = (Role.REVIEWER, Role.MARKET_MONITOR, Role.CREDIT, Role.AUDITOR)


class Change(NamedTuple):
    answer: Answer
    # What the other revision said, where that differs.
    before: str | None


@dataclass(frozen=True)
class Task:
    """A section, and how far it has got."""

    section: Section
    # The labels of its blank questions and absent documents.
    missing: list[str]
    is_started: bool


@dataclass(frozen=True)
class QueueItem:
    record: WorkflowRecord
    action: str
    due: datetime | None
    days_waiting: int
    role: Role
    is_overdue: bool


def for_audience(rows: QuerySet[Any], user: User) -> QuerySet[Any]:
    """Comments or history, without the ISO's internal entries unless the reader is staff."""
    rows = rows.select_related("by__organisation")
    return rows if user.organisation.is_iso else rows.filter(staff_only=False)


def history_for(record: WorkflowRecord, user: User) -> QuerySet[Any]:
    history = for_audience(record.history.all(), user)
    return history if user.reads_drafts else history.filter(is_drafting=False)


def tasks_of(record: Record, sections: Iterable[Section]) -> list[Task]:
    attached = {document.kind for document in record.current_documents()}
    return [
        Task(
            section,
            [
                *(label_of(type(record), name) for name in unanswered(record, section)),
                *(
                    f"{record.document_kinds()[kind]} (a document)"
                    for kind in section.documents
                    if kind not in attached and kind not in section.optional
                ),
            ],
            any(kind in attached for kind in section.documents)
            or any(not is_blank(answer_to(record, name)) for name in section.questions),
        )
        for section in sections
    ]


def completeness_checks(record: Record, sections: Iterable[Section]) -> list[Check]:
    unfinished = [
        Check(False, f"{task.section.title} still needs: {'; '.join(task.missing)}", task.section.tariff)
        for task in tasks_of(record, sections)
        if task.missing
    ]
    return unfinished or [Check(True, "Every question is answered, and every document attached")]


def submitted_documents(record: Record, move: str) -> list[Document]:
    kinds = {OTHER_DOCUMENT, *(kind for section in record.sections_sent_by(move) for kind in section.documents)}
    return [document for document in record.current_documents() if document.kind in kinds]


def submitted_answers(record: Record, move: str) -> list[Answer]:
    """What the move sends to the ISO."""
    held_back = {s.title for s in record.sections()} - {s.title for s in record.sections_sent_by(move)}
    documents = submitted_documents(record, move)
    by_kind = {
        label: "\n".join(f"{file.name} (SHA-256 {file.sha256[:12]})" for file in documents if file.kind == kind)
        for kind, label in record.document_kinds().items()
    }
    return [*(answer for answer in record.answers() if answer.section not in held_back), *titled("Documents", by_kind)]


def compare(revision: Revision, other: Revision | None) -> list[Change]:
    answers = [Answer(**answer) for answer in revision.answers]
    if other is None:
        return [Change(answer, None) for answer in answers]
    earlier = {(answer["section"], answer["label"]): answer["text"] for answer in other.answers}
    changes = []
    for answer in answers:
        before = earlier.pop((answer.section, answer.label), "")
        changes.append(Change(answer, None if before == answer.text else before))
    return [*changes, *(Change(Answer(*key, ""), text) for key, text in earlier.items())]


def _waiting_in(
    workflow: Workflow[Any], steps: list[Step[Any]], user: User, now: datetime
) -> Iterator[tuple[WorkflowRecord, Step[Any]]]:
    if not steps:
        return
    records = workflow.records.visible_to(user).filter(state__in={state for step in steps for state in step.states})
    # Most are empty, and finding that out costs far less without the joins. The rest are read as far as is needed.
    keys = list(records.order_by("state_since", "pk").values_list("pk", flat=True))
    start, size = 0, 50
    while batch := keys[start : start + size]:
        found = workflow.records.filter(pk__in=batch).with_details().select_related("assignee")
        for record in found.order_by("state_since", "pk"):
            yield from ((record, step) for step in steps if step.is_waiting(record, now))
        start, size = start + size, 10_000


def waiting_for(user: User, now: datetime) -> Iterator[Todo | Many]:
    """For the home page: each step that is this user's, unless a colleague in the same role has taken it."""
    for workflow in WORKFLOWS:
        todos = (
            Todo(
                f"{record}: {record.summary()}",
                record.get_absolute_url(),
                step.action,
                step.due(record),
                step.is_optional,
            )
            for record, step in _waiting_in(
                workflow, [s for s in workflow.steps if user.has_role(s.party.role)], user, now
            )
            if step.party.includes(user, record)
            and (record.assignee in (None, user) or not _takes(record.assignee, step, record))
        )
        if user.organisation.is_iso:
            more = f"More {workflow.model._meta.verbose_name_plural}"
            yield Many(todos, Todo(more, reverse(f"{workflow.namespace}:list"), "Find them in the list"))
        else:
            yield from todos


def _takes(assignee: User | None, step: Step[Any], record: WorkflowRecord) -> bool:
    return assignee is not None and step.party.includes(assignee, record)


def _queue_item(record: WorkflowRecord, step: Step[Any], now: datetime) -> QueueItem:
    due, days = step.due(record), (eastern_date(now) - eastern_date(record.state_since)).days
    return QueueItem(record, step.action, due, days, step.party.role, bool(due and due < now))


def review_queue(user: User, now: datetime, assigned: str = "") -> list[QueueItem]:
    """Whatever waits for any of the ISO's staff, as far as this user may see it, with the longest wait first."""
    user.require_role(*QUEUE_READERS)
    items = [
        _queue_item(record, step, now)
        for workflow in WORKFLOWS
        for record, step in _waiting_in(
            workflow, [step for step in workflow.steps if not step.party.company], user, now
        )
        if not step.is_optional and (not assigned or record.assignee == {"me": user, "nobody": None}[assigned])
    ]
    return sorted(items, key=lambda item: item.record.state_since)


def possible_assignees(workflow: Workflow[Record]) -> QuerySet[User]:
    staff: QuerySet[User] = User.objects.with_role(
        *(step.party.role for step in workflow.steps if not step.party.company)
    )
    return staff
