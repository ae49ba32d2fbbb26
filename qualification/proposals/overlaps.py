"""Projects that cannot all interconnect take the room in the order of the queue (III.13.1.1.2.3(f))."""

from decimal import Decimal

from django.db.models import QuerySet

from portal.workflow.questions import given
from qualification.proposals.models import Proposal


def _declared(proposal: Proposal, name: str) -> Decimal:
    """As last submitted, since an edit that is not yet sent must not move anyone else."""
    return Decimal(proposal.last_declared.get(name, "Infinity"))


def _rank(proposal: Proposal) -> tuple[Decimal, int]:
    return _declared(proposal, "queue_position"), proposal.pk


def _rivals(proposal: Proposal) -> QuerySet[Proposal]:
    live: QuerySet[Proposal] = Proposal.objects.filter(period=proposal.period_id, state__in=Proposal.LIVE)
    return live.exclude(pk=proposal.pk).select_related("project", "existing")


def sharing_with(proposal: Proposal, **conditions: str) -> list[Proposal]:
    sharing = _rivals(proposal).filter(overlap__iexact=proposal.overlap, **conditions)
    return sorted(sharing, key=_rank) if proposal.overlap else []


def ahead_of(proposal: Proposal) -> list[Proposal]:
    return [other for other in sharing_with(proposal) if _rank(other) < _rank(proposal)]


def unstudied_ahead_of(proposal: Proposal) -> list[Proposal]:
    """Any of these may turn out to share its constraint."""
    unstudied = _rivals(proposal).filter(deliverable_mw=None)
    return [other for other in unstudied if other.needs_interconnection and _rank(other) < _rank(proposal)]


def alone(proposal: Proposal) -> Decimal:
    limits = (_declared(proposal, "summer_mw"), proposal.deliverable_mw, proposal.overlap_mw)
    return min(limit for limit in limits if limit is not None)


def shares(proposal: Proposal) -> dict[Proposal, Decimal]:
    """What each project on this one's constraint can have. One that is already accepted keeps what it was given."""
    group = sorted([proposal, *sharing_with(proposal)], key=_rank)
    taken = {
        other: given(other.accepted_summer_mw) if other.state == Proposal.State.QUALIFIED else Decimal(0)
        for other in group
        if other.state in Proposal.ACCEPTED and other is not proposal
    }
    room = alone(proposal) if proposal.overlap_mw is None else proposal.overlap_mw - sum(taken.values())
    found = {}
    for other in group:
        found[other] = taken.get(other, max(min(alone(other), room), Decimal(0)))
        room -= 0 if other in taken else found[other]
    return found


def room_for(proposal: Proposal) -> Decimal:
    return shares(proposal)[proposal]
