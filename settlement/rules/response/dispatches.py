"""When each asset was asked to reduce, and when it was curtailed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from typing import NamedTuple, TypeVar

from portal.dates import Month, eastern_date
from portal.numbers import Fraction
from portal.vocabulary import CurtailmentKind, Programme
from settlement.rules.response.parameters import HOUR, INTERVAL, LONGEST_NOTICE
from settlement.rules.response.rows import Asset, Days, Installation, Offer, ResponseMarket

Row = TypeVar("Row", bound=Days | Offer | Installation)


def by_asset(rows: Iterable[Row]) -> dict[str, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[row.asset].append(row)
    return found


def intervals(start: datetime, end: datetime) -> Iterator[datetime]:
    return (start + INTERVAL * number for number in range((end - start) // INTERVAL))


class Dispatch(NamedTuple):
    issued_at: datetime
    start: datetime
    end: datetime
    # None for an hour that cleared day-ahead.
    programme: Programme | None = None
    is_audit: bool = False


class Schedule:
    def __init__(self, market: ResponseMarket) -> None:
        self._events = market.events
        closed = {
            month for month in {Month.of(row.hour_start) for row in market.offers} if not market.has_day_ahead(month)
        }
        self.offers = by_asset(row for row in market.offers if Month.of(row.hour_start) not in closed)
        self.contracts = by_asset(market.contracts)
        self._curtailments = by_asset(market.curtailments)
        self.prices = {(row.load_zone, row.hour_start): row for row in market.zonal_prices}

    def cleared(self, asset: Asset) -> dict[datetime, tuple[Offer, Fraction]]:
        """By hour, each offer at or below the Day-Ahead Zonal Price, with that price (III.E.2.3)."""
        found = {}
        for offer in sorted(self.offers[asset.asset], key=lambda offer: offer.hour_start):
            prices = self.prices.get((asset.load_zone, offer.hour_start))
            is_enrolled = asset.covers(eastern_date(offer.hour_start))
            if is_enrolled and prices and prices.day_ahead is not None and offer.price <= prices.day_ahead:
                found[offer.hour_start] = offer, prices.day_ahead
        return found

    def dispatches(self, asset: Asset) -> list[Dispatch]:
        """In the order of their instructions. What is voluntary, or known a day ahead, counts from its own start."""
        found = [Dispatch(hour, hour, hour + HOUR) for hour in self.cleared(asset)]
        for event in (event for event in self._events if event.calls(asset, self.contracts[asset.asset])):
            told_at = event.start if event.programme == Programme.PRICE else event.issued_at or event.start
            issued_at = max(told_at, event.start - LONGEST_NOTICE)
            found.append(Dispatch(issued_at, event.start, event.end, event.programme, event.audit))
        return sorted(found, key=lambda dispatch: (*dispatch[:3], dispatch.programme or "", dispatch.is_audit))

    def curtailed_days(self, asset: Asset) -> set[date]:
        return {day for row in self._curtailments[asset.asset] for day in row.days}

    def unpaid_days(self, asset: Asset) -> set[date]:
        """Every curtailed day but the first of a forced curtailment (III.8.3(c))."""
        rows = self._curtailments[asset.asset]
        forced = {day for row in rows if row.kind == CurtailmentKind.FORCED for day in row.days}
        scheduled = {day for row in rows if row.kind == CurtailmentKind.SCHEDULED for day in row.days}
        return scheduled | {day for day in forced if day - timedelta(days=1) in forced}


def dispatched_days(dispatches: Iterable[Dispatch]) -> set[date]:
    return {eastern_date(moment) for each in dispatches for moment in (each.start, each.end - INTERVAL)}
