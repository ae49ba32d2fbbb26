"""How much each resource may offer or bid now, and what it has failed to cover (III.13.4.2)."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from functools import cache, cached_property
from typing import NamedTuple

from django.db.models import QuerySet

from auctions.clearing.auction import Side
from auctions.reconfiguration.facts import Facts
from auctions.reconfiguration.models import Capacity, Reconfiguration
from portal.dates import Month, eastern_date
from portal.market.calendar import BusinessCalendar
from portal.market.models import ObligationEntry, Resource
from portal.numbers import NO_MW, to_mw
from portal.workflow.questions import given
from qualification.entries.thresholds import large_decrease
from qualification.monitoring.obligations import awards_so_far, bar_among, is_unbuilt_among

DAYS_FOR_A_PLAN = 10


class Limit(NamedTuple):
    mw: Decimal
    # Reads on from the MW: "that is unobligated in June 2027".
    why: str
    section: str


class Limits:
    def __init__(
        self, auction: Reconfiguration, among: Iterable[Capacity] | None = None, *, facts: Facts | None = None
    ) -> None:
        """For the resources that it will be asked about, or else for all. Several auctions may share their `facts`."""
        self.auction, self.months = auction, auction.months
        self._facts = facts or Facts(auction.period if among is None else among)
        # Both `ledger` and `_obligations` leave out what was recorded from then on.
        self._approved_at = auction.approved_at if auction.state == auction.State.APPROVED else None
        self._held = cache(self._obligations)

    def ledger(self) -> QuerySet[ObligationEntry]:
        """As it was before the auction's own results."""
        entries: QuerySet[ObligationEntry] = ObligationEntry.objects.in_period(self.auction.period_id)
        return entries.filter(recorded_at__lt=self._approved_at) if self._approved_at else entries

    def _obligations(self, resource: int) -> dict[Month, Decimal]:
        held = dict.fromkeys(self.months, NO_MW)
        for first, last, mw, recorded_at in self._facts.entries[resource]:
            if self._approved_at is None or recorded_at < self._approved_at:
                for month in (month for month in self.months if first <= month <= last):
                    held[month] += mw
        return held

    def _is_unbuilt(self, resource: Resource) -> bool:
        awards, day = self._facts.awards[resource.code], eastern_date(self.auction.closes_at)
        return bool(awards_so_far(resource, awards)) and is_unbuilt_among(resource, awards, day)

    def of(self, capacity: Capacity, side: str) -> Limit:
        return self._supply(capacity) if side == Side.SUPPLY else self._demand(capacity)

    def _demand(self, capacity: Capacity) -> Limit:
        held = self._held(capacity.resource_id)
        month = min(held, key=held.__getitem__)
        return Limit(max(held[month], NO_MW), f"that it is obligated to in {month.name}", "III.13.4.2.2(b)")

    def _supply(self, capacity: Capacity) -> Limit:
        resource, held, auction = capacity.resource, self._held(capacity.resource_id), self.auction
        if barred := bar_among(resource, self._facts.awards[resource.code], self._facts.poor_performers):
            return Limit(NO_MW, f"that it may offer: {barred.text}", barred.section)
        section = "III.13.4.2.1.1" if auction.is_annual else "III.13.4.2.1.4"
        if not auction.is_annual and self._facts.has_outage(resource.pk, auction.month):
            return Limit(NO_MW, "that it may offer, as it has an approved outage", section)
        if not auction.is_annual and self._is_unbuilt(resource):
            return Limit(max(-held[auction.month], NO_MW), "that it may offer before Commercial Operation", section)
        exports = self._facts.exported(auction.period)
        exported = {month: exports.get((resource.code, month), NO_MW) for month in held}
        room = {month: capacity.mw_in(month) - mw - exported[month] for month, mw in held.items()}
        month = min(room, key=room.__getitem__)
        free = "neither obligated nor exported" if exported[month] else "unobligated"
        return Limit(max(room[month], NO_MW), f"that is {free} in {month.name}", section)

    def decrease(self, capacity: Capacity) -> Decimal:
        """A significant one, of a resource that is in operation (III.13.4.2.1.3)."""
        resource, held = capacity.resource, self._held(capacity.resource_id)
        month = max(held, key=lambda month: held[month] - capacity.mw_in(month))
        short = held[month] - capacity.mw_in(month)
        if self.auction.kind != Reconfiguration.Kind.THIRD or short <= max(large_decrease(held[month]), NO_MW):
            return NO_MW
        return NO_MW if self._is_unbuilt(resource) else to_mw(short)

    def shortfall(self, capacity: Capacity) -> Limit:
        """What the ISO bids for the resource in the third annual auction, unless it is covered by the deadline."""
        decrease = NO_MW if capacity.plan_state == Capacity.Plan.ACCEPTED else self.decrease(capacity)
        uncovered: dict[Month, Decimal] = defaultdict(Decimal)
        is_third = self.auction.kind == Reconfiguration.Kind.THIRD
        awards = self._facts.awards[capacity.resource.code] if is_third else []
        for award in awards_so_far(capacity.resource, awards):
            for month, mw in self._facts.covers(eastern_date(self.auction.closes_at)).get(award, {}).items():
                uncovered[month] += mw
        late = max((uncovered[month] for month in self.months), default=NO_MW)
        if late > decrease:
            return Limit(late, "that will not be in operation in time", "III.13.3.4(b)")
        return Limit(decrease, "by which its capacity has fallen below its obligation", "III.13.4.2.1.3(b)")

    @cached_property
    def plan_deadline(self) -> datetime:
        return BusinessCalendar().deadline_after(given(self.auction.notified_at), business_days=DAYS_FOR_A_PLAN)
