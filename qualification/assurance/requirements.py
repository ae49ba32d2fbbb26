"""The requirements that qualification's records raise. Settlement adds a load's."""

from collections.abc import Collection, Iterator
from datetime import datetime
from decimal import Decimal
from functools import cache, partial
from typing import Any

from django.db.models import Q, QuerySet

from portal.dates import Month, eastern_time, months_of, period_after
from portal.market.calendar import CLOSE_OF_BUSINESS, BusinessCalendar
from portal.market.models import ObligationEntry
from portal.numbers import KW_PER_MW, Fraction, to_decimal
from portal.prepared import prepared
from portal.vocabulary import Source
from portal.web.templatetags import figures
from qualification.assurance.blocks import blocks_paid_by
from qualification.assurance.steps import Level, Step, as_steps
from qualification.delists.kinds import Kind
from qualification.delists.models import Bid

RETIREMENT_PAYMENTS, DAYS_BEFORE_PERIOD = Decimal("2.5"), 5


def new_capacity_steps(company: str, now: datetime) -> Iterator[Step]:
    for block in blocks_paid_by(company):
        yield from as_steps(block.subject, block.terms(now).levels())


@prepared
def _retiring(company: str) -> QuerySet[Bid]:
    has_left = Q(entry__leaving_mw__gt=0) | Q(cleared_mw__gt=0)
    retires = Q(kind=Kind.RETIREMENT) | Q(election=Bid.Election.RETIRE)
    bids: QuerySet[Bid] = Bid.objects.filter(has_left, retires, company=company, state__in=Bid.LIVE).with_details()
    return bids


@prepared
def _awarded(codes: Collection[str], period: str, month: Month) -> QuerySet[ObligationEntry, Any]:
    entries: QuerySet[ObligationEntry] = ObligationEntry.objects.in_month(month)
    awards = entries.filter(source=Source.FCA, resource__period=period, resource__code__in=codes)
    return awards.values_list("resource__code", "mw", "price")


def retirement_steps(company: str, now: datetime) -> Iterator[Step]:
    """Held through the last period before it retires, on the share of the resource that does."""
    bids, calendar = _retiring(company), BusinessCalendar()
    awarded = cache(partial(_awarded, frozenset(bid.entry.code for bid in bids)))
    for bid in bids:
        entry, months = bid.entry, months_of(period_after(bid.period_id, -1))
        awards = awarded(months[0].period, months[0])
        payment = Fraction(sum(mw * KW_PER_MW * price for code, mw, price in awards if code == entry.code))
        payment *= min(Fraction(entry.leaving_mw + (bid.cleared_mw or 0)) / Fraction(entry.summer_mw), Fraction(1))
        due = eastern_time(calendar.add(months[0].first_day, -DAYS_BEFORE_PERIOD), CLOSE_OF_BUSINESS)
        why = f"{RETIREMENT_PAYMENTS} × {figures.money(to_decimal(payment))}, the monthly payment for what retires"
        levels = [
            Level(due, to_decimal(max(payment, Fraction(0)) * Fraction(RETIREMENT_PAYMENTS)), why),
            Level(months[-1].end, Decimal(0), "Its last period has ended"),
        ]
        yield from as_steps(f"Retirement of {entry.name}", levels)
