"""The part of a market that applies in one Obligation Month."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from portal.dates import Month
from portal.numbers import Fraction
from portal.vocabulary import Edition, ResourceType, Source, ZoneKind
from settlement.rules.errors import CannotSettle
from settlement.rules.market import LeadChange, Market, Obligation
from settlement.rules.money import ZERO, total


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
        # Sorted, so that the order of rows changes neither an amount nor its explanation.
        self.zones = dict(sorted((zone.zone, zone) for zone in market.zones if zone.period == period.period))
        self.resources = dict(sorted((row.resource, row) for row in market.resources if row.period == period.period))
        for name, lead in leads_at_start(market.lead_changes, month).items():
            self.resources[name] = replace(self.resources[name], participant=lead)
        self.waits = {row.resource: row for row in market.transmission_waits if row.covers(month)}
        awards = {(row.resource, row.price): row for row in market.multi_year_awards if row.period == period.period}
        if not self.zones:
            raise CannotSettle(f"Period {period.period} has no rows in zones.")
        self.rest_of_pool = next(zone for zone in self.zones.values() if zone.kind == ZoneKind.REST_OF_POOL)

        self.obligations: dict[str, list[Obligation]] = defaultdict(list)
        in_month = (row for row in market.obligations if row.covers(month))
        for row in sorted(in_month, key=lambda row: (row.resource, row.source, row.reference or "", row.mw, row.price)):
            award = awards.get((row.resource, row.price)) if row.source == Source.FCA else None
            indexed = replace(row, price=award.indexed_price, indexed_from=award) if award else row
            self.obligations[row.resource].append(indexed)
        self._cso = {resource: total(row.mw for row in rows) for resource, rows in self.obligations.items()}
        self._prorate_emergency_generation()

    @property
    def is_2009(self) -> bool:
        return self.period.rules == Edition.RULES_2009

    def emergency_rows(self) -> list[Obligation]:
        """What emergency generation cleared in the Forward Capacity Auction."""
        names = (name for name in self.obligations if self.resources[name].type == ResourceType.EMERGENCY_GENERATION)
        return [row for name in names for row in self.obligations[name] if row.source == Source.FCA]

    def _prorate_emergency_generation(self) -> None:
        """III.13.7.2.5.2 of the 2009 rules. In a period with no limit, the rows' prices already allow for it."""
        limit, rows = self.period.emergency_limit_mw, self.emergency_rows()
        if not self.is_2009 or limit is None or (cleared := total(row.mw for row in rows)) <= limit:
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
        return max(self.cso(resource), ZERO)

    def paid_mw(self, row: Obligation) -> Fraction:
        """While it waits for transmission, obligation above the audited amount is not paid (III.13.7.1.1(a))."""
        wait = self.waits.get(row.resource)
        if row.source != Source.FCA or wait is None:
            return row.mw
        if wait.audited_mw is None:
            return ZERO if self.is_2009 else row.mw
        cleared = total(each.mw for each in self.obligations[row.resource] if each.source == Source.FCA)
        unpaid = min(max(self.cso(row.resource) - wait.audited_mw, ZERO), cleared)
        return row.mw * (1 - unpaid / cleared) if cleared > 0 else row.mw

    def self_supply(self, resource: str) -> list[Obligation]:
        return [row for row in self.obligations.get(resource, ()) if row.source == Source.SELF_SUPPLY]

    def cso_by_zone(self) -> dict[str, Fraction]:
        by_zone = dict.fromkeys(self.zones, ZERO)
        for resource, cso in self._cso.items():
            by_zone[self.resources[resource].zone] += cso
        return by_zone
