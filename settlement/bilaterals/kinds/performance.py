"""Capacity Performance Bilaterals (III.13.5.3)."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from portal.accounts.models import User
from portal.dates import Month, show_time
from portal.errors import Refusal
from portal.market.models import Resource
from portal.numbers import ZERO, Fraction
from portal.vocabulary import Edition
from portal.workflow.definition import Check
from portal.workflow.questions import given
from settlement.bilaterals.holdings import SOLD, Changes, Holdings
from settlement.bilaterals.kinds.base import RESOURCES, Rules, Standing, between_resources, limit_check
from settlement.bilaterals.models import Bilateral, Side, When
from settlement.bilaterals.terms import Terms
from settlement.inputs.models import ScoreTransfer
from settlement.rules.parameters import INTERVALS_PER_HOUR


def intervals_of(deal: Bilateral) -> dict[datetime, Decimal]:
    return {when: mw for when, mw in deal.quantities().items() if isinstance(when, datetime)}


def unsold_scores(resource: Resource, month: Month, holdings: Holdings) -> dict[datetime, Decimal]:
    """Its own score less what it has sold. A score that it bought cannot be sold on."""
    scores = holdings.score_month(month).scores(resource)
    return {start: score - holdings.sold(resource, start) for start, score in scores.items()}


class PerformanceRules(Rules):
    needs = RESOURCES | {"month", "schedule"}
    takes = frozenset[str]()
    when_heading, held_heading = "Interval (ET)", "Score"
    money_note = "The change in the performance payment, before any stop-loss. Any price is settled between you."

    def draft(self, terms: Terms, actor: User, now: datetime) -> Bilateral:
        deal = between_resources(terms, actor, [given(terms.month)])
        if deal.period.rules != Edition.RULES_2018:
            instead = f"{deal.period} is under the 2009 rules, which have supplemental availability instead of scores."
            raise Refusal({"kind": instead})
        return deal

    def is_in_term(self, deal: Bilateral, when: When) -> bool:
        return isinstance(when, datetime) and deal.first_month.start <= when < deal.first_month.end

    def standings(self, deal: Bilateral, side: Side, holdings: Holdings) -> list[Standing]:
        resource, month = deal.resource(side), deal.first_month
        if holdings.score_month(month).lead_of(resource) != deal.party(side).pk:
            return []  # the score is the earlier lead's, and a shared check says so
        unsold = unsold_scores(resource, month, holdings)
        per_mw = side.value * holdings.score_month(month).rate / INTERVALS_PER_HOUR
        return [
            Standing(
                start,
                mw,
                unsold[start] + holdings.bought(resource, start) if start in unsold else None,
                max(unsold.get(start, ZERO), ZERO) if side is Side.TRANSFERRING else None,
                Fraction(mw) * per_mw,
            )
            for start, mw in intervals_of(deal).items()
        ]

    def shared_checks(self, deal: Bilateral, holdings: Holdings) -> Iterator[Check]:
        yield from super().shared_checks(deal, holdings)
        scored = holdings.score_month(deal.first_month)
        for side in (side for side in Side if scored.lead_of(deal.resource(side)) != deal.party(side).pk):
            yield Check(False, f"Another company led {deal.name_of(side)} in that month, and has its score", "III.13.7")
        zones = {deal.resource(side).zone.name for side in Side}
        apart = [s for s in intervals_of(deal) if s not in scored.conditions or not scored.conditions[s].join(zones)]
        yield Check.of(
            not apart,
            "The two resources were under the same Capacity Scarcity Condition in each interval",
            f"The two resources were not under one Capacity Scarcity Condition at {_listed(apart)}",
            "III.13.5.3.1",
        )

    def side_checks(self, deal: Bilateral, side: Side, holdings: Holdings, now: datetime) -> Iterator[Check]:
        resource, standings = deal.resource(side), self.standings(deal, side, holdings)
        if side is Side.TRANSFERRING:
            yield from limit_check(standings, f"of positive score that {resource.name} has unsold", "III.13.5.3.1")
        elif unscored := [start for start, row in zip(intervals_of(deal), standings, strict=False) if row.held is None]:
            yield Check(False, f"{resource.name} has no score to add to at {_listed(unscored)}", "III.13.5.3.1")

    def changes(self, deal: Bilateral) -> Changes:
        return {(SOLD, deal.transferring_id, start): mw for start, mw in intervals_of(deal).items()}

    def book(self, deal: Bilateral, now: datetime) -> None:
        """III.13.5.3.3"""
        seller, buyer = (deal.resource(side).code for side in Side)
        is_late = bool(deal.resettled_months)
        terms = {"from_resource": seller, "to_resource": buyer, "resettlement": is_late, "reference": str(deal)}
        ScoreTransfer.objects.bulk_create(
            ScoreTransfer(interval_start=start, mw=mw, cause=deal, **terms) for start, mw in intervals_of(deal).items()
        )


def _listed(starts: list[datetime]) -> str:
    return "".join(map(show_time, starts[:1])) + (f" and {len(starts) - 1} more" if starts[1:] else "")
