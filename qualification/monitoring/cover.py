"""What a project that will not operate in time has yet to shed (III.13.3.4)."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from portal.dates import Month
from portal.market.models import ObligationEntry
from portal.numbers import ZERO
from portal.prepared import prepared
from portal.vocabulary import Source
from qualification.monitoring.models import Commitment, Milestone
from qualification.monitoring.obligations import held_in, months_held
from qualification.offers.composites import composites_read

Cover = dict[Month, Decimal]
_UNBUILT = (*Commitment.REPORTING, Commitment.State.WITHDRAWN)


@prepared
def _operation_dates(awards: Collection[int]) -> QuerySet[Milestone, Any]:
    milestones = Milestone.objects.filter(commitment__in=awards, name=Milestone.OPERATION)
    return milestones.order_by().values_list("commitment", "planned_on")


def _late_months(awards: Iterable[Commitment], today: date) -> dict[Commitment, list[Month]]:
    unbuilt = {award.pk: award for award in awards if award.state in _UNBUILT and not award.awaits_transmission}
    planned, late = dict(_operation_dates(list(unbuilt))), {}
    for key, award in unbuilt.items():
        operates_on = max(planned[key], today)
        if months := [month for month in months_held(award) if month.first_day < operates_on]:
            late[award] = months
    return late


def _traded(codes: Collection[str]) -> dict[str, Cover]:
    """Each resource's net MW from bilaterals and reconfiguration auctions."""
    entries = ObligationEntry.objects.standing().filter(resource__code__in=codes)
    trades = entries.exclude(source__in=[Source.FCA, Source.SELF_SUPPLY]).order_by()
    traded: dict[str, Cover] = defaultdict(lambda: defaultdict(Decimal))
    for code, first, last, mw in trades.values_list("resource__code", "first_month", "last_month", "mw"):
        for month in first.through(last):
            traded[code][month] += mw
    return traded


def _uncovered(award: Commitment, months: list[Month], traded: Cover) -> Cover:
    # Self-supply changes an obligation's terms and not its MW, so it is not read.
    periods = {month.period for month in months}
    owed = [by_month for period in periods for by_month in held_in(award, period, supplies=()).values()]
    return {month: max(sum(mw[month] for mw in owed) + min(traded[month], ZERO), ZERO) for month in months}


def covers(awards: Iterable[Commitment], today: date) -> dict[Commitment, Cover]:
    """For each of these that is late, and each month that starts before it will operate, the MW not yet shed."""
    if not (late := _late_months(awards, today)):
        return {}
    traded = _traded({award.entry.code for award in late})
    with composites_read(award.entry for award in late):
        return {award: _uncovered(award, months, traded[award.entry.code]) for award, months in late.items()}


def to_cover(award: Commitment, today: date) -> Cover:
    return covers([award], today).get(award, {})


def months_to_cover(company: str, today: date) -> dict[tuple[str, Month], Decimal]:
    """What the company's late projects have yet to shed, by resource ID and month."""
    uncovered: dict[tuple[str, Month], Decimal] = defaultdict(Decimal)
    for award, cover in covers(Commitment.objects.filter(company=company).with_details(), today).items():
        for month, mw in cover.items():
            if mw:
                uncovered[award.entry.code, month] += mw
    return dict(uncovered)
