"""Every write to a workflow record: lock, read again, authorise, check, write, audit, and notify after commit."""

from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID, uuid4

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.db.models import ForeignKey, Model, QuerySet

from portal.accounts.models import User
from portal.errors import Conflict, Refusal
from portal.prepared import prepared
from portal.workflow.audit import audit
from portal.workflow.definition import Move, Record, Workflow, require
from portal.workflow.evidence import keep_decision, keep_revision
from portal.workflow.models import Comment
from portal.workflow.notices import deliver, notify
from portal.workflow.sections import answer_to, questions_in, row_model, save_answers, unanswered
from portal.workflow.selectors import possible_assignees
from portal.workflow.telling import notices_for, tell

DOUBLE_CLICK = timedelta(seconds=10)


@prepared
def _locked(key: object, *, model: type[Model]) -> QuerySet[Any]:
    return model._default_manager.select_for_update(no_key=True).filter(pk=key).order_by()


def lock(record: Record) -> Record:
    """The record as it is now, locked until the transaction ends."""
    if not (found := _locked(record.pk, model=type(record))):
        raise Conflict(f"{record} no longer exists.")
    locked: Record = found[0]
    return locked


def _with_relations_of(read: Record, locked: Record) -> Record:
    if read.version == locked.version:
        for name, related in read._state.fields_cache.items():
            key = locked._meta.get_field(name)
            if isinstance(key, ForeignKey) and key.value_from_object(locked) == key.value_from_object(read):
                key.set_cached_value(locked, related)
                if key.one_to_one and related is not None:
                    key.remote_field.set_cached_value(related, locked)
    return locked


def _stale(record: Record) -> Conflict:
    return Conflict(
        f"{record} changed after you opened it, so nothing was saved. "
        "Look at it again, and then resend this if you still mean it."
    )


def lock_for_editing(workflow: Workflow[Record], record: Record, actor: User) -> Record:
    if not workflow.is_editor(actor, record):
        raise PermissionDenied(f"You may not edit {record}.")
    record = lock(record)
    if not workflow.may_edit(actor, record):
        raise Conflict(f"{record} cannot be edited while it is {_state(record)}.")
    return record


def save_change(record: Record, *, to_documents: bool = False) -> None:
    record.version += 1
    if not to_documents:
        record.answers_version = record.version
    record.save()


def _answers(record: Record) -> object:
    return record.answers()


def _made_before(record: Record, actor: User, identity: Callable[[Record], object] = _answers) -> Record | None:
    earlier: Record | None = type(record)._default_manager.filter(request_key=record.request_key).first()
    if earlier and earlier.created_by_id != actor.pk:
        raise Conflict("This form has been used already. Send it again to make a new record.")
    if earlier and identity(earlier) != identity(record):
        raise Conflict(f"This form already made {earlier}, with other answers. Send it again to make a second one.")
    return earlier


def _validate_new(record: Record, actor: User, now: datetime) -> None:
    record.created_by, record.created_at, record.state_since = actor, now, now
    in_hand = [
        field.name for field in record._meta.fields if field.is_relation and record._state.fields_cache.get(field.name)
    ]
    record.full_clean(exclude=[*in_hand, "request_key"])  # each would cost a query, to find what has just been read


def create_record(
    record: Record, *, actor: User, now: datetime, identity: Callable[[Record], object] = _answers
) -> tuple[Record, bool]:
    """Saves a new record, unless the same request already made one. Also says whether it is new."""
    _locked(actor.pk, model=User)  # the second of two clicks waits here
    if earlier := _made_before(record, actor, identity):
        return earlier, False
    _validate_new(record, actor, now)
    record.save()
    return record, True


def create_by_move(
    workflow: Workflow[Record], record: Record, name: str, *, actor: User, now: datetime, attested: bool
) -> Record:
    """For a record with no draft. It is saved once, so the move's checks and effects meet it without a key."""
    move = _open_move(workflow, record, name, actor)
    try:
        with transaction.atomic():
            if move.lock:
                move.lock(record)
            _validate_new(record, actor, now)
            return _carry_out(workflow, record, move, actor=actor, now=now, attested=attested)
    except (IntegrityError, ValidationError):  # as when the request is a repeat, which is rare in a rush
        if earlier := _made_before(record, actor):
            return earlier
        raise


@transaction.atomic
def start_draft(draft: Record, *, actor: User, now: datetime, request_key: UUID | None = None) -> Record:
    """Call it once the actor is known to be allowed."""
    draft.request_key = request_key or uuid4()
    record, is_new = create_record(draft, actor=actor, now=now, identity=lambda made: (str(made), made.summary()))
    if is_new:
        audit(actor, "Started a draft", record=record, now=now)
    return record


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
    record = lock_for_editing(workflow, record, actor)
    if all(answer_to(record, name) == value for name, value in changes.items()):
        return record
    if version is not None and not record.answers_version <= version <= record.version:
        raise _stale(record)
    before = record.answers()
    _answer_open_questions(record, changes)
    save_change(record)
    changed = dict.fromkeys(answer.section for answer in record.answers() if answer.text and answer not in before)
    audit(actor, f"Edited: {'; '.join(changed)}" if changed else "Edited", record=record, is_drafting=True, now=now)
    return record


def _answer_open_questions(record: Record, answers: Mapping[str, Any]) -> None:
    changed = {name: value for name, value in answers.items() if answer_to(record, name) != value}
    open_before = questions_in(record.open_sections())
    save_answers(record, changed)
    # One answer may raise the question that another answers.
    if closed := changed.keys() - {*open_before, *questions_in(record.open_sections())}:
        locked = questions_in(record.sections())
        was_submitted = "This was submitted, and cannot be edited now."
        raise Refusal({name: was_submitted if name in locked else f"{record} is not asked this." for name in closed})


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
    answers: Mapping[str, Any] | None = None,
    is_just_read: bool = False,
) -> Record:
    """No actor means the portal itself, which may make only the moves that belong to nobody.

    With `is_just_read`, the rows that the record refers to are read again only if the move has a lock over them.
    """
    move = _open_move(workflow, record, name, actor)
    if move.lock:
        move.lock(record)  # before the record's own, as an effect may go on to lock others of its kind
    record = _with_relations_of(record, lock(record)) if is_just_read and not move.lock else lock(record)
    if not move.is_possible(record):
        raise Conflict(f"“{move.label}” is not possible: {record} is {_state(record)}.")
    # An edit may have changed the parties' places since the record was first read.
    if version not in (None, record.version) or (actor and not move.is_open_to(actor, record)):
        raise _stale(record)
    if version is None and move.needs_version(record):
        raise Refusal({"version": f"{record} has been edited, so give the version that you have read."})
    if actor is None and move.until(record) and not move.has_expired(record, now):
        raise Conflict(f"“{move.label}” is not yet due on {record}.")
    return _carry_out(workflow, record, move, actor=actor, now=now, reason=reason, attested=attested, answers=answers)


def _open_move(workflow: Workflow[Record], record: Record, name: str, actor: User | None) -> Move[Record]:
    move = workflow.move(name)
    if move is None:
        raise Refusal({"move": f"Choose one of: {', '.join(move.name for move in workflow.moves if move.by)}."})
    if not (move.is_open_to(actor, record) if actor else not move.by):
        raise PermissionDenied(f"“{move.label}” is not open to you on {record}.")
    return move


def _carry_out(
    workflow: Workflow[Record],
    record: Record,
    move: Move[Record],
    *,
    actor: User | None,
    now: datetime,
    attested: bool,
    reason: str = "",
    answers: Mapping[str, Any] | None = None,
) -> Record:
    if move.needs_reason and not reason.strip():
        raise Refusal({"reason": "Give a reason."})
    if move.attestation and not attested:
        raise Refusal({"attested": f"You must attest: {move.attestation}"})
    _answer_move(record, move, answers or {})
    if move.is_submission:
        _forget_unasked(record)
    require(workflow.checks_for(move, record, now))

    source, record.state = record.state, move.target_from(record.state)
    if move.is_submission:
        record.note_submission(now)
    for effect in workflow.effects_of(move):
        effect(record, actor, now)
    if record.state != source:
        record.state_since = now
    is_new = record._state.adding
    save_change(record)
    receipts = []
    if actor and move.is_submission:
        number = 1 if is_new else record.revisions.count() + 1
        receipts.append(keep_revision(workflow, record, move, actor, now, number))
    if actor:
        keep_decision(record, move, actor, reason, now)
    audit(actor, move.done, record=record, reason=reason, now=now)
    news = notices_for(move.notify, record, actor, subject=f"{record}: {move.done}", body=reason, now=now)
    deliver([*receipts, *news])
    for follow in workflow.afterwards:
        follow(record, actor, now)
    return record


def _answer_move(record: Record, move: Move[Record], answers: Mapping[str, Any]) -> None:
    asked = move.asks(record)
    if unknown := answers.keys() - set(asked.questions if asked else ()):
        raise Refusal(dict.fromkeys(sorted(unknown), f"“{move.label}” does not ask this."))
    if asked:
        save_answers(record, answers)
        if blank := unanswered(record, move.asks(record) or asked):
            raise Refusal(dict.fromkeys(blank, "This field is required."))


def _forget_unasked(record: Record) -> None:
    """A draft keeps the answer to a question that a later answer took away. A submission must not."""
    model, blanks = type(record), {}
    for name in set(record.QUESTIONS) - set(questions_in(record.sections())):
        field: Any = model._meta.get_field(name)
        blank = [] if row_model(model, name) else field.get_default()
        if answer_to(record, name) != blank:
            blanks[name] = blank
    if blanks:
        save_answers(record, blanks)


@transaction.atomic
def assign(workflow: Workflow[Record], record: Record, *, actor: User, assignee: User | None, now: datetime) -> Record:
    staff = possible_assignees(workflow)
    if actor not in staff:
        raise PermissionDenied(f"Only the staff who decide on {record} can assign it.")
    if assignee and assignee not in staff:
        raise Refusal({"assignee": f"{assignee} does not have a role that decides on this."})
    record = lock(record)
    if record.assignee != assignee:
        record.assignee = assignee
        record.save(update_fields=["assignee"])
        audit(actor, f"Assigned to {assignee or 'nobody'}", record=record, staff_only=True, now=now)
        if assignee and assignee != actor:
            url = record.get_absolute_url()
            notify([assignee], subject=f"{record} is assigned to you", body=record.summary(), url=url, now=now)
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
    tell(audience, record, actor, subject=f"{record}: new comment from {actor.organisation}", body=text, now=now)
    return comment


def _state(record: Any) -> str:
    return f"in the state “{record.get_state_display()}”"
