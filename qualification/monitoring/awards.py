"""What a proposal's result starts."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from portal.accounts.models import User
from portal.market.calendar import BusinessCalendar
from portal.workflow.audit import audit
from portal.workflow.definition import Check
from portal.workflow.questions import given
from qualification.entries.models import Entry
from qualification.monitoring.models import Commitment
from qualification.monitoring.obligations import book_obligations
from qualification.monitoring.reports import cancel_unneeded
from qualification.monitoring.schedule import plan_milestones
from qualification.offers.composites import confirmed
from qualification.proposals.models import Proposal

State = Commitment.State
DAYS_TO_FIRST_INSTALMENT = 5


def _needs_cover(summer: Entry) -> bool:
    return summer.cleared_mw is None or summer.cleared_mw > summer.winter_mw


def _is_committed(proposal: Proposal) -> bool:
    """A winter resource is needed by its composite offer, even if its own did not clear."""
    parts = confirmed(winter_entry=given(proposal.entry)) if proposal.is_unbuilt else []
    return bool(proposal.cleared_mw) or any(_needs_cover(part.entry) for part in parts)


def result_checks(proposal: Proposal, now: datetime) -> Iterator[Check]:
    if proposal.is_unbuilt and _is_committed(proposal) and proposal.period.schedule.cone is None:
        yield Check(False, f"Set the Cost of New Entry in the schedule of {proposal.period} first", "III.13.1.9.2")
    known = Commitment.objects.filter(proposal=proposal).exclude(state=State.VOID).first()
    if known and proposal.is_unbuilt:
        has_reported = known.reports.exclude(submitted_at=None).exists()
        if known.state not in Commitment.REPORTING or known.deferral or has_reported:
            yield Check(False, "Its monitoring has gone too far for the result to be corrected", "III.13.3.1.2")


def follow_result(proposal: Proposal, actor: User | None, now: datetime) -> None:
    _commit(proposal, actor, now)
    for winter in (given(part.winter_entry) for part in confirmed(entry=given(proposal.entry))):
        if winter.is_new and winter.proposal.cleared_mw is not None:
            _commit(winter.proposal, actor, now)


def _commit(proposal: Proposal, actor: User | None, now: datetime) -> None:
    commitment, is_committed = Commitment.objects.filter(proposal=proposal).first(), _is_committed(proposal)
    if not (commitment or is_committed):
        return
    commitment = commitment or Commitment(
        state=State.VOID,
        company=proposal.company,
        period=proposal.period,
        created_by=actor or proposal.created_by,
        created_at=now,
        submitted_at=now,
    )
    if not is_committed:
        commitment.state, commitment.state_since = State.VOID, now
    elif commitment.state == State.VOID:  # a correction keeps the state and the dates that it has
        commitment.state, commitment.state_since = State.MONITORED if proposal.is_unbuilt else State.COMMERCIAL, now
        commitment.cone = proposal.period.schedule.cone or Decimal(0)
        commitment.first_instalment_at = BusinessCalendar().deadline_after(now, business_days=DAYS_TO_FIRST_INSTALMENT)
    is_resized = commitment.mw != proposal.cleared_mw
    commitment.proposal, commitment.mw = proposal, given(proposal.cleared_mw)
    commitment.price = proposal.clearing_price or Decimal(0)
    commitment.save()
    if proposal.is_unbuilt and is_resized:
        plan_milestones(commitment)
    book_obligations(commitment, now)
    cancel_unneeded(commitment, actor, now)
    audit(actor, f"Awarded {commitment.summary()}", record=commitment, now=now)
