"""The awards behind a company's collateral, with the dates that it follows. Each kind of fact is read once."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from functools import cache, cached_property
from typing import Any

from django.db.models import QuerySet

from portal.dates import eastern_date, eastern_time
from portal.market.calendar import CLOSE_OF_BUSINESS, BusinessCalendar
from portal.prepared import prepared
from portal.workflow.questions import given
from qualification.assurance.instalments import Due, Verification
from qualification.entries.models import Entry
from qualification.monitoring.models import Commitment, Milestone
from qualification.proposals.models import Proposal
from qualification.schedules.selectors import auction_after

DAYS_BEFORE_AUCTION, DAYS_OF_NOTICE, DAYS_AFTER_DEFERRAL, DEFERRAL_HOUR = 15, 5, 30, 8
SOONEST_GUESS = timedelta(days=30)


@prepared
def _awards(proposals: Collection[int]) -> QuerySet[Commitment]:
    awards: QuerySet[Commitment] = Commitment.objects.with_details()
    return awards.filter(proposal__in=proposals).exclude(state=Commitment.State.VOID)


@prepared
def _verified_targets(awards: Collection[int]) -> QuerySet[Milestone]:
    targets = Milestone.objects.filter(commitment__in=awards).exclude(target_mw=None).exclude(verified_at=None)
    return targets.order_by("verified_at", "id")


@prepared
def _terminations(entries: Collection[int]) -> QuerySet[Commitment, Any]:
    awards: QuerySet[Commitment] = Commitment.objects.filter(state=Commitment.State.TERMINATED)
    return awards.filter(proposal__entry__in=entries).values_list("proposal__entry", "ended_at")


class Awards:
    def __init__(self, projects: Collection[Proposal], summers: Collection[Entry]) -> None:
        """`summers` are those of the composite offers that the projects may cover."""
        self._summers = summers
        found = _awards([project.pk for project in projects]) if projects else []
        self.by_project = {award.proposal: award for award in found}
        self._auction_after, self._calendar = cache(auction_after), BusinessCalendar()

    @cached_property
    def terminated_at(self) -> dict[int, datetime]:
        """By the key of each summer entry whose award was."""
        return dict(_terminations([summer.pk for summer in self._summers]))

    @cached_property
    def _targets(self) -> dict[int, list[Milestone]]:
        found = defaultdict(list)
        for target in _verified_targets([award.pk for award in self.by_project.values()]):
            found[target.commitment_id].append(target)
        return found

    def instalments(self, award: Commitment, now: datetime) -> Iterator[Due]:
        yield Due(award.first_instalment_at, "First instalment, with the deposit applied")
        for years, ordinal in enumerate(("Second", "Third"), 1):
            auction, set_at = self._auction_after(award.period, years)
            # Nothing falls due without notice, nor for an auction that is not yet scheduled.
            soonest = (
                self._calendar.add(eastern_date(set_at), DAYS_OF_NOTICE)
                if set_at
                else eastern_date(now + SOONEST_GUESS)
            )
            day = max(eastern_date(auction) - timedelta(days=DAYS_BEFORE_AUCTION), soonest)
            due = max(eastern_time(day, CLOSE_OF_BUSINESS), award.first_instalment_at)
            when = "the next auction" if set_at else "an auction that is not yet scheduled"
            yield Due(due, f"{ordinal} instalment, 15 days before {when}")
        if award.is_deferred:
            day = eastern_date(given(award.deferral_since)) + timedelta(days=DAYS_AFTER_DEFERRAL)
            yield Due(eastern_time(day, DEFERRAL_HOUR), "A further instalment for the deferral (III.13.3.7)")

    def verifications(self, award: Commitment) -> Iterator[Verification]:
        for target in self._targets[award.pk]:
            at = max(given(target.verified_at), eastern_time(target.original_on))  # never before the target's date
            reinstate_by = self._calendar.deadline_after(at, business_days=DAYS_OF_NOTICE)
            yield Verification(at, given(target.target_mw), given(target.achieved_mw), reinstate_by)
