"""Each resource's Summer and Winter ARA Qualified Capacity (III.13.4.2.1.2)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from auctions.reconfiguration.models import Capacity, Reconfiguration
from portal.dates import eastern_date
from portal.market.calendar import BusinessCalendar
from portal.market.models import Resource, Window
from portal.numbers import ZERO, to_mw
from portal.vocabulary import DEMAND_TYPES, ResourceType
from portal.web.templatetags import figures
from portal.workflow.questions import given
from qualification.assurance.credit import good_standing
from qualification.existing.calculation import SUMMER, WINTER, Season
from qualification.existing.models import ExistingCapacity, Unit
from qualification.monitoring.models import Commitment, Milestone

Kind = Reconfiguration.Kind
YEARS_OF_QUALIFICATION = 4


@dataclass(frozen=True)
class _History:
    """What is known of one resource on the day of the notice."""

    auction: Reconfiguration
    resource: Resource
    unit: Unit | None
    latest: ExistingCapacity | None
    awards: Sequence[Commitment]
    calendar: BusinessCalendar
    now: datetime

    def _rating_on(self, season: Season, day: date) -> Decimal | None:
        ratings = self.unit.ratings.all() if self.unit else ()
        in_effect = [each.mw for each in ratings if each.season == season.name and each.effective_on <= day]
        losses = self.auction.period.loss_factor if self.resource.type in DEMAND_TYPES else 1
        return to_mw(max(in_effect[-1], ZERO) * losses) if in_effect else None

    def _reading_days(self, season: Season, last: date) -> list[date]:
        """Of the seasons that ended after the period's retirement deadline, and by this day."""
        period = self.auction.period
        deadline = period.deadline(Window.Kind.RETIREMENT)
        first = eastern_date(deadline) if deadline else date(period.first_day.year - YEARS_OF_QUALIFICATION, 4, 1)
        days = (season.read_on(year, self.calendar) for year in range(first.year, last.year + 1))
        return [day for day in days if first < day <= last]

    @property
    def unbuilt(self) -> list[Commitment]:
        today = eastern_date(self.now)
        return [a for a in self.awards if a.proposal.is_unbuilt and not (a.commercial_on and a.commercial_on <= today)]

    def _qualified(self, season: Season) -> Decimal:
        return self.resource.summer_mw if season is SUMMER else self.resource.winter_mw

    def _share_of(self, awards: Sequence[Commitment], season: Season) -> Decimal:
        """An award's MW are for summer. Its winter is in the proportion that it qualified with."""
        winter = (to_mw(award.mw * award.entry.winter_mw / (award.entry.summer_mw or 1)) for award in awards)
        return sum(winter if season is WINTER else (award.mw for award in awards), ZERO)

    def _commercial(self, season: Season) -> tuple[Decimal, str]:
        auction, kind, unbuilt = self.auction, self.resource.type, self.unbuilt
        if any(award.proposal.is_whole or award.proposal.is_new_resource for award in unbuilt):
            return ZERO, "nothing is in operation"
        qualified = max(self._qualified(season) - self._share_of(unbuilt, season), ZERO), "its Qualified Capacity"
        if kind == ResourceType.IMPORT:
            return qualified
        is_early = auction.kind in (Kind.FIRST, Kind.SECOND)
        last = min(eastern_date(self.now), auction.period.first_day) if auction.is_annual else _third_notice(auction)
        ratings = [mw for day in self._reading_days(season, last) if (mw := self._rating_on(season, day)) is not None]
        if kind == ResourceType.INTERMITTENT or kind in DEMAND_TYPES:
            if self.latest and not self.latest.pending_mw:
                mw = self.latest.summer_mw if season is SUMMER else self.latest.winter_mw
                qualified = mw, "its latest Qualified Capacity"
            return qualified if is_early or not ratings else min(qualified, (ratings[-1], "its latest rating"))
        if is_early:
            return max([qualified, *((mw, "its best rating since it qualified") for mw in ratings)], key=lambda x: x[0])
        return (ratings[-1], "its latest rating") if ratings else qualified

    def _is_on_course(self, award: Commitment) -> bool:
        planned_on = award.milestones.get(name=Milestone.OPERATION).planned_on
        is_secured = good_standing(award.company, self.now).passed
        return award.state in Commitment.REPORTING and planned_on <= self.auction.period.first_day and is_secured

    def capacity(self, season: Season, third: Capacity | None) -> tuple[Decimal, str]:
        if third:
            mw, why = third.summer_mw if season is SUMMER else third.winter_mw, "that of the third annual auction"
        else:
            mw, why = self._commercial(season)
            if coming := self._share_of([award for award in self.unbuilt if self._is_on_course(award)], season):
                mw, why = mw + coming, f"{why}, plus {figures.mw(coming)} MW that is due in time"
        if season is WINTER and not self.auction.is_annual and self.resource.type == ResourceType.GENERATOR:
            june = self._rating_on(WINTER, WINTER.read_on(self.auction.period.first_day.year, self.calendar))
            mw, why = (june, "its rating in June") if june and june > mw and not self.unbuilt else (mw, why)
        return min((mw, why), self._remaining(season), key=lambda each: each[0])

    def _remaining(self, season: Season) -> tuple[Decimal, str]:
        """What has retired or de-listed for good cannot be offered (III.13.4.2.1)."""
        period, most = self.auction.period_id, Decimal("Infinity")
        for gone in (gone for gone in (self.unit.departures.all() if self.unit else ()) if gone.period <= period):
            most = min(most, gone.remaining_mw + sum(a.mw for a in self.awards if a.period_id >= gone.period))
        if season is WINTER and self.resource.type == ResourceType.INTERMITTENT and 0 < most < Decimal("Infinity"):
            most = to_mw(most * self.resource.winter_mw / (self.resource.summer_mw or 1))
        return most, "what remains after it de-listed for good"


def _third_notice(auction: Reconfiguration) -> date:
    """A monthly auction takes the third annual auction's figure, which is worked out about then."""
    return auction.period.months[0].plus(-4).last_day


def capacities_of(auction: Reconfiguration, now: datetime) -> list[Capacity]:
    """Unsaved. A resource with no ratings in the portal keeps its Qualified Capacity."""
    calendar = BusinessCalendar()
    units = {unit.code: unit for unit in Unit.objects.prefetch_related("ratings", "departures")}
    latest = {each.code: each for each in ExistingCapacity.objects.exclude(notified_at=None).order_by("period_id")}
    awards, held_at = defaultdict(list), auction.period.deadline(Window.Kind.AUCTION)
    for award in Commitment.objects.filter(period__lte=auction.period_id).with_details():
        # One that was terminated after the period's forward auction is still part of its Qualified Capacity.
        was_gone = award.state == Commitment.State.TERMINATED and held_at and given(award.ended_at) < held_at
        if award.state != Commitment.State.VOID and not was_gone:
            awards[award.entry.code].append(award)
    thirds = Capacity.objects.filter(auction__period=auction.period_id, auction__kind=Kind.THIRD)
    third = {} if auction.is_annual else {each.resource_id: each for each in thirds.order_by("id")}

    def capacity_of(resource: Resource) -> Capacity:
        code = resource.code
        history = _History(auction, resource, units.get(code), latest.get(code), awards[code], calendar, now)
        (summer, why), (winter, winter_why) = (
            history.capacity(each, third.get(resource.pk)) for each in (SUMMER, WINTER)
        )
        basis = f"In summer, {why}. In winter, {winter_why}."
        return Capacity(auction=auction, resource=resource, summer_mw=summer, winter_mw=winter, basis=basis)

    return [capacity_of(resource) for resource in auction.period.resources.all()]
