"""Demand Reduction Values (III.13.7.1.5.3 to III.13.7.1.5.8 of the 2009 rules)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache

from portal.dates import Month, eastern_date, months_of, show_day
from portal.numbers import Fraction
from portal.vocabulary import ResourceType
from portal.wording import counted
from settlement.rules import parameters as p
from settlement.rules.dispatch import DispatchedHour, dispatched_hours
from settlement.rules.market import DemandValue, Market, Resource
from settlement.rules.money import ZERO, total
from settlement.rules.month import ObligationMonth
from settlement.rules.peak_hours import HOURS_NAMED, Metered, in_month, measure, peak_hours


@dataclass(frozen=True)
class Reduction:
    month: Month
    mw: Fraction
    # The part that a distributed generator sent beyond its customer's load.
    net_supply_mw: Fraction
    origin: str
    # What it rests on: a given row, other values, dispatched hours or meter data.
    row: DemandValue | None = None
    parts: Sequence["Reduction"] = ()
    hours: Sequence[DispatchedHour] = ()
    metered: Metered | None = None
    is_missing: bool = False

    @classmethod
    def average(cls, month: Month, origin: str, parts: Sequence["Reduction"]) -> "Reduction":
        mw, net_supply = total(part.mw for part in parts), total(part.net_supply_mw for part in parts)
        return cls(month, mw / len(parts), net_supply / len(parts), origin, parts=parts)

    def steps(self) -> Iterator["Reduction"]:
        """Each value that it rests on, once, and then itself."""
        earlier = {(step.month, step.origin): step for part in self.parts for step in part.steps()}
        yield from (*earlier.values(), self)


class Reductions:
    """It remembers each month, since a period's settlements look back over the same ones."""

    def __init__(self, market: Market) -> None:
        self._rows = {(row.resource, row.month): row for row in market.demand_values}
        self._dispatch_days: dict[str, set[date]] = defaultdict(set)
        for row in (row for row in market.dispatch if row.instructed_mw):
            self._dispatch_days[row.resource].add(eastern_date(row.hour_start))
        self._month = cache(lambda month: ObligationMonth(market, month))
        self._dispatch = cache(lambda month: dispatched_hours(self._month(month)))
        self._readings = cache(
            lambda month: in_month(market.demand_readings, month).partition_by("resource", as_dict=True)
        )
        self._metered = cache(self._from_readings)

    def of(self, resource: Resource, month: Month) -> Reduction:
        return (
            self._in_peak_month(resource, month) if month.number in p.PEAK_MONTHS else self._seasonal(resource, month)
        )

    def _in_peak_month(self, resource: Resource, month: Month) -> Reduction:
        if (
            found := self._from_dispatch(resource, month)
            or self._measured(resource, month)
            or self._audited(resource, month)
        ):
            return found
        if month.plus(-1).number in p.PEAK_MONTHS and resource.type not in p.MEASURED_EVERY_MONTH:
            return Reduction.average(month, "carried over from the month before", [self.of(resource, month.plus(-1))])
        return Reduction(month, ZERO, ZERO, "with no data, so zero", is_missing=True)

    def _seasonal(self, resource: Resource, month: Month) -> Reduction:
        is_winter = month.number in p.MONTHS_AT_WINTER_VALUE
        numbers = p.WINTER_PEAK_MONTHS if is_winter else p.SUMMER_PEAK_MONTHS
        values = [self.of(resource, each) for each in months_of(month.period) if each.number in numbers]
        season = Reduction.average(month, f"as the {'winter' if is_winter else 'summer'} average", values)
        own = None
        if resource.type == ResourceType.CRITICAL_PEAK_DEMAND:
            own = self._measured(resource, month)
        elif resource.type in p.DISPATCHED_TYPES:
            own = self._from_dispatch(resource, month)
        if own is None or resource.type == ResourceType.EMERGENCY_GENERATION:
            return own or season
        return Reduction.average(month, "as the average of the season's and the month's own", [season, own])

    def _from_dispatch(self, resource: Resource, month: Month) -> Reduction | None:
        if not (hours := self._dispatch(month).get(resource.resource)):
            return None
        mw = total(hour.value for hour in hours) / len(hours)
        rows = [hour.row for hour in hours]
        beyond = total(row.delivered_mw - row.customer_load_mw for row in rows if row.customer_load_mw is not None)
        net_supply = max(min(beyond / len(hours), mw), ZERO)
        return Reduction(month, mw, net_supply, f"from {counted(len(hours), 'dispatched hour')}", hours=hours)

    def _measured(self, resource: Resource, month: Month) -> Reduction | None:
        row = self._rows.get((resource.resource, month))
        return _as_given(row, "as recorded") if row and not row.audited_on else self._metered(resource, month)

    def _from_readings(self, resource: Resource, month: Month) -> Reduction | None:
        readings = self._readings(month).get((resource.resource,))
        if readings is None or not (hours := peak_hours(self._month(month), resource)):
            return None
        metered = measure(readings, hours)
        origin = f"metered over {counted(metered.hours, f'{HOURS_NAMED[resource.type]} hour')}"
        return Reduction(month, metered.mw, metered.net_supply_mw, origin, metered=metered)

    def _audited(self, resource: Resource, month: Month) -> Reduction | None:
        """An audit stands until the resource is next dispatched or measured."""
        row = self._rows.get((resource.resource, month))
        if row is None or row.audited_on is None:
            return None
        if any(row.audited_on < day < month.first_day for day in self._dispatch_days[resource.resource]):
            return None
        counts_all_year = resource.type == ResourceType.CRITICAL_PEAK_DEMAND
        for since in Month.of(row.audited_on).plus(1).through(month.plus(-1)):
            given = self._rows.get((resource.resource, since))
            is_given = given and not given.audited_on and (counts_all_year or since.number in p.PEAK_MONTHS)
            if is_given or (since.period == month.period and self._metered(resource, since)):
                return None
        return _as_given(row, f"from the audit of {show_day(row.audited_on)}")


def _as_given(row: DemandValue, origin: str) -> Reduction:
    named = f"{origin} in {row.reference}" if row.reference else origin
    return Reduction(row.month, row.reduction_mw, row.net_supply_mw or ZERO, named, row)
