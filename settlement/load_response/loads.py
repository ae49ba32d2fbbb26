"""What follows when staff load one of the programme's tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any

from django.urls import reverse

from portal.dates import eastern_date, show_time
from portal.tables.schema import Table
from portal.web.templatetags import figures
from settlement.billing.notices import tell_companies
from settlement.files import response_tables as r
from settlement.inputs.comparison import Difference
from settlement.load_response.measuring import remeasure
from settlement.load_response.models import Asset, DayAheadOffer

# What a baseline rests on, each with the column that says from when.
_FROM = {
    r.ASSETS: "first_day",
    r.CONTRACTS: "first_day",
    r.CURTAILMENTS: "first_day",
    r.EVENTS: "start",
    r.OFFERS: "hour_start",
    r.REDUCTIONS: "interval_start",
}


def after_load(differences: Mapping[Table, Difference], now: datetime) -> None:
    def touched(table: Table, column: str) -> set[Any]:
        found = differences.get(table)
        return (
            {value for rows in (found.added, found.changed, found.left_over) for value in rows[column]}
            if found
            else set()
        )

    moments = (moment for table, column in _FROM.items() for moment in touched(table, column))
    if days := [eastern_date(moment) if isinstance(moment, datetime) else moment for moment in moments]:
        remeasure(Asset.objects.all(), min(days) - timedelta(days=1), now)  # an instruction may come the day before
    if hours := touched(r.ZONAL_PRICES, "hour_start"):
        zones = touched(r.ZONAL_PRICES, "load_zone")
        priced = DayAheadOffer.objects.filter(hour_start__range=(min(hours), max(hours)), asset__load_zone__in=zones)
        remeasure(Asset.objects.filter(code__in=priced.values("asset")), eastern_date(min(hours)), now)
        _tell_of_clearing(priced.filter(hour_start__gt=now).with_prices().order_by("asset", "hour_start"), now)


def _tell_of_clearing(offers: Iterable[DayAheadOffer], now: datetime) -> None:
    lines = defaultdict(list)
    for offer in (offer for offer in offers if offer.day_ahead is not None):
        about = f"{offer.asset}, {figures.mw(offer.mw)} MW from {show_time(offer.hour_start)}"
        lines[offer.asset.participant_id].append(f"{about}: {offer.outcome.lower()}")
    notices = {company: ("\n".join(own), reverse("response:offers")) for company, own in lines.items()}
    tell_companies("Day-ahead prices are in for your offers", notices, now)
