from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import QuerySet

from portal.accounts.models import ISO, User
from portal.accounts.selectors import holders_of
from portal.workflow.answers import titled
from portal.workflow.definition import Check, Record, Workflow
from portal.workflow.models import Answer, Document, Revision, WorkflowRecord
from portal.workflow.models.records import OTHER_DOCUMENT
from portal.workflow.sections import Section, answer_to, is_blank, label_of, unanswered


class Change(NamedTuple):
    answer: Answer
    # What the other revision said, where that differs.
    before: str | None


@dataclass(frozen=True)
class Task:
    """A section, and how far it has got."""

    section: Section
    # The labels of its blank questions and absent documents, by name.
    gaps: dict[str, str]
    is_started: bool

    @property
    def missing(self) -> list[str]:
        return list(self.gaps.values())

    @property
    def first_gap(self) -> str:
        return next(iter(self.gaps), "")


def remarks_shown_to(user: User) -> dict[str, bool]:
    """Only staff read the ISO's internal comments and history."""
    return {} if user.organisation.is_iso else {"staff_only": False}


def history_shown_to(user: User) -> dict[str, bool]:
    return remarks_shown_to(user) | ({} if user.reads_drafts else {"is_drafting": False})


def comments_for(record: WorkflowRecord, user: User) -> QuerySet[Any]:
    comments: QuerySet[Any] = record.comments.filter(**remarks_shown_to(user))
    return comments.select_related("by")


def history_for(record: WorkflowRecord, user: User) -> QuerySet[Any]:
    history: QuerySet[Any] = record.history.filter(**history_shown_to(user))
    return history.select_related("by")


def _missing(record: Record, section: Section, attached: set[str]) -> dict[str, str]:
    absent = (kind for kind in section.documents if kind not in attached and kind not in section.optional)
    return {
        **{name: label_of(type(record), name) for name in unanswered(record, section)},
        **{kind: f"{record.document_kinds()[kind]} (a document)" for kind in absent},
    }


def tasks_of(record: Record, sections: Iterable[Section]) -> list[Task]:
    attached = {document.kind for document in record.current_documents()}
    return [
        Task(
            section,
            _missing(record, section, attached),
            any(kind in attached for kind in section.documents)
            or any(not is_blank(answer_to(record, name)) for name in section.questions),
        )
        for section in sections
    ]


def completeness_checks(record: Record, sections: Iterable[Section]) -> list[Check]:
    unfinished = [
        Check(
            False, f"{task.section.title} still needs: {'; '.join(task.missing)}", task.section.tariff, task.first_gap
        )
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


def possible_assignees(workflow: Workflow[Record]) -> list[User]:
    staff = holders_of({(step.party.role, ISO) for step in workflow.steps if not step.party.company})
    return sorted(staff, key=lambda person: (person.name, person.pk))
