"""Writes MW by month to the obligation ledger, as the fewest entries."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from django.db.models import Model

from portal.dates import Month, months_of
from portal.market.models import ObligationEntry, Resource


class Terms(NamedTuple):
    source: str
    price: Decimal = Decimal(0)
    supplied_to_id: str | None = None

    @classmethod
    def of(cls, entry: ObligationEntry) -> "Terms":
        return cls(entry.source, entry.price, entry.supplied_to_id)


Amounts = dict[Terms, dict[Month, Decimal]]


def no_amounts() -> Amounts:
    return defaultdict(lambda: defaultdict(Decimal))


def entries_for(
    resource: Resource, amounts: Amounts, *, cause: Model, reference: str, now: datetime
) -> Iterator[ObligationEntry]:
    """Unsaved, for a caller that books many resources in one write."""
    for terms, by_month in amounts.items():
        for mw, run in groupby(months_of(resource.period_id), key=by_month.get):
            if mw:
                months = list(run)
                span = {"first_month": months[0], "last_month": months[-1], "mw": mw}
                yield ObligationEntry(
                    resource=resource, cause=cause, reference=reference, recorded_at=now, **span, **terms._asdict()
                )


def book(resource: Resource, amounts: Amounts, *, cause: Model, reference: str, now: datetime) -> None:
    """Hold the period's lock."""
    for entry in entries_for(resource, amounts, cause=cause, reference=reference, now=now):
        entry.save()
