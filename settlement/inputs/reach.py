"""The rows from beyond a period's months so far that can still move a month under the 2009 rules."""

from datetime import datetime

import polars as pl
from django.db.models import F, Min, Q, QuerySet

from portal.dates import Month, eastern_date, months_of
from portal.market.models import Resource, Zone
from settlement.files import tables as t
from settlement.inputs.catalogue import read_stored
from settlement.inputs.models import DemandValue, ForcedOutage, ShortageSpan
from settlement.rules import market
from settlement.rules import parameters as p
from settlement.rules.shortages import Stretch, joined


def first_audited_month(month: Month) -> Month:
    """An audit stands only until the resource is next measured, which may have been in the period before."""
    june = months_of(month.period)[0]
    day = DemandValue.objects.filter(month__range=(june, month)).aggregate(day=Min("audited_on"))["day"]
    return min(june, Month.of(day)) if day else june


def last_capped_month(month: Month) -> Month:
    """The cap on an outage over the month's end averages in the next month's obligation."""
    crossing = ForcedOutage.objects.filter(start__range=(month.start, month.end), end__gt=month.end)
    is_capped = crossing.filter(end__lte=F("start") + p.LONGEST_CAPPED_OUTAGE).exists()
    return min(month.plus(1), months_of(month.period)[-1]) if is_capped else month


def event_frames(month: Month) -> dict[str, pl.DataFrame]:
    """The period's Shortage Events so far, whole, with the rows about their hours and no others."""
    months = months_of(month.period)
    in_zones = Q(zone="") | Q(zone__in=Zone.objects.filter(period=month.period).values("name"))
    spans = ShortageSpan.objects.filter(in_zones)
    chains = [chain for chain in _chains(spans) if chain.overlaps(months[0].start, month.end)]
    whole = Stretch(chains[0].start, chains[-1].end) if chains else Stretch(month.start, month.start)
    hours = [hour for chain in chains for hour in chain.hours() if hour >= months[0].start]
    in_hours = Q(hour_start__in=hours, resource__in=Resource.objects.filter(period=month.period).values("code"))
    last_day = min(max([month.last_day, *map(eastern_date, hours[-1:])]), months[-1].last_day)
    wanted = {
        t.SHORTAGE_EVENTS: in_zones & Q(start__gte=whole.start, start__lt=whole.end),
        t.AVAILABILITY: in_hours,
        t.RESOURCE_STATES: in_hours,
        t.SUPPLEMENTS: Q(date__range=(months[0].first_day, last_day)),
    }
    return read_stored(wanted)


def overhanging_hours() -> dict[datetime, Month]:
    """The hours in shortage that belong to the month before their own."""
    chains = _chains(ShortageSpan.objects.all())
    starts = ((hour, Month.of(chain.start)) for chain in chains for hour in chain.hours())
    return {hour: month for hour, month in starts if hour >= month.end}


def _chains(spans: QuerySet[ShortageSpan]) -> list[Stretch]:
    """Whatever its zone, an event lies within one of these."""
    return joined((market.ShortageSpan(None, *row) for row in spans.values_list("start", "end")), p.GAP_BETWEEN_EVENTS)
