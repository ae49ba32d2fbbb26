"""The part of a market that applies in one Obligation Month."""

from collections import defaultdict
from fractions import Fraction

from portal.dates import Month
from portal.vocabulary import Source, ZoneKind
from settlement.rules.errors import CannotSettle
from settlement.rules.market import Market, Obligation
from settlement.rules.money import ZERO, total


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
        if not self.zones:
            raise CannotSettle(f"Period {period.period} has no rows in zones.")
        self.rest_of_pool = next(zone for zone in self.zones.values() if zone.kind == ZoneKind.REST_OF_POOL)

        self.obligations: dict[str, list[Obligation]] = defaultdict(list)
        in_month = (row for row in market.obligations if row.covers(month))
        for row in sorted(in_month, key=lambda row: (row.resource, row.source, row.reference or "", row.mw, row.price)):
            self.obligations[row.resource].append(row)
        self._cso = {resource: total(row.mw for row in rows) for resource, rows in self.obligations.items()}

    def cso(self, resource: str) -> Fraction:
        """The Capacity Supply Obligation: the sum of the resource's obligation rows. It may be negative."""
        return self._cso.get(resource, ZERO)

    def positive_cso(self, resource: str) -> Fraction:
        return max(self.cso(resource), ZERO)

    def self_supply(self, resource: str) -> list[Obligation]:
        return [row for row in self.obligations.get(resource, ()) if row.source == Source.SELF_SUPPLY]

    def cso_by_zone(self) -> dict[str, Fraction]:
        by_zone = dict.fromkeys(self.zones, ZERO)
        for resource, cso in self._cso.items():
            by_zone[self.resources[resource].zone] += cso
        return by_zone
