"""What a person's move leaves on record: a revision, a decision or a letter."""

from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.workflow.definition import Move, Record, Workflow
from portal.workflow.letters import keep_letter
from portal.workflow.models import Decision, Notice, Revision
from portal.workflow.notices import notice_to
from portal.workflow.selectors import submitted_answers, submitted_documents


def keep_revision(
    workflow: Workflow[Record], record: Record, move: Move[Record], actor: User, now: datetime, number: int
) -> Notice:
    """Gives the submitter's receipt, unsent."""
    answers = [answer._asdict() for answer in submitted_answers(record, move.name)]
    revision = Revision.objects.create(record=record, by=actor, at=now, number=number, answers=answers)
    if sent := [document.pk for document in submitted_documents(record, move.name)]:
        record.documents.filter(pk__in=sent).update(is_submitted=True)
    url = reverse(f"{workflow.namespace}:revision", args=[record.pk, number])
    return notice_to(actor, subject=f"{record}: receipt {revision.receipt}", body=record.summary(), url=url, now=now)


def keep_decision(record: Record, move: Move[Record], actor: User, reason: str, now: datetime) -> None:
    if move.is_decision:
        decided = record.revisions.last()
        Decision.objects.create(
            record=record, by=actor, at=now, revision=decided, move=move.name, outcome=move.done, reason=reason
        )
    if move.letter:
        keep_letter(record, move.letter(record), actor=actor, reason=reason, now=now)
