"""A period's market as one company's load obligations see it. The database adds up everyone else's rows."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.db.models import Case, Q, QuerySet, Sum, Value, When

from portal.accounts.models import Organisation
from portal.dates import Month
from portal.market.models import ObligationEntry, Period
from portal.numbers import Fraction
from portal.tables.reader import TableSet
from portal.vocabulary import ResourceType, Source
from settlement.files import tables as t
from settlement.files.market import engine_input
from settlement.inputs import models
from settlement.inputs.catalogue import read_stored
from settlement.rules import market as m
from settlement.rules.money import ZERO

# The one participant, and the one resource, that stand for all the rest. No real ID is empty.
OTHERS = ""


def condensed_market(company: Organisation, period: Period) -> m.Market:
    """It gives this company's load positions exactly, and is good for nothing else."""
    first, last = period.months[0], period.months[-1]
    during = Q(first_month__range=(first, last))
    changes = models.LeadChange.objects.filter(date__range=(first.first_day, last.last_day))
    entries = ObligationEntry.objects.filter(during)
    ever_led = Q(resource__participant=company) | Q(resource__code__in=changes.values("resource"))
    may_be_own = entries.standing().filter(
        Q(supplied_to=company) | (Q(supplied_to=None) & ever_led), source=Source.SELF_SUPPLY
    )
    kept = dict(may_be_own.values_list("pk", "resource__code"))
    wanted = {t.PERIODS: Q(pk=period.pk), t.ZONES: Q(period=period)}
    if kept:
        wanted[t.OBLIGATIONS] = Q(pk__in=kept)
        wanted[t.RESOURCES] = Q(period=period, code__in=kept.values())
        wanted[t.LEAD_CHANGES] = Q(pk__in=changes.filter(resource__in=kept.values()))
    market = engine_input(TableSet(read_stored(wanted)))
    if not market.zones:
        return market

    def by_zone(rows: QuerySet[Any], figure: str) -> Iterator[tuple[Month, Month, str, str, Fraction]]:
        owner = Case(When(participant=company, then=Value(company.pk)), default=Value(OTHERS))
        return _sums(rows.filter(during).annotate(owner=owner), figure, "owner", "zone")

    # Only the system's total obligation bears on a load, so the zone and type do not matter.
    rest = m.Resource(period.pk, OTHERS, "", OTHERS, market.zones[0].zone, ResourceType.GENERATOR, ZERO, ZERO)
    rest_holds = [
        m.Obligation(start, end, OTHERS, Source.FCA, mw, ZERO, None, None)
        for start, end, mw in _sums(entries.exclude(pk__in=kept), "mw")
    ]
    transfers = models.LoadTransfer.objects.filter(during, Q(from_participant=company) | Q(to_participant=company))
    return replace(
        market,
        resources=[*market.resources, rest],
        obligations=[*market.obligations, *rest_holds],
        peak_loads=[m.PeakLoad(*row) for row in by_zone(models.PeakLoad.objects.all(), "peak_mw")],
        hqicc=[m.Hqicc(*row) for row in by_zone(models.Hqicc.objects.all(), "mw")],
        load_transfers=[
            m.LoadTransfer(*row) for row in _sums(transfers, "mw", "from_participant", "to_participant", "zone")
        ],
    )


def _sums(rows: QuerySet[Any], figure: str, *by: str) -> Iterator[tuple[Any, ...]]:
    """The first and last month, the fields in `by`, and the sum."""
    for *key, mw in rows.order_by().values_list("first_month", "last_month", *by).annotate(total=Sum(figure)):
        yield *key, Fraction(mw)
