from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db.models import QuerySet

from portal.accounts.models import User
from portal.web.registry import Todo
from portal.workflow.definition import Record, Workflow
from portal.workflow.models import Answer, Revision


class Change(NamedTuple):
    answer: Answer
    # What the revision before said, where that differs.
    before: str | None


def for_audience(rows: QuerySet[Any], user: User) -> QuerySet[Any]:
    """Comments or history, without the ISO's internal entries unless the reader is staff."""
    rows = rows.select_related("by__organisation")
    return rows if user.organisation.is_iso else rows.filter(staff_only=False)


def submitted_answers(workflow: Workflow[Record], record: Record) -> list[Answer]:
    documents = record.current_documents()
    by_kind = {
        label: "\n".join(f"{file.name} (SHA-256 {file.sha256[:12]})" for file in documents if file.kind == kind)
        for kind, label in workflow.document_kinds.items()
    }
    return [*record.answers(), *(Answer("Documents", label, text) for label, text in by_kind.items() if text)]


def compare_with_previous(record: Record, revision: Revision) -> list[Change]:
    answers = [Answer(**answer) for answer in revision.answers]
    previous = record.revisions.filter(number=revision.number - 1).first()
    if previous is None:
        return [Change(answer, None) for answer in answers]
    earlier = {(answer["section"], answer["label"]): answer["text"] for answer in previous.answers}
    changes = []
    for answer in answers:
        before = earlier.pop((answer.section, answer.label), "")
        changes.append(Change(answer, None if before == answer.text else before))
    return [*changes, *(Change(Answer(*key, ""), text) for key, text in earlier.items())]


def waiting_for(workflow: Workflow[Record], user: User) -> Iterator[Todo]:
    """The home page's list: each record whose next step is this user's."""
    steps = {state: step for state, step in workflow.steps.items() if user.has_role(step.party.role)}
    for record in workflow.records.visible_to(user).filter(state__in=steps).with_details().order_by("state_since"):
        step = steps[record.state]
        if step.party.includes(user, record):
            yield Todo(f"{record}: {record.summary()}", record.get_absolute_url(), step.action, step.due(record))
