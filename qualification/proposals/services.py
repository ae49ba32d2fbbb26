from datetime import datetime
from typing import Any
from uuid import UUID, uuid4

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Refusal
from portal.workflow.audit import audit
from portal.workflow.services import create_record, edit_record
from qualification.proposals.models import Proposal
from qualification.proposals.workflow import PROPOSALS


@transaction.atomic
def start_proposal(*, actor: User, now: datetime, request_key: UUID | None = None, **answers: Any) -> Proposal:
    actor.require_role(Role.MAINTAINER)
    draft = Proposal(sponsor=actor.organisation, request_key=request_key or uuid4(), **answers)
    proposal, is_new = create_record(draft, actor=actor, now=now)
    if is_new:
        audit(actor, "Started a draft", record=proposal, now=now)
    return proposal


def edit_proposal(
    *, actor: User, proposal: Proposal, now: datetime, version: int | None = None, **answers: Any
) -> Proposal:
    if answers.pop("period", proposal.period) != proposal.period:
        raise Refusal({"period": "A proposal belongs to one period. Start another for a different one."})
    return edit_record(PROPOSALS, proposal, answers, actor=actor, version=version, now=now)
