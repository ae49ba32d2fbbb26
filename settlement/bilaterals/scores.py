"""A company's own scores, from which it picks what to sell or to cover."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from portal.accounts.models import User
from portal.accounts.roles import PARTICIPANT_ROLES
from portal.dates import Month
from portal.errors import Refusal
from portal.market.models import Resource
from portal.numbers import NO_MW
from portal.vocabulary import Edition
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.kinds.performance import unsold_scores
from settlement.bilaterals.openings import months_of_tradable_scores
from settlement.inputs.changes import market_stamp
from settlement.inputs.leads import led_by
from settlement.inputs.scoring import ScoreMonth
from settlement.rules.errors import CannotSettle


class IntervalScore(NamedTuple):
    start: datetime
    # After the bilaterals that are approved.
    score_mw: Decimal
    unsold_mw: Decimal


@dataclass(frozen=True)
class ResourceScores:
    resource: Resource
    intervals: list[IntervalScore]

    @property
    def unsold_mw(self) -> Decimal:
        return sum((interval.unsold_mw for interval in self.intervals), NO_MW)

    @property
    def negative_mw(self) -> Decimal:
        return sum((min(interval.score_mw, NO_MW) for interval in self.intervals), NO_MW)


def own_scores(user: User, month: Month) -> list[ResourceScores]:
    own = led_by(user.organisation, month) if user.has_role(*PARTICIPANT_ROLES) else Resource.objects.none()
    resources = list(own.filter(period__rules=Edition.RULES_2018).select_related("zone"))
    holdings, found = Holdings(resources=resources), []
    for resource in resources:
        try:
            unsold = unsold_scores(resource, month, holdings)
        except CannotSettle as error:
            raise Refusal(f"{month.name} has no scores yet. {error}") from error
        intervals = [IntervalScore(s, mw + holdings.bought(resource, s), max(mw, NO_MW)) for s, mw in unsold.items()]
        if intervals:
            found.append(ResourceScores(resource, intervals))
    return found


def keep_scores_ready(now: datetime) -> None:
    """A month's balancing ratios take seconds in a large market, which its first reader would otherwise wait for."""
    for month in months_of_tradable_scores(now) if market_stamp() is not None else ():
        with suppress(CannotSettle):
            ScoreMonth(month)
