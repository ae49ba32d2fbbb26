"""An award's entries in the obligation ledger, and what its awards bar a resource from."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime

from django.contrib.contenttypes.models import ContentType
from django.db.models import QuerySet

from portal.dates import Month, months_of
from portal.market.ledger import Amounts, Terms, book, no_amounts
from portal.market.models import ObligationEntry, Period, Resource
from portal.numbers import Fraction, to_decimal
from portal.prepared import prepared
from portal.vocabulary import Source
from portal.workflow.definition import Check
from qualification.monitoring.models import Commitment
from qualification.offers.models import SelfSupply
from qualification.offers.obligations import obligations_won, own_obligations
from qualification.schedules.market_data import market_data
from qualification.schedules.models import Schedule


def months_held(commitment: Commitment) -> list[Month]:
    """A termination takes the months that have not begun."""
    months = [month for period in commitment.periods for month in months_of(period)]
    if commitment.state == Commitment.State.VOID:
        return []
    is_terminated = commitment.state == Commitment.State.TERMINATED
    return [
        month for month in months if not (is_terminated and commitment.ended_at and month.start > commitment.ended_at)
    ]


def index_growth(awarded_for: Period, period: str) -> Fraction:
    """Since the auction's period, by the latest index that is known (III.13.1.1.2.2.4, III.13.3.7)."""
    later = Schedule.objects.filter(period__lte=period).first() or awarded_for.schedule
    return Fraction(later.construction_cost_index) / Fraction(awarded_for.schedule.construction_cost_index)


def held_in(commitment: Commitment, period: str, supplies: Sequence[SelfSupply] | None = None) -> Amounts:
    """At the auction's prices. Self-supply, and cover for another's winter, last for the auction's own period alone."""
    entry, held = commitment.entry, months_held(commitment)
    won = obligations_won(entry, supplies) if period == commitment.period_id else own_obligations(entry)
    in_period, amounts = {month.number: month for month in months_of(period) if month in held}, no_amounts()
    for terms, by_month in won.items():
        for month in (month for month in by_month if month.number in in_period):
            amounts[terms][in_period[month.number]] += by_month[month]
    return amounts


def _owed(commitment: Commitment, period: str) -> Amounts:
    owed, growth = no_amounts(), index_growth(commitment.period, period)
    for terms, by_month in held_in(commitment, period).items():
        indexed = terms._replace(price=to_decimal(Fraction(terms.price) * growth, 3))
        for month, mw in by_month.items():
            owed[indexed][month] += mw
    return owed


def _booked(commitment: Commitment, period: str) -> list[ObligationEntry]:
    """Its own entries, and the row for it that a market file may have brought first."""
    entries = ObligationEntry.objects.standing().filter(resource__code=commitment.entry.code)
    awards = entries.filter(resource__period=period, source__in=[Source.FCA, Source.SELF_SUPPLY])
    own = awards.filter(cause_type=ContentType.objects.get_for_model(Commitment), cause_id=commitment.pk)
    loaded = awards.filter(cause_type=None, mw=commitment.mw)[:1] if commitment.proposal.is_new_resource else ()
    return [*own, *loaded]


def book_obligations(commitment: Commitment, now: datetime) -> None:
    """Adds whatever entries bring the ledger into line, in each period whose zones are loaded. Hold their locks."""
    entry = commitment.entry
    for period in sorted({commitment.period_id, *commitment.periods}):
        if (zone := commitment.period.schedule.market_zone(entry.location, period)) is None:
            continue
        booked, lacking = _booked(commitment, period), no_amounts()
        for row in booked:
            for month in row.first_month.through(row.last_month):
                lacking[Terms.of(row)][month] -= row.mw
        # A loaded row's price stands, as history is not judged again.
        loaded = next((Terms.of(row) for row in booked if not row.cause_id), None)
        for terms, by_month in _owed(commitment, period).items():
            for month, mw in by_month.items():
                # A month that has begun keeps the price that it has.
                alike = [old for old in lacking if old.source == terms.source and lacking[old][month] < 0]
                kept = alike[0] if alike and terms not in alike and month.start <= now else terms
                lacking[loaded or kept][month] += mw
        if any(mw for by_month in lacking.values() for mw in by_month.values()):
            about = {name: getattr(entry, name) for name in ("name", "type", "summer_mw", "winter_mw")}
            defaults = {**about, "participant": entry.company, "zone": zone}
            resource, _ = Resource.objects.get_or_create(period_id=period, code=entry.code, defaults=defaults)
            book(resource, lacking, cause=commitment, reference=f"Award {commitment.pk}", now=now)


@prepared
def awards_of(codes: Collection[str]) -> QuerySet[Commitment]:
    """Those of these resources, for any period."""
    awards: QuerySet[Commitment] = Commitment.objects.filter(proposal__entry__code__in=codes).with_details()
    return awards


def awards_so_far(resource: Resource, awards: Iterable[Commitment]) -> list[Commitment]:
    """Those for the resource's period or an earlier one."""
    return [award for award in awards if award.period_id <= resource.period_id]


def why_barred(resource: Resource) -> Check | None:
    """Why it cannot take on an obligation in its period, if it cannot."""
    return bar_among(resource, awards_of([resource.code]), market_data().poor_performers())


def bar_among(resource: Resource, awards: Iterable[Commitment], poor_performers: Collection[str]) -> Check | None:
    """As `why_barred`, for a caller that has read the resource's awards."""
    if resource.code in poor_performers:
        return Check(False, f"{resource.name} is barred as a Poorly Performing Resource", "III.13.7.1.1.5")
    for award in awards_so_far(resource, awards):
        if award.is_deferred and award.period_id == resource.period_id:
            return Check(
                False, f"{resource.name} has deferred its obligation, so cannot trade in this period", "III.13.3.7"
            )
        if award.state == Commitment.State.TERMINATED and award.proposal.is_new_resource:
            return Check(False, f"{resource.name} was terminated before it was built", "III.13.3.4(c)")
    return None


def is_unbuilt_among(resource: Resource, awards: Iterable[Commitment], day: date) -> bool:
    """Whether, by its awards, the whole resource is a project that is not recorded as operating by then."""
    projects = [
        award
        for award in awards
        if award.state != Commitment.State.VOID
        and award.proposal.is_unbuilt
        and (not award.proposal.existing_id or (award.proposal.is_whole and award.period_id <= resource.period_id))
    ]
    return bool(projects) and not any(award.commercial_on and award.commercial_on <= day for award in projects)
