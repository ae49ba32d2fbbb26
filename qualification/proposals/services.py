from datetime import datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Conflict, Refusal
from portal.market.models import Period, Window
from portal.market.selectors import deadline_check
from portal.numbers import to_mw
from portal.workflow.definition import require
from portal.workflow.documents import attach_document
from portal.workflow.questions import given
from portal.workflow.sections import answer_to, save_answers
from portal.workflow.services import start_draft
from portal.workflow.submissions import COMPANY
from qualification.entries.models import SMALLEST_MW
from qualification.proposals.kinds import GENERATORS, Kind
from qualification.proposals.models import Project, Proposal
from qualification.proposals.workflow import PROPOSALS
from qualification.schedules.selectors import periods_before


def open_periods(now: datetime) -> QuerySet[Period]:
    return periods_before(Window.Kind.NEW_QUALIFICATION, now)


def _first_deadline(kind: str) -> Window.Kind:
    return Window.Kind.NEW_QUALIFICATION if kind == Kind.INCREMENTAL else Window.Kind.SHOW_OF_INTEREST


def later_periods(proposal: Proposal, now: datetime) -> QuerySet[Period]:
    return periods_before(_first_deadline(proposal.kind), now).filter(pk__gt=proposal.period_id)


def _require_time(period: Period, kind: str, now: datetime) -> None:
    require([deadline_check(period.deadline(_first_deadline(kind)), now, "III.13.1.1.2.1")])


@transaction.atomic
def start_proposal(
    *, actor: User, name: str, period: Period, kind: str, now: datetime, request_key: UUID | None = None
) -> Proposal:
    """A new project, with a draft for its first period."""
    actor.require_role(Role.MAINTAINER)
    _require_time(period, kind, now)
    User.objects.select_for_update(no_key=True).get(pk=actor.pk)  # the second of two clicks waits here
    earlier = (
        Project.objects.filter(proposals__request_key=request_key, company=actor.organisation).first()
        if request_key
        else None
    )
    if earlier and earlier.name != name:
        raise Conflict(f"This form already made {earlier}. Send it again to make a second project.")
    project = earlier or Project(company=actor.organisation, name=name)
    project.full_clean()
    project.save()
    known = {"name": name, "contact_name": actor.name, "contact_email": actor.email}
    draft = Proposal(project=project, company=actor.organisation, period=period, kind=kind, **known)
    return start_draft(draft, actor=actor, now=now, request_key=request_key)


@transaction.atomic
def carry_over(*, actor: User, proposal: Proposal, period: Period, now: datetime) -> Proposal:
    """A draft for a later period, with the same answers and documents, less any capacity that cleared."""
    if not COMPANY.includes(actor, proposal):
        raise PermissionDenied(f"Only a maintainer at its sponsor can carry {proposal} over.")
    Project.objects.select_for_update(no_key=True).get(pk=proposal.project_id)
    proposal = Proposal.objects.get(pk=proposal.pk)
    kept = proposal.project.proposals.exclude(state=Proposal.State.DISCARDED)
    if period.pk <= proposal.period_id:
        raise Refusal({"period": f"Choose a period after {proposal.period_id}."})
    if later := kept.filter(period__gt=proposal.period_id).first():
        raise Conflict(f"{proposal} already has a proposal for {later.period_id}. A project has one for each period.")
    if not proposal.has_ended:
        raise Refusal(
            f"Its proposal for {proposal.period_id} must end first, as that decides what is left (III.13.1.1.1.1(c))."
        )
    _require_time(period, proposal.kind, now)

    draft = Proposal(project=proposal.project, company=proposal.company, period=period, kind=proposal.kind)
    answers = {name: answer_to(proposal, name) for name in Proposal.QUESTIONS} | _what_is_left(proposal)
    answers["existing"] = proposal.existing and draft.existing_choices().filter(code=proposal.existing.code).first()
    draft = start_draft(draft, actor=actor, now=now)
    save_answers(draft, answers)
    for document in proposal.current_documents():
        if document.kind in draft.open_document_kinds():
            with document.file.open("rb") as content:
                attach_document(
                    PROPOSALS, draft, actor=actor, kind=document.kind, file=File(content, document.name), now=now
                )
    draft.refresh_from_db()
    return draft


def _what_is_left(proposal: Proposal) -> dict[str, Any]:
    """III.13.1.1.2.5.4"""
    if not proposal.cleared_mw or proposal.is_import:
        return {name: getattr(proposal, name) for name in ("remainder_summer_mw", "remainder_winter_mw")}
    entry, losses = given(proposal.entry), proposal.period.loss_factor if proposal.is_demand else 1
    summer, winter = (
        to_mw(max(mw - proposal.cleared_mw, Decimal(0)) / losses) for mw in (entry.summer_mw, entry.winter_mw)
    )
    if summer < SMALLEST_MW:
        raise Refusal(f"{proposal} cleared in full, so it is existing capacity from now on (III.13.1.1.2.5.4).")
    left = {"summer_mw": summer, "winter_mw": winter, "rationing_mw": None}
    if proposal.kind not in GENERATORS:
        return left
    least = min(summer, proposal.economic_minimum_mw or Decimal(0))
    return {**left, "economic_minimum_mw": least, "remainder_summer_mw": summer, "remainder_winter_mw": winter}
