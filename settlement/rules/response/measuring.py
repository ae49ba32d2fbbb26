"""Demand reductions: the adjusted baseline, less the meter (III.8.2.4 and III.8.4). Every figure is in kW."""

from collections.abc import Callable, Collection, Iterator
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from portal.dates import eastern_date
from portal.numbers import KW_PER_MW, Fraction, scaled
from portal.vocabulary import Programme
from settlement.rules.response import parameters as p
from settlement.rules.response.baselines import Baselines
from settlement.rules.response.dispatches import Schedule, dispatched_days, intervals
from settlement.rules.response.meters import MISSING, MeterDay, place_of, starts_of
from settlement.rules.response.rows import Asset


class Measured(NamedTuple):
    start: datetime
    baseline: int
    adjusted: int
    meter: int
    # What the programmes pay for.
    reduction: int

    @property
    def capacity(self) -> int:
        """What counts towards Actual Capacity Provided, curtailed or not (III.13.7.2.2(f)(iii))."""
        return self.adjusted - self.meter

    @property
    def net_supply(self) -> int:
        """The part of that which lies below zero demand."""
        return min(self.adjusted, 0) - min(self.meter, 0)


class Adjustment(NamedTuple):
    # None if none of its intervals has both a reading and a baseline.
    kw: int | None
    start: datetime
    end: datetime


class Measurer:
    def __init__(
        self, asset: Asset, schedule: Schedule, meter: Callable[[date], MeterDay], complete: Collection[date]
    ) -> None:
        self.asset, self.dispatches = asset, schedule.dispatches(asset)
        self._curtailed, self._unpaid = schedule.curtailed_days(asset), schedule.unpaid_days(asset)
        self.baselines = Baselines(meter, complete, dispatched_days(self.dispatches), self._curtailed)
        self._adjustments: dict[int, Adjustment] = {}
        self._lowest = -int((asset.net_supply_limit_mw or 0) * KW_PER_MW)
        self._highest = None if asset.maximum_load_mw is None else int(asset.maximum_load_mw * KW_PER_MW)

    def measure(self, since: date = date.min) -> Iterator[Measured]:
        """In order of time. An interval that lacks a reading, a baseline or an adjustment is left out."""
        if self.asset.programme == Programme.PROFILED:
            return
        feeds_capacity = self._curtailed if self.asset.capacity_resource else ()
        wanted = {
            *self._dispatch_in,
            *(start for day in feeds_capacity if self.asset.covers(day) for start in starts_of(day)),
        }
        for start in sorted(wanted):
            if (day := eastern_date(start)) >= since and (found := self._measured(start, day)):
                yield found

    @cached_property
    def _dispatch_in(self) -> dict[datetime, int]:
        """For each dispatched interval, the first dispatch that covers it."""
        places = reversed(list(enumerate(self.dispatches)))
        return {start: place for place, dispatch in places for start in intervals(dispatch.start, dispatch.end)}

    def _measured(self, start: datetime, day: date) -> Measured | None:
        if (pair := self._baseline_and_meter(start)) is None:
            return None
        baseline, meter = pair[0], max(pair[1], self._lowest)  # output that it may not make earns nothing
        if day in self._curtailed:
            is_paid = day not in self._unpaid and start in self._dispatch_in
            return Measured(start, baseline, baseline, meter, baseline - meter if is_paid else 0)
        if (adjustment := self.adjustment(self._dispatch_in[start]).kw) is None:
            return None
        adjusted = max(baseline + adjustment, self._lowest)
        adjusted = adjusted if self._highest is None else min(adjusted, self._highest)
        return Measured(start, baseline, adjusted, meter, adjusted - meter)

    def _baseline_and_meter(self, start: datetime) -> tuple[int, int] | None:
        day, place = place_of(start)
        meter = int(self.baselines.meter(day)[place])
        baseline = None if meter == MISSING else self.baselines.of(day)
        return (int(baseline.kw[place]), meter) if baseline else None

    def adjustment(self, place: int) -> Adjustment:
        """That of the dispatch at this place in `dispatches`."""
        if place not in self._adjustments:
            dispatch = self.dispatches[place]
            end = dispatch.issued_at.replace(minute=dispatch.issued_at.minute // 5 * 5)
            start = end - (p.PILOT_ADJUSTMENT if dispatch.programme == Programme.PILOT else p.ADJUSTMENT)
            running = [
                n for n, prior in enumerate(self.dispatches[:place]) if prior.issued_at < end and prior.end > start
            ]
            # Otherwise offers for every hour would keep one chosen adjustment for ever.
            if dispatch.programme is None:
                running = [
                    n
                    for n in running
                    if self.dispatches[n].programme or eastern_date(self.dispatches[n].start) == eastern_date(end)
                ]
            self._adjustments[place] = (
                self.adjustment(running[-1]) if running else Adjustment(self._difference(start, end), start, end)
            )
        return self._adjustments[place]

    def _difference(self, start: datetime, end: datetime) -> int | None:
        """The meter less the baseline, on average over those of these intervals that have both."""
        pairs = list(filter(None, map(self._baseline_and_meter, intervals(start, end))))
        return scaled(Fraction(sum(meter - baseline for baseline, meter in pairs), len(pairs)), 0) if pairs else None
