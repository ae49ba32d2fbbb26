"""A project's milestones, from its qualification package (III.13.3.2.2)."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from portal.dates import eastern_date
from portal.numbers import to_mw
from qualification.monitoring.models import Commitment, Milestone
from qualification.proposals.letters import PIPELINE_PERCENT
from qualification.proposals.models import Proposal
from qualification.schedules.selectors import auction_after

BEFORE_AUCTION = timedelta(weeks=5)

Planned = tuple[str, date | None, Decimal | None]


def _critical_path(proposal: Proposal) -> Iterator[Planned]:
    for permit in proposal.permits.all():
        yield f"{permit.name}: applied for", permit.applied_on, None
        yield f"{permit.name}: approved", permit.approved_on, None
    yield "Financing closed", proposal.financing_on, None
    for part in proposal.components.all():
        for step, day in (("ordered", part.ordered_on), ("delivered", part.delivered_on), ("tested", part.tested_on)):
            yield f"{part.name}: {step}", day, None
    yield "Substantial site construction", proposal.construction_on, None
    yield "Obligation shed for the work", proposal.shedding_on, None
    yield "Transmission upgrades complete", proposal.commissioning_on if proposal.overlap else None, None
    yield "Commissioning", proposal.commissioning_on, None


def _targets(proposal: Proposal, mw: Decimal) -> Iterator[Planned]:
    shares = {"First target date": proposal.first_target_percent, "Second target date": proposal.second_target_percent}
    for years, (name, percent) in enumerate(shares.items(), 1):
        if percent is not None:
            day = eastern_date(auction_after(proposal.period, years)[0]) - BEFORE_AUCTION
            yield name, day, to_mw(mw * percent / 100)
            if years == len(shares) and percent <= PIPELINE_PERCENT:
                yield "Pipeline analysis", day, None


def plan_milestones(commitment: Commitment) -> None:
    """A remainder sends no schedule of its own, so it follows that of the project's earlier award."""
    proposal = commitment.proposal
    earlier = Milestone.objects.filter(commitment__proposal__project=proposal.project_id).exclude(commitment=commitment)
    inherited = (
        [(old.name, old.planned_on, None) for old in earlier.filter(achieved_on=None)] if proposal.is_remainder else []
    )
    planned = [
        *inherited,
        *_critical_path(proposal),
        *_targets(proposal, commitment.mw),
        (Milestone.OPERATION, proposal.commercial_operation_on or proposal.period.first_day, None),
    ]
    commitment.milestones.all().delete()
    Milestone.objects.bulk_create(
        {
            name: Milestone(commitment=commitment, name=name, original_on=day, planned_on=day, target_mw=mw)
            for name, day, mw in planned
            if day
        }.values()
    )
