"""The market tables that an auction fills, besides the ledger."""

from datetime import datetime

from auctions.forward.models import ForwardAuction
from auctions.forward.special_terms import exports, retentions
from portal.market.models import Period
from portal.vocabulary import Edition
from settlement.inputs.models import Export, Retention
from settlement.rules.parameters import EMERGENCY_LIMIT_MW


def store_special_terms(auction: ForwardAuction, now: datetime) -> None:
    year = {"first_month": auction.period.months[0], "last_month": auction.period.months[-1]}
    Retention.objects.bulk_create(Retention(**row._asdict(), **year) for row in retentions(auction))
    Export.objects.bulk_create(Export(**row._asdict(), **year) for row in exports(auction))
    if auction.period.rules == Edition.RULES_2009:  # the ledger has the price before proration
        Period.objects.filter(pk=auction.period_id, emergency_limit_mw=None).update(
            emergency_limit_mw=EMERGENCY_LIMIT_MW
        )
