"""The part of the programme that applies in one month."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from itertools import groupby

import polars as pl

from portal.dates import EASTERN, Month, eastern_date, show_day
from portal.numbers import Fraction
from portal.vocabulary import LoadZone, Programme, label
from settlement.rules.book import Account
from settlement.rules.errors import CannotSettle
from settlement.rules.items import Item
from settlement.rules.money import ZERO, total
from settlement.rules.parameters import INTERVALS_PER_HOUR
from settlement.rules.response.dispatches import Schedule
from settlement.rules.response.rows import Asset, ResponseMarket, Terms

# The zone of a line that belongs to no Load Zone.
SYSTEM = "System-wide"


def account_of(asset: Asset, item: Item) -> Account:
    return Account(asset.participant, asset.asset, zone_name(asset.load_zone), item)


def zone_name(zone: LoadZone) -> str:
    """Some Capacity Zones have a Load Zone's name."""
    return f"{label(zone)} Load Zone"


class ResponseMonth:
    def __init__(self, market: ResponseMarket, month: Month, terms: Terms) -> None:
        self.market, self.month, self.terms, self.schedule = market, month, terms, Schedule(market)
        ended = (
            replace(row, last_day=min(row.last_day or date.max, terms.last_day or date.max)) for row in market.assets
        )
        self.assets = sorted((asset for asset in ended if asset.touches(month)), key=lambda asset: asset.asset)
        self._measured: dict[str, dict[datetime, Fraction]] = defaultdict(dict)
        rows = market.reductions.filter(pl.col("interval_start") < month.end).select(
            "asset", "interval_start", "reduction_mw"
        )
        for asset, start, mw in rows.iter_rows():
            self._measured[asset][start] = Fraction(mw)
        # The intervals that were asked for and not measured, by asset.
        self.missing: dict[str, set[datetime]] = defaultdict(set)
        self.unpriced: dict[tuple[str, LoadZone], set[datetime]] = defaultdict(set)

    def holds(self, moment: datetime) -> bool:
        return self.month.start <= moment < self.month.end

    def reduced_mwh(self, asset: Asset, starts: Iterable[datetime]) -> Fraction:
        """Over these intervals, and at least zero."""
        unpaid, measured = self.schedule.unpaid_days(asset), self._measured[asset.asset]
        paid = [start for start in starts if not (unpaid and eastern_date(start) in unpaid)]
        if asset.programme == Programme.PROFILED:  # III.E.5.1
            return asset.mw * (asset.response_percent or 0) / 100 * len(paid) / INTERVALS_PER_HOUR
        self.missing[asset.asset].update(start for start in paid if start not in measured)
        return max(total(measured.get(start, ZERO) for start in paid) / INTERVALS_PER_HOUR, ZERO)

    def real_time_price(self, asset: Asset, hour: datetime) -> Fraction:
        """Zero for one that is missing, so that `require_prices` can name them all."""
        prices = self.schedule.prices.get((asset.load_zone, hour))
        if prices is None or prices.real_time is None:
            self.unpriced["real_time", asset.load_zone].add(hour)
        return (prices and prices.real_time) or ZERO

    def require_prices(self) -> None:
        if self.unpriced:
            gaps = (
                f"no {column} price in {zone} for {_hours(hours)}"
                for (column, zone), hours in sorted(self.unpriced.items())
            )
            raise CannotSettle(f"zonal_prices has {'; and '.join(gaps)}.")

    def beyond_belief(self) -> list[str]:
        """The assets that reduced by more than twice what they enrolled."""
        own = ((asset, self._measured[asset.asset].items()) for asset in self.assets)
        return [
            asset.asset for asset, rows in own if any(mw > 2 * asset.mw and self.holds(start) for start, mw in rows)
        ]


def _hours(starts: Iterable[datetime]) -> str:
    by_day = groupby(sorted(starts), eastern_date)
    return ", ".join(
        f"{show_day(day)} ({' '.join(f'{hour.astimezone(EASTERN):%H:%M}' for hour in hours)})" for day, hours in by_day
    )
