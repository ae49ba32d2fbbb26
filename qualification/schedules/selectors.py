from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db.models import Q, QuerySet

from portal.dates import Month, period_after
from portal.market.models import Period, Window
from portal.market.selectors import find_window
from qualification.schedules.models import Schedule
from qualification.schedules.places import Location

FEBRUARY, YEARS_AHEAD = 2, 3


def scheduled_periods() -> QuerySet[Period]:
    periods: QuerySet[Period] = Period.objects.exclude(schedule=None)
    return periods


def periods_before(kind: Window.Kind, now: datetime) -> QuerySet[Period]:
    """Those in which this date is still to come."""
    return scheduled_periods().filter(windows__in=Window.objects.not_closed_at(now).filter(kind=kind))


def schedule_notes(schedule: Schedule) -> Iterator[str]:
    auction, usual = schedule.period.deadline(Window.Kind.AUCTION), schedule.period.first_day.year - YEARS_AHEAD
    if auction and (Month.of(auction).year, Month.of(auction).number) != (usual, FEBRUARY):
        yield f"The tariff holds this period's auction in February {usual} (III.13.1.10(f)). These dates differ."


def in_zone(name: str, *location_fields: str) -> Q:
    """Matches records by the name of a Load Zone, an interface or one of their period's Capacity Zones."""
    wanted = name.casefold()
    named = [place for place in Location if wanted == place.value or wanted in place.label.casefold()]
    found = Q(pk__in=[])
    for schedule in Schedule.objects.prefetch_related("zones", "placements"):
        within = [place for place, zone in schedule.zones_by_location().items() if wanted in zone.name.casefold()]
        for field in location_fields:
            found |= Q(period=schedule.pk, **{f"{field}__in": [*named, *within]})
    return found


def auction_after(period: Period, years: int) -> tuple[datetime, datetime | None]:
    """When a later period's auction starts, and when that was set. If it has not been, the start is a guess."""
    window = find_window(Window.Kind.AUCTION, period_after(period.pk, years))
    if window:
        return window.closes_at, window.set_at or window.closes_at - timedelta(weeks=52)
    return period.dates[Window.Kind.AUCTION].closes_at + timedelta(weeks=52 * years), None
