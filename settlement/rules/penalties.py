"""Availability penalties, their caps, and the credits that they fund (III.13.7.2.7.1.2 to .4 of the 2009 rules)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from portal.dates import Month, show_day, show_time
from portal.numbers import KW_PER_MW, Fraction
from settlement.rules import parameters as p
from settlement.rules.availability import Availability, EventScore
from settlement.rules.book import Account, Book, Term, Unit
from settlement.rules.items import Item
from settlement.rules.market import ForcedOutage, Resource
from settlement.rules.money import ZERO, positive, share, total
from settlement.rules.month import ObligationMonth
from settlement.rules.shortages import MINUTE, ShortageEvent


@dataclass
class PenaltiesToDate:
    """What each resource carries from month to month within a period."""

    rent: dict[str, Fraction] = field(default_factory=lambda: defaultdict(Fraction))
    penalties: dict[str, Fraction] = field(default_factory=lambda: defaultdict(Fraction))
    by_outage: dict[ForcedOutage, Fraction] = field(default_factory=lambda: defaultdict(Fraction))


def settle_availability(month: ObligationMonth, to_date: PenaltiesToDate, book: Book) -> None:
    """Call it after the month's Peak Energy Rent is booked, which the period's cap counts."""
    for name in month.obligations:
        to_date.rent[name] -= book.rounded(Account.of(month.resources[name], Item.PEAK_ENERGY_RENT))
    availability = Availability(month)
    availability.warn_of_gaps(book)
    pools: dict[str, Fraction] = defaultdict(Fraction)
    for resource in availability.scored():
        scores = [score for score in availability.scores(resource) if score.score < 1]
        if scores and resource.resource not in month.waits:
            pools[resource.zone] += _Penalty(month, resource, scores, to_date).charge(book)
    _credit(month, positive(pools), availability.credit_weights(), book)


def _annualized_payment(month: ObligationMonth, resource: Resource, cso: Fraction) -> Fraction:
    return month.zones[resource.zone].clearing_price * cso * KW_PER_MW * p.MONTHS_AT_CLEARING_PRICE


class _Penalty:
    """One resource's month. Each cap cuts the events under it in proportion, so the next sees what is left of each."""

    def __init__(
        self, month: ObligationMonth, resource: Resource, scores: Sequence[EventScore], to_date: PenaltiesToDate
    ) -> None:
        self.month, self.resource, self.scores, self.to_date = month, resource, scores, to_date
        self.annualized = _annualized_payment(month, resource, month.cso(resource.resource))
        self.by_event = {each.event: self.annualized * each.event.penalty_factor * (1 - each.score) for each in scores}
        self.inputs = [
            Term("Capacity Supply Obligation", month.cso(resource.resource), Unit.MW),
            Term("Clearing price", month.zones[resource.zone].clearing_price, Unit.CAPACITY_PRICE),
            Term("Annualized payment: obligation × 1,000 × clearing price × 12", self.annualized, Unit.DOLLARS),
        ]
        for each in scores:
            self.inputs += [
                Term(f"{each.event}: minutes", each.event.minutes),
                Term(f"{each.event}: penalty factor", each.event.penalty_factor),
                Term(f"{each.event}: availability score", each.score),
                Term(f"{each.event}: penalty before the caps", self.by_event[each.event], Unit.DOLLARS),
            ]

    def charge(self, book: Book) -> Fraction:
        name, account = self.resource.resource, Account.of(self.resource, Item.AVAILABILITY_PENALTY)
        text, values = self._cap_days()
        outages = dict(self._outages_over_two_months(book))
        for outage, events in outages.items():
            if relief := self._cap_outage(outage, events):
                text, values = f"{text} − {{}}", [*values, relief]
        rent, earlier = self.to_date.rent[name], self.to_date.penalties[name]
        month_cap, period_cap = self.annualized * p.MONTH_CAP, max(self.annualized - rent - earlier, ZERO)
        self.inputs.append(Term("Cap for the month: 2.5 × annualized payment ÷ 12", month_cap, Unit.DOLLARS))
        self._cap(list(self.by_event), month_cap, "the month's cap")
        self.inputs += [
            Term("Peak Energy Rent in the period so far", rent, Unit.DOLLARS),
            Term("Penalties in the period's earlier months", earlier, Unit.DOLLARS),
            Term("Cap for the period: annualized payment less those two", period_cap, Unit.DOLLARS),
        ]
        self._cap(list(self.by_event), period_cap, "the period's cap")

        book.add(account, -total(self.by_event.values()), *self.inputs)
        book.show(account, f"−min({text}; {{}}; {{}})", *values, month_cap, period_cap)
        self.to_date.penalties[name] -= book.rounded(account)
        for outage, events in outages.items():
            self.to_date.by_outage[outage] += total(self.by_event[event] for event in events)
        return -book.rounded(account)

    def _cap(self, events: Sequence[ShortageEvent], cap: Fraction, named: str) -> Fraction:
        """Returns what the cap took off."""
        owed = total(self.by_event[event] for event in events)
        if owed <= cap:
            return ZERO
        for event in events:
            self.by_event[event] *= cap / owed
        self.inputs.append(Term(f"Taken off by {named}", owed - cap, Unit.DOLLARS))
        return owed - cap

    def _cap_days(self) -> tuple[str, list[Fraction]]:
        """Also gives the arithmetic so far, for `Book.show`."""
        cap, texts, values = self.annualized * p.DAY_CAP, [], []
        self.inputs.append(Term("Cap for a day: 10% of the annualized payment", cap, Unit.DOLLARS))
        for day in dict.fromkeys(event.day for event in self.by_event):
            scores = [each for each in self.scores if each.event.day == day]
            text = " + ".join(["{} × {} × (1 − {})"] * len(scores))
            values += [value for each in scores for value in (self.annualized, each.event.penalty_factor, each.score)]
            if self._cap([each.event for each in scores], cap, f"the cap for {show_day(day)}"):
                text, values = f"min({text}; {{}})", [*values, cap]
            texts.append(text)
        return " + ".join(texts), values

    def _outages_over_two_months(self, book: Book) -> Iterator[tuple[ForcedOutage, list[ShortageEvent]]]:
        """The short ones, each with the month's events that it overlaps."""
        own = (row for row in self.month.market.forced_outages if row.resource == self.resource.resource)
        for outage in sorted(own, key=lambda row: row.start):
            first, second = _months_of(outage)
            events = [event for event in self.by_event if event.overlaps(outage.start, outage.end)]
            if first == second or outage.end - outage.start > p.LONGEST_CAPPED_OUTAGE or not events:
                continue
            if first.period == second.period:
                yield outage, events
            else:
                book.warn(
                    f"The outage of resource {outage.resource} runs into another period, so each is capped alone."
                )

    def _cap_outage(self, outage: ForcedOutage, events: Sequence[ShortageEvent]) -> Fraction:
        rows = [row for row in self.month.market.obligations if row.resource == outage.resource]
        both = total(max(total(row.mw for row in rows if row.covers(month)), ZERO) for month in _months_of(outage))
        cap = _annualized_payment(self.month, self.resource, both / 2) * p.MONTH_CAP
        charged, named = self.to_date.by_outage[outage], f"the outage from {show_time(outage.start)}"
        self.inputs += [
            Term(f"Cap for {named}: 2.5 × the two months' average annualized payment ÷ 12", cap, Unit.DOLLARS),
            Term(f"Charged last month for {named}", charged, Unit.DOLLARS),
        ]
        return self._cap(events, max(cap - charged, ZERO), f"the cap for {named}")


def _months_of(outage: ForcedOutage) -> tuple[Month, Month]:
    return Month.of(outage.start), Month.of(outage.end - MINUTE)


def _credit(month: ObligationMonth, pools: Mapping[str, Fraction], weights: Mapping[str, Fraction], book: Book) -> None:
    for zone, pool in sorted(pools.items()):
        in_zone = positive({name: weight for name, weight in weights.items() if month.resources[name].zone == zone})
        if not in_zone:
            book.leave_unplaced(pool, f"Nobody in {zone} was available to receive its availability penalties")
        all_weights = total(in_zone.values())
        for name, amount in share(pool, in_zone).items():
            account = Account.of(month.resources[name], Item.AVAILABILITY_CREDIT)
            book.add(
                account,
                amount,
                Term(f"Availability penalties in {zone}", pool, Unit.DOLLARS),
                Term("Your weight: available MW × minutes, over the month's events", in_zone[name]),
                Term("All weights in the zone", all_weights),
            )
            book.show(account, "{} × {} ÷ {}", pool, in_zone[name], all_weights)
