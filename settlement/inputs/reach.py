"""The rows from beyond a period's months so far that can still move a month under the 2009 rules."""

from datetime import datetime

import polars as pl
from django.db.models import F, Min, Q, QuerySet

from portal.dates import Month, eastern_date, months_of
from portal.market.models import Resource, Zone
from settlement.files import tables as t
from settlement.inputs.catalogue import store_of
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
    spans = ShortageSpan.objects.filter(
        Q(zone="") | Q(zone__in=Zone.objects.filter(period=month.period).values("name"))
    )
    chains = [chain for chain in _chains(spans) if chain.overlaps(months[0].start, month.end)]
    whole = Stretch(chains[0].start, chains[-1].end) if chains else Stretch(month.start, month.start)
    frames = {
        t.SHORTAGE_EVENTS.name: store_of(t.SHORTAGE_EVENTS).read(
            spans.filter(start__gte=whole.start, start__lt=whole.end)
        )
    }

    hours = [hour for chain in chains for hour in chain.hours() if hour >= months[0].start]
    resources = Resource.objects.filter(period=month.period).values("code")
    for store in map(store_of, (t.AVAILABILITY, t.RESOURCE_STATES)):
        frames[store.table.name] = store.read(store.stored().filter(hour_start__in=hours, resource__in=resources))

    last_day = min(max([month.last_day, *map(eastern_date, hours[-1:])]), months[-1].last_day)
    supplements = store_of(t.SUPPLEMENTS)
    frames[t.SUPPLEMENTS.name] = supplements.read(
        supplements.stored().filter(date__range=(months[0].first_day, last_day))
    )
    return frames


def overhanging_hours() -> dict[datetime, Month]:
    """The hours in shortage that belong to the month before their own."""
    chains = _chains(ShortageSpan.objects.all())
    starts = ((hour, Month.of(chain.start)) for chain in chains for hour in chain.hours())
    return {hour: month for hour, month in starts if hour >= month.end}


def _chains(spans: QuerySet[ShortageSpan]) -> list[Stretch]:
    """Whatever its zone, an event lies within one of these."""
    return joined((market.ShortageSpan(None, *row) for row in spans.values_list("start", "end")), p.GAP_BETWEEN_EVENTS)
