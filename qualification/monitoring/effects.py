"""What each move makes of an award."""

from datetime import datetime

from django.db.models import F, QuerySet

from portal.accounts.models import User
from qualification.existing.models import Award
from qualification.existing.services import restate
from qualification.monitoring.models import Commitment, Milestone
from qualification.monitoring.obligations import book_obligations

Deferral = Commitment.Deferral


def _award(commitment: Commitment) -> QuerySet[Award]:
    return Award.objects.filter(unit__code=commitment.entry.code, period=commitment.period_id)


def _defer_to(commitment: Commitment, stage: Deferral, now: datetime) -> None:
    commitment.deferral, commitment.deferral_since = stage, now


def _hand_to_the_iso(commitment: Commitment, stage: Deferral, now: datetime) -> None:
    """The review queue counts from `state_since`. An award at risk is in it already, and keeps its place."""
    _defer_to(commitment, stage, now)
    if commitment.state == Commitment.State.MONITORED:
        commitment.state_since = now


def request_deferral(commitment: Commitment, actor: User | None, now: datetime) -> None:
    _hand_to_the_iso(commitment, Deferral.REQUESTED, now)


def determine_deferral(commitment: Commitment, actor: User | None, now: datetime) -> None:
    _defer_to(commitment, Deferral.SUPPORTED if commitment.is_needed else Deferral.REFUSED, now)


def file_deferral(commitment: Commitment, actor: User | None, now: datetime) -> None:
    _hand_to_the_iso(commitment, Deferral.FILED, now)


def rule_on_deferral(commitment: Commitment, actor: User | None, now: datetime) -> None:
    _defer_to(commitment, Deferral.APPROVED if commitment.is_deferral_approved else Deferral.REFUSED, now)
    if commitment.is_deferred:
        _award(commitment).update(later_periods=F("later_periods") + 1)
        book_obligations(commitment, now)


def operate(commitment: Commitment, actor: User | None, now: datetime) -> None:
    commitment.milestones.filter(name=Milestone.OPERATION).update(achieved_on=commitment.commercial_on, verified_at=now)
    _award(commitment).update(commercial_on=commitment.commercial_on)


def end(commitment: Commitment, actor: User | None, now: datetime) -> None:
    commitment.ended_at = now


def terminate(commitment: Commitment, actor: User | None, now: datetime) -> None:
    end(commitment, actor, now)
    book_obligations(commitment, now)
    _award(commitment).update(mw=0, renewable_mw=0)
    for award in _award(commitment):
        restate(award.unit, commitment.period_id, now)
