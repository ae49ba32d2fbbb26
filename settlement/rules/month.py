"""The part of a market that applies in one Obligation Month."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import chain

from portal.dates import Month
from portal.numbers import Fraction
from portal.vocabulary import Edition, ResourceType, Source, ZoneKind
from settlement.rules.errors import CannotSettle
from settlement.rules.market import LeadChange, Market, Obligation
from settlement.rules.money import ZERO, at_least_zero, total


def leads_at_start(changes: Iterable[LeadChange], month: Month) -> dict[str, str]:
    """For each resource that changes lead in the period, who leads it as the month starts (III.13.7)."""
    leads: dict[str, str] = {}
    for change in sorted(
        (row for row in changes if Month.of(row.date).period == month.period), key=lambda row: row.date
    ):
        leads.setdefault(change.resource, change.from_participant)
        if change.date <= month.first_day:
            leads[change.resource] = change.to_participant
    return leads


class ObligationMonth:
    def __init__(self, market: Market, month: Month) -> None:
        period = market.period_of(month)
        if period is None:
            raise CannotSettle(f"{month} is in period {month.period}, which is not in periods.")
        self.market = market
        self.month = month
        self.period = period
        self.is_2009 = period.rules == Edition.RULES_2009
        self.zones = dict(sorted((zone.zone, zone) for zone in market.zones if zone.period == period.period))
        self.resources = {row.resource: row for row in market.resources_in_order if row.period == period.period}
        for name, lead in leads_at_start(market.lead_changes, month).items():
            self.resources[name] = replace(self.resources[name], participant=lead)
        self.waits = {row.resource: row for row in market.transmission_waits if row.covers(month)}
        if not self.zones:
            raise CannotSettle(f"Period {period.period} has no rows in zones.")
        self.rest_of_pool = next(zone for zone in self.zones.values() if zone.kind == ZoneKind.REST_OF_POOL)

        self.obligations: dict[str, list[Obligation]] = {}
        self._cso: dict[str, Fraction] = {}
        for row in market.obligations_in_order:
            if not row.covers(month):
                continue
            if row.resource in self._cso:
                self.obligations[row.resource].append(row)
                self._cso[row.resource] += row.mw
            else:
                self.obligations[row.resource], self._cso[row.resource] = [row], row.mw
        self._index_prices()
        self._prorate_emergency_generation()

    def _index_prices(self) -> None:
        for award in (row for row in self.market.multi_year_awards if row.period == self.period.period):
            rows = self.obligations.get(award.resource, [])
            for place, row in enumerate(rows):
                if row.source == Source.FCA and row.price == award.price and not row.indexed_from:
                    rows[place] = replace(row, price=award.indexed_price, indexed_from=award)

    def emergency_rows(self) -> list[Obligation]:
        """What emergency generation cleared in the Forward Capacity Auction."""
        names = (name for name in self.obligations if self.resources[name].type == ResourceType.EMERGENCY_GENERATION)
        return [row for name in names for row in self.obligations[name] if row.source == Source.FCA]

    def _prorate_emergency_generation(self) -> None:
        """III.13.7.2.5.2 of the 2009 rules. In a period with no limit, the rows' prices already allow for it."""
        if not self.is_2009 or (limit := self.period.emergency_limit_mw) is None:
            return
        rows = self.emergency_rows()
        if (cleared := total(row.mw for row in rows)) <= limit:
            return
        for row in rows:
            own = self.obligations[row.resource]
            own[own.index(row)] = replace(row, price=row.price * limit / cleared, prorated_from=row.price)

    def reserve_margin_factor(self, resource: str) -> Fraction:
        """An election in the first two auctions keeps its own (III.13.7.1.5.1.1 of the 2009 rules)."""
        awards = (row.indexed_from for row in self.obligations.get(resource, ()) if row.indexed_from)
        kept = (award.reserve_margin_factor for award in awards if award.reserve_margin_factor)
        return max(kept, default=self.period.reserve_margin_factor)

    def cso(self, resource: str) -> Fraction:
        """The Capacity Supply Obligation: the sum of the resource's obligation rows. It may be negative."""
        return self._cso.get(resource, ZERO)

    def positive_cso(self, resource: str) -> Fraction:
        return at_least_zero(self._cso.get(resource, ZERO))

    def paid_mw(self, row: Obligation) -> Fraction:
        """While it waits for transmission, obligation above the audited amount is not paid (III.13.7.1.1(a))."""
        wait = self.waits.get(row.resource)
        if wait is None or row.source != Source.FCA:
            return row.mw
        if wait.audited_mw is None:
            return ZERO if self.is_2009 else row.mw
        cleared = total(each.mw for each in self.obligations[row.resource] if each.source == Source.FCA)
        unpaid = min(max(self.cso(row.resource) - wait.audited_mw, ZERO), cleared)
        return row.mw * (1 - unpaid / cleared) if cleared > 0 else row.mw

    @cached_property
    def self_supply(self) -> dict[str, list[Obligation]]:
        """The rows of each resource that has any."""
        found, self_supply = defaultdict(list), Source.SELF_SUPPLY
        for row in chain.from_iterable(self.obligations.values()):
            if row.source == self_supply:
                found[row.resource].append(row)
        return dict(found)

    def self_supplied_mw(self, resource: str) -> Fraction:
        rows = self.self_supply.get(resource)
        return total(row.mw for row in rows) if rows else ZERO

    def cso_by_zone(self) -> dict[str, Fraction]:
        by_zone = dict.fromkeys(self.zones, ZERO)
        for resource, cso in self._cso.items():
            by_zone[self.resources[resource].zone] += cso
        return by_zone
