from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db.models import QuerySet, Sum

from portal.dates import Month, show_time
from portal.market.models import ObligationEntry, Period, Resource, Window
from portal.numbers import NO_MW
from portal.once import once_a_page
from portal.prepared import prepared
from portal.vocabulary import Source
from portal.workflow.definition import Check


@dataclass(frozen=True)
class Position:
    month: Month
    qualified_mw: Decimal
    by_source: Mapping[Source, Decimal]

    @property
    def obligation_mw(self) -> Decimal:
        return sum(self.by_source.values(), NO_MW)


def obligations_in(month: Month, resources: Iterable[Resource]) -> dict[int, Decimal]:
    """Each resource's Capacity Supply Obligation, by the resource's primary key."""
    keys = [resource.pk for resource in resources]
    entries = ObligationEntry.objects.in_month(month).filter(resource__in=keys)
    return dict.fromkeys(keys, NO_MW) | dict(entries.order_by().values_list("resource").annotate(Sum("mw")))


def positions(period: Period, resources: Collection[Resource]) -> list[Position]:
    """The resources' totals in each month of the period."""
    held = {month: dict.fromkeys(Source, NO_MW) for month in period.months}
    for entry in ObligationEntry.objects.filter(resource__in=resources):
        for month in entry.first_month.through(entry.last_month):
            held[month][Source(entry.source)] += entry.mw
    return [
        Position(month, sum((resource.qualified_mw(month) for resource in resources), NO_MW), by_source)
        for month, by_source in held.items()
    ]


@prepared
def _windows(kind: Window.Kind, period: str, month: str) -> QuerySet[Window]:
    return Window.objects.filter(kind=kind, period=period, month=month)


@once_a_page
def find_window(kind: Window.Kind, period: str, month: str = "") -> Window | None:
    return next(iter(_windows(kind, period, month)), None)


def window_check(window: Window | None, now: datetime, section: str) -> Check:
    if window is None:
        return Check(False, "The ISO has not scheduled a window for this submission", section)
    if window.opens_at is None:
        return deadline_check(window.closes_at, now, section)
    if now < window.opens_at:
        return Check(False, f"The window, {window}, does not open until {show_time(window.opens_at)}", section)
    if now > window.closes_at:
        return Check(False, f"The window, {window}, closed at {show_time(window.closes_at)}", section)
    return Check(True, f"The window is open until {show_time(window.closes_at)}", section)


def deadline_check(deadline: datetime | None, now: datetime, section: str) -> Check:
    if deadline is None:
        return Check(False, "The ISO has not set the deadline for this", section)
    shown = show_time(deadline)
    return Check.of(now <= deadline, f"The deadline is {shown}", f"The deadline passed at {shown}", section)


def passed_check(period: Period, kind: Window.Kind, now: datetime, section: str) -> Check:
    """For what must wait until others' time is up."""
    deadline = period.deadline(kind)
    waits = f"This must wait until after “{kind.label}”{f', {show_time(deadline)}' if deadline else ''}"
    return Check.of(period.has_passed(kind, now), f"“{kind.label}” has passed", waits, section)
