"""The part of the programme that applies in one month."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction

import polars as pl

from portal.dates import Month, eastern_date, show_time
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
        prices = self.schedule.prices.get((asset.load_zone, hour))
        if prices is None or prices.real_time is None:
            raise CannotSettle(f"zonal_prices has no real_time price in {asset.load_zone} for {show_time(hour)}.")
        return prices.real_time
