"""An award's entries in the obligation ledger, and the part of them that must be covered."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from django.contrib.contenttypes.models import ContentType
from django.db.models import QuerySet

from portal.dates import Month, months_of
from portal.market.models import ObligationEntry, Resource
from portal.numbers import to_decimal
from portal.vocabulary import Source
from portal.workflow.definition import Check
from qualification.monitoring.models import Commitment, Milestone
from qualification.schedules.models import Schedule

ZERO = Decimal(0)


def months_held(commitment: Commitment) -> list[Month]:
    """A termination takes the months that have not begun."""
    months = [month for period in commitment.periods for month in months_of(period)]
    if commitment.state == Commitment.State.VOID:
        return []
    is_terminated = commitment.state == Commitment.State.TERMINATED
    return [
        month for month in months if not (is_terminated and commitment.ended_at and month.start > commitment.ended_at)
    ]


def price_in(commitment: Commitment, period: str) -> Decimal:
    """Indexed from the auction's period, by the latest index that is known (III.13.1.1.2.2.4, III.13.3.7)."""
    later = Schedule.objects.filter(period__lte=period).first() or commitment.period.schedule
    growth = Fraction(later.construction_cost_index) / Fraction(commitment.period.schedule.construction_cost_index)
    return to_decimal(Fraction(commitment.price) * growth, 3)


def _entries(commitment: Commitment) -> QuerySet[ObligationEntry]:
    entries: QuerySet[ObligationEntry] = ObligationEntry.objects.standing().filter(resource__code=commitment.entry.code)
    return entries


def _booked(commitment: Commitment, period: str) -> list[ObligationEntry]:
    """Its own entries, and the row for it that a market file may have brought first."""
    awards = _entries(commitment).filter(resource__period=period, source=Source.FCA)
    own = awards.filter(cause_type=ContentType.objects.get_for_model(Commitment), cause_id=commitment.pk)
    is_whole_resource = not commitment.proposal.existing_id and not commitment.proposal.is_remainder
    return [*own, *(awards.filter(cause_type=None, mw=commitment.mw)[:1] if is_whole_resource else ())]


def book_obligations(commitment: Commitment, now: datetime) -> None:
    """Adds whatever entries bring the ledger into line, in each period whose zones are loaded. Hold their locks."""
    entry, held = commitment.entry, months_held(commitment)
    for period in sorted({commitment.period_id, *commitment.periods}):
        if (zone := commitment.period.schedule.market_zone(entry.location, period)) is None:
            continue
        months, booked = months_of(period), _booked(commitment, period)
        # A loaded row's price stands, as history is not judged again.
        price = next((row.price for row in booked if not row.cause_id), price_in(commitment, period))
        lacking: dict[Decimal, dict[Month, Decimal]] = defaultdict(dict.fromkeys(months, ZERO).copy)
        for row in booked:
            for month in row.first_month.through(row.last_month):
                lacking[row.price][month] -= row.mw
        for month in (month for month in months if month in held):
            # A month that has begun keeps the price that it has.
            kept = [rate for rate, by_month in lacking.items() if by_month[month] < 0 and month.start <= now]
            lacking[next(iter(kept), price)][month] += commitment.mw
        about = {name: getattr(entry, name) for name in ("name", "type", "summer_mw", "winter_mw")}
        for rate, first, last, mw in _runs(lacking):
            defaults = {**about, "participant": entry.company, "zone": zone}
            resource, _ = Resource.objects.get_or_create(period_id=period, code=entry.code, defaults=defaults)
            terms = {"source": Source.FCA, "mw": mw, "price": rate, "reference": f"Award {commitment.pk}"}
            resource.obligations.create(first_month=first, last_month=last, cause=commitment, recorded_at=now, **terms)


def _runs(lacking: dict[Decimal, dict[Month, Decimal]]) -> Iterator[tuple[Decimal, Month, Month, Decimal]]:
    for price, by_month in lacking.items():
        for mw, group in groupby(by_month, key=by_month.__getitem__):
            if mw:
                months = list(group)
                yield price, months[0], months[-1], mw


def to_cover(commitment: Commitment, today: date) -> dict[Month, Decimal]:
    """For each month that starts before it will operate, the MW that it has not shed (III.13.3.4)."""
    if commitment.state not in (*Commitment.REPORTING, Commitment.State.WITHDRAWN) or commitment.awaits_transmission:
        return {}
    operates_on = max(commitment.milestones.get(name=Milestone.OPERATION).planned_on, today)
    months = [month for month in months_held(commitment) if month.first_day < operates_on]
    trades = list(_entries(commitment).exclude(source__in=[Source.FCA, Source.SELF_SUPPLY])) if months else []
    traded = {
        month: sum((row.mw for row in trades if row.first_month <= month <= row.last_month), ZERO) for month in months
    }
    return {month: max(commitment.mw + min(mw, ZERO), ZERO) for month, mw in traded.items()}


def why_barred(resource: Resource) -> Check | None:
    """Why it cannot take on an obligation in its period, if it cannot."""
    for award in Commitment.objects.filter(proposal__entry__code=resource.code, period__lte=resource.period_id):
        if award.is_deferred and award.period_id == resource.period_id:
            return Check(
                False, f"{resource.name} has deferred its obligation, so cannot trade in this period", "III.13.3.7"
            )
        if award.state == Commitment.State.TERMINATED and not (
            award.proposal.existing_id or award.proposal.is_remainder
        ):
            return Check(False, f"{resource.name} was terminated before it was built", "III.13.3.4(c)")
    return None


def is_unbuilt_on(resource: Resource, day: date) -> bool:
    """Whether the whole resource is a project that is not recorded as operating by then."""
    awards = Commitment.objects.filter(proposal__entry__code=resource.code).exclude(state=Commitment.State.VOID)
    projects = [award for award in awards if award.proposal.is_unbuilt and not award.proposal.existing_id]
    return bool(projects) and not any(award.commercial_on and award.commercial_on <= day for award in projects)


def months_to_cover(company: str, today: date) -> dict[tuple[str, Month], Decimal]:
    """What the company's late projects have yet to shed, by resource ID and month."""
    uncovered: dict[tuple[str, Month], Decimal] = defaultdict(Decimal)
    for award in Commitment.objects.filter(company=company).with_details():
        for month, mw in to_cover(award, today).items():
            if mw:
                uncovered[award.entry.code, month] += mw
    return dict(uncovered)
