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
from qualification.monitoring.obligations import months_held
from qualification.offers.capacity import composites_listed
from qualification.offers.obligations import obligations_won, own_obligations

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
        operates_on = max(planned.get(key, today), today)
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
    # Self-supply changes an obligation's terms, and not its MW. Cover for another's winter lasts for one period.
    first, later = obligations_won(award.entry, supplies=()), own_obligations(award.entry)
    in_first_period, uncovered = {month.number: month for month in award.period.months}, {}
    for month in months:
        amounts = first if month.period == award.period_id else later
        owed = sum((by_month[in_first_period[month.number]] for by_month in amounts.values()), ZERO)
        uncovered[month] = max(owed + min(traded[month], ZERO), ZERO)
    return uncovered


def covers(awards: Iterable[Commitment], today: date) -> dict[Commitment, Cover]:
    """For each of these that is late, and each month that starts before it will operate, the MW not yet shed."""
    if not (late := _late_months(awards, today)):
        return {}
    traded = _traded({award.entry.code for award in late})
    with composites_listed(*{award.period_id for award in late}):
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
