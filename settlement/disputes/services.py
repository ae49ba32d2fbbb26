from datetime import datetime
from typing import Any
from uuid import UUID, uuid4

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.errors import Refusal
from portal.tables.schema import Table
from portal.workflow.definition import Record, Workflow
from portal.workflow.services import create_record, make_move
from settlement.billing.models import Adjustment, Statement
from settlement.disputes.models import Dispute, MeterError
from settlement.disputes.workflow import DISPUTES, METER_ERRORS
from settlement.files import tables as t
from settlement.runs.dates import resettled_with
from settlement.runs.models import Line, Run


def _submit(workflow: Workflow[Record], record: Record, actor: User, key: UUID | None, now: datetime) -> Record:
    record.request_key = key or uuid4()
    record, is_new = create_record(record, actor=actor, now=now)
    return make_move(workflow, record, "submit", actor=actor, now=now) if is_new else record


def statement_of(subject: Line | Adjustment) -> Statement | None:
    if isinstance(subject, Adjustment):
        return subject.statement
    found: Statement | None = Statement.objects.filter(run=subject.run_id, participant=subject.participant_id).first()
    return found


@transaction.atomic
def open_dispute(
    *,
    actor: User,
    now: datetime,
    line: Line | None = None,
    adjustment: Adjustment | None = None,
    request_key: UUID | None = None,
    **answers: Any,
) -> Dispute:
    actor.require_role(Role.MAINTAINER)
    subjects = [subject for subject in (line, adjustment) if subject]
    statement = statement_of(subjects[0]) if len(subjects) == 1 else None
    if statement is None or statement.participant != actor.organisation:
        raise Refusal("Give one line or one adjustment that is on a statement of yours.")
    dispute = Dispute(company=actor.organisation, statement=statement, line=line, adjustment=adjustment, **answers)
    return _submit(DISPUTES, dispute, actor, request_key, now)


@transaction.atomic
def report_meter_error(*, actor: User, now: datetime, request_key: UUID | None = None, **answers: Any) -> MeterError:
    actor.require_role(Role.MAINTAINER)
    return _submit(METER_ERRORS, MeterError(company=actor.organisation, **answers), actor, request_key, now)


def is_reopened(table: Table, month: Month, owner: str, *, now: datetime) -> bool:
    """Whether an upheld meter data error lets these rows be corrected after the limit."""
    upheld = MeterError.objects.filter(state=MeterError.State.UPHELD, month=month)
    peak = MeterError.Data.PEAK
    about = {
        t.PERFORMANCE.name: upheld.filter(resource=owner).exclude(data=peak),
        t.PEAK_LOADS.name: upheld.filter(company=owner, data=peak),
    }
    return any(now <= (request.data_due() or now) for request in about.get(table.name, ()))


def take_back_advances(run: Run, now: datetime) -> None:
    """Once a resettlement corrects a disputed line, the adjustment for it would pay the same money twice."""
    for dispute in Dispute.objects.filter(state=Dispute.State.UPHELD, is_advance=True).with_details():
        url = dispute.get_absolute_url()
        paid = sum(each.amount for each in dispute.resettlements().filter(run=run))
        if (back := min(paid, sum(each.amount for each in Adjustment.objects.filter(source_url=url)))) > 0:
            Adjustment.objects.create(
                participant=dispute.company,
                kind=Adjustment.Kind.DISPUTE,
                month=run.month,
                amount=-back,
                description=f"{dispute}: taken back, as far as the line's resettlement now pays it",
                not_before=resettled_with((run.cause or run).month),
                created_at=now,
                source_url=url,
            )
