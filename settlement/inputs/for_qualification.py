"""Settlement's side of `qualification.schedules.market_data`."""

from collections import defaultdict
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import Max, QuerySet, Sum

from portal.dates import Month
from portal.market.models import Period
from portal.numbers import Fraction
from settlement.availability.models import Finding
from settlement.inputs.models import Export, PeakLoad, Scarcity, TransferRight
from settlement.rules.parameters import performance_rate_in


def _in_latest_month(rows: QuerySet[Any], month: Month) -> QuerySet[Any]:
    begun = rows.filter(first_month__lte=month)
    return begun.filter(last_month__gte=min(month, begun.aggregate(last=Max("last_month"))["last"] or month))


def _total(rows: QuerySet[Any], field: str) -> Decimal:
    return rows.aggregate(total=Sum(field))["total"] or Decimal(0)


class StoredMarketData:
    def scarcity_hours(self) -> dict[str, set[datetime]]:
        hours = defaultdict(set)
        for zone, start in Scarcity.objects.values_list("zone", "interval_start"):
            hours[zone].add(start.replace(minute=0))
        return hours

    def peak_share(self, company: str, month: Month) -> Fraction:
        loads = _in_latest_month(PeakLoad.objects.all(), month)
        return Fraction(_total(loads.filter(participant=company), "peak_mw")) / Fraction(_total(loads, "peak_mw") or 1)

    def transfer_rights(self, company: str, zone: str, month: Month) -> Decimal:
        return _total(_in_latest_month(TransferRight.objects.all(), month).filter(participant=company, zone=zone), "mw")

    def exported_mw(self, period: Period) -> dict[tuple[str, Month], Decimal]:
        exported: dict[tuple[str, Month], Decimal] = defaultdict(Decimal)
        for row in Export.objects.filter(first_month__in=period.months):
            for month in row.first_month.through(row.last_month):
                exported[row.resource, month] += row.mw
        return exported

    def performance_rate(self, period: Period) -> Decimal:
        given = period.performance_rate
        return Decimal(performance_rate_in(period.pk) or 0) if given is None else given

    def poor_performers(self) -> set[str]:
        return set(Finding.objects.filter(state__in=Finding.IN_FORCE).values_list("resource", flat=True))
