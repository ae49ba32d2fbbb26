import polars as pl
from django.db import transaction

from portal.dates import Month, months_of
from portal.market.models import Period, Zone
from portal.tables.reader import TableSet
from settlement.files import tables as t
from settlement.files.market import without_late_transfers
from settlement.inputs.stores import STORES
from settlement.rules.parameters import MONTHS_IN_AVERAGE_PER


@transaction.atomic
def stored_market() -> TableSet:
    Period.objects.lock_all()  # so that no load or approval lands between one table and the next
    return TableSet({store.table.name: store.read(store.stored()) for store in STORES})


def market_through(month: Month) -> TableSet:
    """Everything that can bear on the month's initial settlement. Hold the period's lock while calling it."""
    june = months_of(month.period)[0]
    year_before = june.plus(-MONTHS_IN_AVERAGE_PER)
    market = TableSet()
    for store in STORES:
        rows = store.stored()
        if store.table is t.FUEL_PRICES:
            rows = rows.filter(date__lte=month.last_day)  # the last price before a day may be of any age
        elif store.table in t.PRICE_TABLES:
            zones = Zone.objects.filter(period=month.period).values("name")
            rows = rows.filter(store.during(year_before, month), zone__in=zones)
        else:
            rows = rows.filter(store.during(year_before if store.table is t.PERIODS else june, month))
        frame = store.read(rows)
        if "last_month" in frame.columns:
            frame = frame.with_columns(last_month=pl.min_horizontal("last_month", pl.lit(str(month))))
        market.frames[store.table.name] = frame
    return without_late_transfers(market)


def row_counts() -> dict[str, int]:
    return {store.table.name: store.stored().count() for store in STORES}
