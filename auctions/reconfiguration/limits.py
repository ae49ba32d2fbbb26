"""How much each resource may offer or bid now, and what it has failed to cover (III.13.4.2)."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet

from auctions.clearing.auction import Side
from auctions.reconfiguration.models import Capacity, Reconfiguration
from portal.dates import Month, eastern_date
from portal.market.calendar import BusinessCalendar
from portal.market.models import ObligationEntry, Outage
from portal.numbers import NO_MW, to_mw
from portal.workflow.questions import given
from qualification.entries.thresholds import large_decrease
from qualification.monitoring.models import Commitment
from qualification.monitoring.obligations import awards_of, awards_through, bar_among, is_unbuilt_on, to_cover
from qualification.schedules.market_data import market_data

DAYS_FOR_A_PLAN = 10


class Limit(NamedTuple):
    mw: Decimal
    # Reads on from the MW: "that is unobligated in June 2027".
    why: str
    section: str


class Limits:
    """Reads the ledger once: for the resources that it will be asked about, or else for all."""

    def __init__(self, auction: Reconfiguration, among: Iterable[Capacity] | None = None) -> None:
        self.auction, self.months = auction, auction.months
        self._resources = None if among is None else [capacity.resource for capacity in among]

    def ledger(self) -> QuerySet[ObligationEntry]:
        """As it was before the auction's own results."""
        entries: QuerySet[ObligationEntry] = ObligationEntry.objects.in_period(self.auction.period_id)
        is_approved = self.auction.state == self.auction.State.APPROVED
        return entries.filter(recorded_at__lt=self.auction.approved_at) if is_approved else entries

    @cached_property
    def obligations(self) -> dict[int, dict[Month, Decimal]]:
        entries = self.ledger() if self._resources is None else self.ledger().filter(resource__in=self._resources)
        held: dict[int, dict[Month, Decimal]] = defaultdict(lambda: dict.fromkeys(self.months, NO_MW))
        for resource, first, last, mw in entries.values_list("resource", "first_month", "last_month", "mw"):
            for month in (month for month in self.months if first <= month <= last):
                held[resource][month] += mw
        return held

    @cached_property
    def _exported(self) -> Mapping[tuple[str, Month], Decimal]:
        return market_data().exported_mw(self.auction.period)

    @cached_property
    def _poor_performers(self) -> Collection[str]:
        return market_data().poor_performers()

    @cached_property
    def _awards(self) -> dict[str, list[Commitment]]:
        period, codes = self.auction.period_id, [resource.code for resource in self._resources or ()]
        awards = defaultdict(list)
        for award in awards_through(period) if self._resources is None else awards_of(codes, period):
            awards[award.entry.code].append(award)
        return awards

    @cached_property
    def _on_outage(self) -> set[int]:
        outages = Outage.objects.none() if self.auction.is_annual else Outage.objects.during(self.months[0])
        return set(outages.values_list("resource", flat=True))

    def of(self, capacity: Capacity, side: str) -> Limit:
        return self._supply(capacity) if side == Side.SUPPLY else self._demand(capacity)

    def _demand(self, capacity: Capacity) -> Limit:
        held = self.obligations[capacity.resource_id]
        month = min(held, key=held.__getitem__)
        return Limit(max(held[month], NO_MW), f"that it is obligated to in {month.name}", "III.13.4.2.2(b)")

    def _supply(self, capacity: Capacity) -> Limit:
        resource, held, auction = capacity.resource, self.obligations[capacity.resource_id], self.auction
        has_award = resource.code in self._awards
        if barred := bar_among(resource, self._awards.get(resource.code, ()), self._poor_performers):
            return Limit(NO_MW, f"that it may offer: {barred.text}", barred.section)
        section = "III.13.4.2.1.1" if auction.is_annual else "III.13.4.2.1.4"
        if resource.pk in self._on_outage:
            return Limit(NO_MW, "that it may offer, as it has an approved outage", section)
        if has_award and not auction.is_annual and is_unbuilt_on(resource, eastern_date(auction.closes_at)):
            return Limit(max(-held[auction.month], NO_MW), "that it may offer before Commercial Operation", section)
        exported = {month: self._exported.get((resource.code, month), NO_MW) for month in held}
        room = {month: capacity.mw_in(month) - mw - exported[month] for month, mw in held.items()}
        month = min(room, key=room.__getitem__)
        free = "neither obligated nor exported" if exported[month] else "unobligated"
        return Limit(max(room[month], NO_MW), f"that is {free} in {month.name}", section)

    def decrease(self, capacity: Capacity) -> Decimal:
        """A significant one, of a resource that is in operation (III.13.4.2.1.3)."""
        resource, held = capacity.resource, self.obligations[capacity.resource_id]
        month = max(held, key=lambda month: held[month] - capacity.mw_in(month))
        short = held[month] - capacity.mw_in(month)
        if self.auction.kind != Reconfiguration.Kind.THIRD or short <= max(large_decrease(held[month]), NO_MW):
            return NO_MW
        is_unbuilt = resource.code in self._awards and is_unbuilt_on(resource, eastern_date(self.auction.closes_at))
        return NO_MW if is_unbuilt else to_mw(short)

    def shortfall(self, capacity: Capacity) -> Limit:
        """What the ISO bids for the resource in the third annual auction, unless it is covered by the deadline."""
        decrease = NO_MW if capacity.plan_state == Capacity.Plan.ACCEPTED else self.decrease(capacity)
        uncovered: dict[Month, Decimal] = defaultdict(Decimal)
        is_third = self.auction.kind == Reconfiguration.Kind.THIRD
        for award in self._awards.get(capacity.resource.code, ()) if is_third else ():
            for month, mw in to_cover(award, eastern_date(self.auction.closes_at)).items():
                uncovered[month] += mw
        late = max((uncovered[month] for month in self.months), default=NO_MW)
        if late > decrease:
            return Limit(late, "that will not be in operation in time", "III.13.3.4(b)")
        return Limit(decrease, "by which its capacity has fallen below its obligation", "III.13.4.2.1.3(b)")


def plan_deadline(auction: Reconfiguration) -> datetime:
    return BusinessCalendar().deadline_after(given(auction.notified_at), business_days=DAYS_FOR_A_PLAN)
