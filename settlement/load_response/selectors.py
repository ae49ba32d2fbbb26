from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from portal.dates import Month
from portal.errors import Refusal
from portal.numbers import KW_PER_MW
from portal.wording import some_of
from portal.workflow.definition import Check
from settlement.disputes.models import Dispute
from settlement.load_response.measuring import LOOKS_BACK, measurers
from settlement.load_response.models import Asset, MeterDay, Reduction
from settlement.rules.items import Item
from settlement.rules.response import meters
from settlement.rules.response.baselines import DayType, day_type, days_searched
from settlement.rules.response.dispatches import Dispatch, dispatched_days
from settlement.rules.response.measuring import Adjustment


class IntervalFigures(NamedTuple):
    start: datetime
    baseline_mw: Decimal | None
    adjusted_mw: Decimal | None
    meter_mw: Decimal | None
    reduction_mw: Decimal | None


class DayConsidered(NamedTuple):
    day: date
    is_used: bool
    # Why it is not a clean day, if it is not.
    flaw: str


@dataclass(frozen=True)
class BaselineDay:
    day: date
    day_type: DayType
    established_on: date | None
    days: list[DayConsidered]
    dispatches: list[tuple[Dispatch, Adjustment]]
    intervals: list[IntervalFigures]


def _mw(kw: int | None) -> Decimal | None:
    return None if kw in (None, meters.MISSING) else Decimal(kw or 0) / KW_PER_MW


def baseline_day(asset: Asset, day: date) -> BaselineDay:
    """From the data as they are now."""
    if not asset.has_baseline:
        raise Refusal("A profiled asset is paid by its response factor, and has no baseline (III.E.5.2).")
    [measurer] = measurers(Asset.objects.filter(pk=asset.pk), day, day)
    baselines, measured = measurer.baselines, {each.start: each for each in measurer.measure(day)}
    baseline, meter, intervals = baselines.of(day), baselines.meter(day).tolist(), []
    for place, start in enumerate(meters.starts_of(day)):
        found = measured.get(start)
        kw = (baseline and int(baseline.kw[place]), found and found.adjusted, meter[place], found and found.reduction)
        intervals.append(IntervalFigures(start, *map(_mw, kw)))

    def flaw(earlier: date) -> str:
        if earlier not in baselines.complete:
            return "Meter data missing"
        return (
            "Curtailed" if earlier in baselines.curtailed else "Dispatched" if earlier in baselines.dispatched else ""
        )

    used = baselines.days_for(day)
    searched = [each for each in days_searched(day) if each >= min(used, default=date.min)]
    days = [DayConsidered(each, each in used, flaw(each)) for each in sorted({*searched, *used}, reverse=True)]
    dispatches = [
        (each, measurer.adjustment(n)) for n, each in enumerate(measurer.dispatches) if day in dispatched_days([each])
    ]
    return BaselineDay(day, day_type(day), baselines.established_on(day_type(day)), days, dispatches, intervals)


def waiver_checks(dispute: Dispute, now: datetime) -> Iterator[Check]:
    is_payment = dispute.subject.item == Item.RESPONSE_PAYMENT
    if is_payment and Asset.objects.filter(code=dispute.subject.resource, late_reporting=True).exists():
        yield Check(False, "An asset that reports late has waived any correction of its payments", "III.E.4.4.2")


def gaps_behind_baselines(month: Month) -> Iterator[str]:
    """Staff should know, since leaving a reading out of a low day would raise a baseline."""
    measured = Reduction.objects.filter(interval_start__gte=month.start, interval_start__lt=month.end).values("asset")
    days = MeterDay.objects.filter(asset__in=measured, day__range=(month.first_day - LOOKS_BACK, month.last_day))
    if codes := set(days.filter(is_complete=False).values_list("asset", flat=True)):
        yield f"Days with missing readings were kept out of these assets' baselines: {some_of(codes)}."
