import polars as pl
from django.db import transaction
from django.db.models import Count, Max, QuerySet

from portal.dates import Month, months_of
from portal.market.models import Period, Zone
from portal.tables.reader import TableSet
from portal.vocabulary import Edition
from settlement.files import tables as t
from settlement.inputs.catalogue import STORES
from settlement.inputs.changes import until_the_market_changes
from settlement.inputs.models import LeadChange, Reading
from settlement.inputs.reach import event_frames, first_audited_month, last_capped_month
from settlement.inputs.response_reach import response_frames
from settlement.rules.parameters import MONTHS_IN_AVERAGE_PER

_OF_AN_AUDIT = (t.ZONES, t.RESOURCES, t.DEMAND_VALUES, t.DISPATCH)


@transaction.atomic
def stored_market() -> TableSet:
    Period.objects.lock_all()  # so that no load or approval lands between one table and the next
    return TableSet({store.table.name: store.read(store.stored()) for store in STORES})


def _readings_through(month: Month) -> QuerySet[Reading]:
    return Reading.objects.filter(interval_start__gte=months_of(month.period)[0].start, interval_start__lt=month.end)


def readings_stamp(month: Month) -> str:
    """Differs after any load that adds, corrects or takes away one of the readings that can bear on the month."""
    return "{count} to {last}".format(**_readings_through(month).aggregate(count=Count("*"), last=Max("pk")))


def market_through(month: Month, *, with_readings: bool = True) -> TableSet:
    """Everything that can bear on the month, late transfers included. Hold the period's lock while calling it."""
    june = months_of(month.period)[0]
    year_before = june.plus(-MONTHS_IN_AVERAGE_PER)
    is_2009 = Period.objects.filter(pk=month.period, rules=Edition.RULES_2009).exists()
    firsts = {t.PERIODS: year_before, **dict.fromkeys(_OF_AN_AUDIT, first_audited_month(month))}
    market = TableSet(event_frames(month) | response_frames(month))
    for store in (store for store in STORES if store.table not in market):
        rows, last = store.stored(), last_capped_month(month) if store.table is t.OBLIGATIONS else month
        if store.table is t.FUEL_PRICES:
            rows = rows.filter(date__lte=month.last_day)  # the last price before a day may be of any age
        elif store.table is t.PERFORMANCE:  # no other reading can move money, so none may make a run look out of date
            scarce = market[t.SCARCITY]["interval_start"].unique().to_list() if with_readings else []
            rows = rows.filter(interval_start__in=scarce)
        elif store.table is t.SYSTEM_LOADS:  # only seasonal peak hours use them
            rows = rows.filter(store.during(june, month)) if is_2009 else rows.none()
        elif store.table in t.PRICE_TABLES:
            zones = Zone.objects.filter(period=month.period).values("name")
            rows = rows.filter(store.during(year_before, month), zone__in=zones)
        else:
            rows = rows.filter(store.during(firsts.get(store.table, june), last))
        frame = store.read(rows)
        if "last_month" in frame.columns:
            frame = frame.with_columns(last_month=pl.min_horizontal("last_month", pl.lit(str(last))))
        market.frames[store.table.name] = frame
    return _with_leads_as_of(market, month)


def _with_leads_as_of(market: TableSet, month: Month) -> TableSet:
    """A resource's row has its present lead. Undoing later changes keeps them from altering this month's inputs."""
    later = LeadChange.objects.filter(date__gt=month.last_day, date__lte=months_of(month.period)[-1].last_day)
    if leads := dict(later.order_by("-date").values_list("resource", "from_participant")):
        earlier = pl.col("resource").replace_strict(leads, default=pl.col("participant"), return_dtype=pl.String)
        market.frames[t.RESOURCES.name] = market[t.RESOURCES].with_columns(participant=earlier)
    return market


def row_counts(most: int | None = None) -> dict[str, int]:
    return until_the_market_changes(
        f"row-counts-{most}", lambda: {store.table.name: store.stored().order_by()[:most].count() for store in STORES}
    )
