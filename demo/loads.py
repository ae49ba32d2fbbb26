from datetime import datetime
from decimal import Decimal

from auctions.forward.models import ForwardAuction
from demo.companies import LOADS
from demo.market import ZONES
from demo.models import Demo
from settlement.inputs.models import NetworkLoad, PeakLoad, Retention


def carry_loads_forward(auction: ForwardAuction, now: datetime) -> None:
    """Stands in for the load data that would come years later, so that a visitor can settle the auction's period."""
    period = auction.period
    if not Demo.objects.exists() or PeakLoad.objects.filter(first_month__in=period.months).exists():
        return
    year = {"first_month": period.months[0], "last_month": period.months[-1]}
    for zone in period.zones.filter(name__in=ZONES):
        zone.peak_mw = Decimal(ZONES[zone.name][2])
        zone.save()
        share = zone.peak_mw / len(LOADS)
        PeakLoad.objects.bulk_create(
            PeakLoad(participant_id=load, zone=zone.name, peak_mw=share, **year) for load in LOADS
        )
    for region in set(Retention.objects.filter(**year).values_list("region", flat=True)):
        NetworkLoad.objects.bulk_create(
            NetworkLoad(participant_id=load, region=region, mw=300, **year) for load in LOADS
        )
