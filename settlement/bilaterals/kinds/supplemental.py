"""Supplemental availability, which the 2009 rules have in place of scores (III.13.7.1.1.4)."""

from collections.abc import Iterator
from datetime import date, datetime

from portal.accounts.models import User
from portal.dates import Month
from portal.errors import Refusal
from portal.numbers import ZERO
from portal.vocabulary import AVAILABILITY_TYPES, Edition
from portal.workflow.definition import Check
from portal.workflow.questions import given
from settlement.bilaterals.holdings import SUPPLIED, Changes, Holdings
from settlement.bilaterals.kinds.base import RESOURCES, Rules, Standing, between_resources, limit_check
from settlement.bilaterals.models import Bilateral, Side, show_months
from settlement.bilaterals.terms import Terms
from settlement.inputs.models import Supplement

SECTION = "III.13.7.1.1.4"


def _days(deal: Bilateral) -> list[date]:
    return [when for when in deal.quantities() if isinstance(when, date)]


class SupplementalRules(Rules):
    needs = RESOURCES | {"first_day", "last_day"}
    takes = frozenset({"mw"})
    may_await_amount = True
    when_heading, held_heading = "Day", "Capacity to spare"
    money_note = "It moves no money itself. In a Shortage Event, it lowers the acquiring resource's penalty."

    def draft(self, terms: Terms, actor: User, now: datetime) -> Bilateral:
        first, last = given(terms.first_day), given(terms.last_day)
        if last < first or Month.of(last).period != Month.of(first).period:
            raise Refusal({"last_day": "The term must end from its first day to the 31 May that follows."})
        deal = between_resources(terms, actor, [Month.of(first), Month.of(last)], first_day=first, last_day=last)
        if deal.period.rules != Edition.RULES_2009:
            instead = f"{deal.period} is under the 2018 rules, which have performance bilaterals instead."
            raise Refusal({"kind": instead})
        return deal

    def standings(self, deal: Bilateral, side: Side, holdings: Holdings) -> list[Standing]:
        resource, mw = deal.resource(side), deal.mw or ZERO
        if side is Side.ACQUIRING:
            return []
        spare = {
            day: holdings.unobligated(resource, Month.of(day)) - holdings.supplied(resource, day) for day in _days(deal)
        }
        return [Standing(day, mw, free, max(free, ZERO)) for day, free in spare.items()]

    def side_checks(self, deal: Bilateral, side: Side, holdings: Holdings, now: datetime) -> Iterator[Check]:
        resource = deal.resource(side)
        if resource.type not in AVAILABILITY_TYPES:
            yield Check(False, f"{resource.name} is of a type that has no availability score", SECTION)
        elif side is Side.TRANSFERRING:
            yield from limit_check(self.standings(deal, side, holdings), f"unobligated on {resource.name}", SECTION)
        else:
            without = [month for month in deal.months if holdings.obligation(resource, month) <= 0]
            has_none = f"{resource.name} has no obligation to supplement in {show_months(without)}"
            yield Check.of(not without, f"{resource.name} has an obligation throughout", has_none, SECTION)

    def changes(self, deal: Bilateral) -> Changes:
        return {(SUPPLIED, deal.transferring_id, day): given(deal.mw) for day in _days(deal)}

    def book(self, deal: Bilateral, now: datetime) -> None:
        giver, receiver = (deal.resource(side).code for side in Side)
        late = deal.resettled_months
        terms = {"from_resource": giver, "to_resource": receiver, "mw": deal.mw, "reference": str(deal), "cause": deal}
        Supplement.objects.bulk_create(
            Supplement(date=day, resettlement=Month.of(day) in late, **terms) for day in _days(deal)
        )
