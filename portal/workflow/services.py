"""Every write to a workflow record: lock, read again, authorise, check, write, audit, and notify after commit."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from portal.accounts.models import User
from portal.errors import Conflict, Refusal
from portal.workflow.audit import audit
from portal.workflow.definition import Move, Party, Record, Workflow, require
from portal.workflow.models import Comment, Decision, Revision
from portal.workflow.notices import notify
from portal.workflow.selectors import submitted_answers

DOUBLE_CLICK = timedelta(seconds=10)


def lock(record: Record) -> Record:
    """The record as it is now, locked until the transaction ends."""
    return type(record)._default_manager.select_for_update(no_key=True).get(pk=record.pk)


def _check_version(record: Record, version: int | None) -> None:
    if version not in (None, record.version):
        raise Conflict(
            f"{record} changed after you opened it, so nothing was saved. "
            "Look at it again, and then resend this if you still mean it."
        )


def lock_for_editing(workflow: Workflow[Record], record: Record, actor: User, version: int | None = None) -> Record:
    if not workflow.is_editor(actor, record):
        raise PermissionDenied(f"You may not edit {record}.")
    record = lock(record)
    if not workflow.may_edit(actor, record):
        raise Conflict(f"{record} cannot be edited while it is {_state(record)}.")
    _check_version(record, version)
    return record


def save_change(record: Record) -> None:
    record.version += 1
    record.save()


def create_record(record: Record, *, actor: User, now: datetime) -> tuple[Record, bool]:
    """Saves a new record, unless the same request already made one. Also says whether it is new."""
    User.objects.select_for_update(no_key=True).get(pk=actor.pk)  # the second of two clicks waits here
    if earlier := type(record)._default_manager.filter(request_key=record.request_key).first():
        if earlier.created_by_id != actor.pk:
            raise Conflict("This form has been used already. Send it again to make a new record.")
        if earlier.answers() != record.answers():
            raise Conflict(f"This form already made {earlier}, with other answers. Send it again to make a second one.")
        return earlier, False
    record.created_by, record.created_at, record.state_since = actor, now, now
    record.full_clean()
    record.save()
    return record, True


@transaction.atomic
def edit_record(
    workflow: Workflow[Record],
    record: Record,
    changes: Mapping[str, Any],
    *,
    actor: User,
    now: datetime,
    version: int | None = None,
) -> Record:
    record = lock_for_editing(workflow, record, actor, version)
    before = record.answers()
    for name, value in changes.items():
        setattr(record, name, value)
    record.full_clean()
    save_change(record)
    if changed := [answer.label for answer in record.answers() if answer not in before]:
        audit(actor, f"Edited: {'; '.join(changed)}", record=record, now=now)
    return record


@transaction.atomic
def make_move(
    workflow: Workflow[Record],
    record: Record,
    name: str,
    *,
    actor: User | None,
    now: datetime,
    reason: str = "",
    attested: bool = False,
    version: int | None = None,
) -> Record:
    """No actor means the portal itself, which may make only the moves that belong to nobody."""
    move = workflow.move(name)
    if move is None:
        raise Refusal({"move": f"Choose one of: {', '.join(move.name for move in workflow.moves if move.by)}."})
    if not (move.is_open_to(actor, record) if actor else not move.by):
        raise PermissionDenied(f"“{move.label}” is not open to you on {record}.")
    record = lock(record)
    if record.state not in move.sources:
        raise Conflict(f"“{move.label}” is not possible: {record} is {_state(record)}.")
    _check_version(record, version)
    if move.needs_reason and not reason.strip():
        raise Refusal({"reason": "Give a reason."})
    if move.attestation and not attested:
        raise Refusal({"attested": f"You must attest: {move.attestation}"})
    move.lock(record)
    require(move.checks(record, now))

    record.state, record.state_since = move.target, now
    move.effect(record, actor, now)
    save_change(record)
    if actor:
        _keep_evidence(workflow, record, move, actor, reason, now)
    audit(actor, move.done, record=record, reason=reason, now=now)
    _tell(move.notify, record, actor, subject=f"{record}: {move.done}", body=reason, now=now)
    return record


@transaction.atomic
def add_comment(
    workflow: Workflow[Record], record: Record, *, actor: User, text: str, now: datetime, staff_only: bool = False
) -> Comment:
    if not workflow.may_comment(actor, record) or (staff_only and not actor.organisation.is_iso):
        raise PermissionDenied(f"You may not leave this comment on {record}.")
    said: Comment | None = lock(record).comments.last()
    if said and (said.by, said.text, said.staff_only) == (actor, text, staff_only) and now - said.at < DOUBLE_CLICK:
        return said
    comment = Comment(record=record, by=actor, at=now, text=text, staff_only=staff_only)
    comment.full_clean()
    comment.save()
    audit(actor, "Added an internal note" if staff_only else "Commented", record=record, staff_only=staff_only, now=now)
    audience = [party for party in workflow.parties() if not (staff_only and party.company)]
    _tell(audience, record, actor, subject=f"{record}: new comment from {actor.organisation}", body=text, now=now)
    return comment


def _keep_evidence(
    workflow: Workflow[Record], record: Record, move: Move[Record], actor: User, reason: str, now: datetime
) -> None:
    if move.is_submission:
        answers = [answer._asdict() for answer in submitted_answers(workflow, record)]
        Revision.objects.create(record=record, by=actor, at=now, number=record.revisions.count() + 1, answers=answers)
        record.documents.update(is_submitted=True)
    if move.is_decision:
        revision = record.revisions.last()
        Decision.objects.create(
            record=record, by=actor, at=now, revision=revision, move=move.name, outcome=move.done, reason=reason
        )


def _tell(
    parties: Iterable[Party[Record]], record: Record, actor: User | None, *, subject: str, body: str, now: datetime
) -> None:
    this = type(record)._default_manager.filter(pk=record.pk)
    people = {person for party in parties for person in party.people(record).select_related("organisation")} - {actor}
    # A draft is hidden from staff, and so is any notice about it.
    readers = [person for person in people if person and this.visible_to(person).exists()]  # type: ignore[attr-defined]
    notify(
        readers, subject=subject, body=f"{record.summary()}\n\n{body}".strip(), url=record.get_absolute_url(), now=now
    )


def _state(record: Any) -> str:
    return f"in the state “{record.get_state_display()}”"
