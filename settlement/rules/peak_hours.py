"""The hours over which a demand resource that is not dispatched is measured (III.13.7.1.5.3 of the 2009 rules)."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

import polars as pl

from portal.dates import Month
from portal.numbers import Fraction, to_mw
from portal.vocabulary import ResourceType
from settlement.rules import parameters as p
from settlement.rules.errors import CannotSettle
from settlement.rules.hours import is_on_peak, is_working_day
from settlement.rules.market import Resource
from settlement.rules.money import ZERO
from settlement.rules.month import ObligationMonth
from settlement.rules.shortages import Stretch

HOURS_NAMED = {
    ResourceType.ON_PEAK_DEMAND: "on-peak",
    ResourceType.ENERGY_EFFICIENCY: "on-peak",
    ResourceType.SEASONAL_PEAK_DEMAND: "seasonal peak",
    ResourceType.CRITICAL_PEAK_DEMAND: "critical peak",
}


class Metered(NamedTuple):
    hours: int
    reduction_mwh: Fraction
    # The load of the customer that a distributed generator is connected to.
    customer_mwh: Fraction | None = None
    missing_hours: int = 0

    @property
    def mw(self) -> Fraction:
        """To the kW, as a reported value is."""
        return Fraction(to_mw(self.reduction_mwh / self.hours))

    @property
    def net_supply_mw(self) -> Fraction:
        """III.13.7.1.5.2"""
        if self.customer_mwh is None:
            return ZERO
        return Fraction(to_mw(max(self.reduction_mwh - self.customer_mwh, ZERO) / self.hours))


def peak_hours(month: ObligationMonth, resource: Resource) -> list[datetime]:
    every_hour = Stretch(month.month.start, month.month.end).hours()
    if resource.type == ResourceType.CRITICAL_PEAK_DEMAND:
        called = {row.hour_start for row in month.market.critical_hours if row.zone in (None, resource.zone)}
        return [hour for hour in every_hour if hour in called]
    if resource.type == ResourceType.SEASONAL_PEAK_DEMAND:
        return _seasonal_peak_hours(month)
    return list(filter(is_on_peak, every_hour)) if resource.type in HOURS_NAMED else []


def _seasonal_peak_hours(month: ObligationMonth) -> list[datetime]:
    if month.month.number not in p.PEAK_MONTHS:
        return []
    is_winter = month.month.number in p.WINTER_PEAK_MONTHS
    forecast = month.period.winter_peak_forecast_mw if is_winter else month.period.peak_forecast_mw
    named = f"The seasonal peak hours of {month.month} need"
    if forecast is None:
        raise CannotSettle(f"{named} the period's winter_peak_forecast_mw.")
    prices = in_month(month.market.energy_prices, month.month).filter(pl.col("zone").is_in(list(month.zones)))
    loads = dict(in_month(month.market.system_loads, month.month).select("hour_start", "mw").rows())
    loads |= dict(prices.group_by("hour_start").agg(pl.max("system_load_mw")).rows())
    if not loads:
        raise CannotSettle(f"{named} its hourly system load, in energy_prices or system_loads.")
    lowest = forecast * p.SEASONAL_PEAK_SHARE
    return sorted(hour for hour, load in loads.items() if Fraction(load) >= lowest and is_working_day(hour))


def in_month(hourly: pl.DataFrame, month: Month) -> pl.DataFrame:
    return hourly.filter(pl.col("hour_start").is_between(month.start, month.end, closed="left"))


def over_hours(readings: pl.DataFrame, hours: Collection[datetime]) -> pl.DataFrame:
    return readings.filter(
        pl.col("hour_start").is_in(pl.Series(list(hours), dtype=readings["hour_start"].dtype).implode())
    )


def measure(readings: pl.DataFrame, hours: Collection[datetime]) -> Metered:
    """One resource's readings. A missing hour counts as zero; one with no customer's load has no net supply."""
    counted = over_hours(readings, hours)
    load = counted["customer_load_mw"]
    customer = None if load.is_null().all() else Fraction(load.fill_null(counted["reduction_mw"]).sum())
    return Metered(len(hours), Fraction(counted["reduction_mw"].sum()), customer, len(hours) - counted.height)
