"""The rules of a Show of Interest. Each applies once its answers are given; `completeness_checks` asks for the rest."""

from collections.abc import Iterator
from decimal import Decimal

from portal.dates import eastern_date, months_before, show_day
from portal.market.models import Window
from portal.workflow.definition import Check
from portal.workflow.sections import rows_of
from qualification.entries import thresholds
from qualification.entries.models import SMALLEST_MW
from qualification.entries.thresholds import at_most, shown_mw
from qualification.existing.models import ExistingCapacity
from qualification.proposals.kinds import PASSIVE_DEMAND, Kind
from qualification.proposals.models import Estimate, Proposal

YEARS_DERATED = 3


def interest_checks(proposal: Proposal) -> Iterator[Check]:
    period, summer = proposal.period, proposal.summer_mw
    if summer is not None:
        least = f"at least {shown_mw(SMALLEST_MW)}"
        yield Check.of(summer >= SMALLEST_MW, f"It is {least}", f"Summer capacity must be {least}", "III.13.1").about(
            "summer_mw"
        )
    if proposal.commercial_operation_on:
        by = f"by {show_day(period.first_day)}"
        on_time = proposal.commercial_operation_on <= period.first_day
        section = "III.13.1.4.1.1.2.5" if proposal.is_demand else "III.13.1.1.2.2.2(h)"
        yield Check.of(on_time, f"It operates {by}", f"Commercial operation must start {by}", section).about(
            "commercial_operation_on"
        )
    if proposal.builds and proposal.site_control_until:
        until = f"until {show_day(period.last_day)}"
        held = proposal.site_control_until >= period.last_day
        yield Check.of(
            held, f"The site is controlled {until}", f"The site must be controlled {until}", "III.13.1.1.2.2.1"
        ).about("site_control_until")
    if proposal.is_demand:
        yield from _demand_checks(proposal)
    elif summer is not None:
        yield from _supply_checks(proposal, summer)


def _supply_checks(proposal: Proposal, summer: Decimal) -> Iterator[Check]:
    if proposal.economic_minimum_mw and proposal.economic_minimum_mw > summer:
        yield at_most(
            "The Economic Minimum Limit", proposal.economic_minimum_mw, "the capacity", summer, "III.13.1.1.2.1(a)"
        ).about("economic_minimum_mw")
    own = Proposal.objects.filter(company=proposal.company_id, period=proposal.period_id)
    if proposal.queue_position is not None and not proposal.submitted_at:
        for gone in own.filter(state=Proposal.State.WITHDRAWN, queue_position=proposal.queue_position)[:1]:
            yield Check(
                False, f"{gone}, at this queue position, was withdrawn irrevocably for this period", "III.13.1.1.2"
            ).about("queue_position")
    if proposal.uses_upgrade and proposal.upgrade_request_mw is not None:
        most = max(summer, proposal.winter_mw or summer)
        yield at_most("The import", most, "the upgrade's request", proposal.upgrade_request_mw, "III.13.1.3").about(
            "upgrade_request_mw"
        )
    for season in ("summer", "winter") if proposal.is_remainder else ():
        mw, left = getattr(proposal, f"{season}_mw") or Decimal(0), getattr(proposal, f"remainder_{season}_mw")
        yield at_most(f"The {season} capacity", mw, "the uncleared remainder", left, "III.13.1.1.2.5.4").about(
            f"{season}_mw"
        )
    if (
        proposal.kind in (Kind.GENERATOR, Kind.INTERMITTENT)
        and proposal.was_capacity_resource
        and not proposal.is_remainder
    ):
        other_kinds = "a repowering, an expansion or another kind for existing resources"
        yield Check(
            False, f"A resource that has counted as capacity is new only as {other_kinds}", "III.13.1.1.1"
        ).about("was_capacity_resource")
    if proposal.changes_existing and proposal.existing:
        yield from _existing_checks(proposal, proposal.existing, summer)


def _existing_checks(proposal: Proposal, existing: ExistingCapacity, summer: Decimal) -> Iterator[Check]:
    others = Proposal.objects.filter(existing=existing, state__in=Proposal.LIVE).exclude(pk=proposal.pk)
    if other := others.first():
        yield Check(False, f"{other} already proposes new capacity at {existing.name}", "III.13.1.1.1.5").about(
            "existing"
        )
    if proposal.load_zone not in ("", existing.location):
        yield Check(
            False, f"{existing.name} is in the Load Zone {existing.get_location_display()}", "III.13.1.1.2.1(a)"
        ).about("load_zone")
    if proposal.kind == Kind.EXPANSION:
        increase, least = summer - existing.summer_mw, thresholds.large_increase(existing.summer_mw)
        verb = "is" if increase > least else "must be"
        text = f"The increase of {shown_mw(increase)} {verb} more than {shown_mw(least)}"
        yield Check(increase > least, text, "III.13.1.1.1.2(a)").about("summer_mw")
    if proposal.kind == Kind.INCREMENTAL:
        yield thresholds.increment_check(summer, existing.summer_mw, "III.13.1.1.1.3(a)").about("summer_mw")
        if existing.added_summer_mw:
            yield Check(
                False, f"{existing.name} has already elected an increase as existing capacity", "III.13.1.2.2.5"
            ).about("existing")
    if proposal.kind == Kind.REESTABLISHED:
        yield from _derating_checks(proposal, existing, summer)


def _derating_checks(proposal: Proposal, existing: ExistingCapacity, summer: Decimal) -> Iterator[Check]:
    section = "III.13.1.1.1.4"
    if proposal.prior_mw is not None:
        lost = proposal.prior_mw - (existing.latest_summer_mw or 0)
        least, most = existing.summer_mw * thresholds.SMALL_SHARE, thresholds.large_decrease(existing.summer_mw)
        fits, bounds = least <= lost <= most, f"from {shown_mw(least)} to {shown_mw(most)}"
        yield Check(fits, f"The de-rating of {shown_mw(lost)} {'is' if fits else 'must be'} {bounds}", section).about(
            "prior_mw"
        )
        room = max(min(lost, proposal.prior_mw - existing.summer_mw), Decimal(0))
        yield at_most(
            "The capacity", summer, "what the de-rating took from its Qualified Capacity", room, section
        ).about("summer_mw")
    if proposal.derated_on and (auction := proposal.period.deadline(Window.Kind.AUCTION)):
        latest = months_before(eastern_date(auction), 12 * YEARS_DERATED)
        since = f"since {show_day(latest)}, three years before the auction"
        yield Check.of(
            proposal.derated_on <= latest,
            f"It has been de-rated {since}",
            f"It must have been de-rated {since}",
            section,
        ).about("derated_on")


def _demand_checks(proposal: Proposal) -> Iterator[Check]:
    if proposal.retail_rules_allow is False:
        yield Check(False, "Customers whose retail regulator does not allow it cannot take part", "III.13.1.4").about(
            "retail_rules_allow"
        )
    complete = [row for row in rows_of(proposal, "estimates") if row.by == Estimate.When.COMPLETE]
    for season in ("summer", "winter") if rows_of(proposal, "estimates") else ():
        total, parts = (
            getattr(proposal, f"{season}_mw"),
            sum((getattr(row, f"{season}_mw") for row in complete), Decimal(0)),
        )
        if total not in (None, parts):
            text = f"The {season} estimates at commercial operation add up to {shown_mw(parts)}, not {shown_mw(total)}"
            yield Check(False, text, "III.13.1.4.1.1.1").about("estimates")
    largest = max(proposal.summer_mw or Decimal(0), proposal.winter_mw or Decimal(0))
    if largest and (proposal.largest_site_mw or 0) > largest:
        yield Check(False, "One site cannot reduce more than the whole project", "III.13.1.4.1.1.1").about(
            "largest_site_mw"
        )
    if proposal.kind not in PASSIVE_DEMAND:
        return
    deadline, start = proposal.period.deadline(Window.Kind.EXISTING_QUALIFICATION), proposal.period.first_day
    if deadline and proposal.first_in_service_on and proposal.first_in_service_on < eastern_date(deadline):
        yield Check(
            False, f"A measure in service before {show_day(eastern_date(deadline))} is not new", "III.13.1.4.1"
        ).about("first_in_service_on")
    if proposal.measure_life_ends_on and proposal.measure_life_ends_on < start:
        yield Check(False, f"A measure whose life ends before {show_day(start)} cannot count", "III.13.1.4.2").about(
            "measure_life_ends_on"
        )
