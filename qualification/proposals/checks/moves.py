"""The checks of each move."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from portal.market.models import Window
from portal.market.selectors import deadline_check, passed_check, window_check
from portal.workflow.definition import Check
from portal.workflow.questions import given
from portal.workflow.selectors import completeness_checks
from qualification.entries.curves import curve_of, from_json, revision_checks, shape_check
from qualification.entries.models import SMALLEST_MW
from qualification.entries.thresholds import at_most, shown_mw
from qualification.existing.models import Request
from qualification.existing.models.requests import Kind as RequestKind
from qualification.proposals import overlaps
from qualification.proposals.checks.changes import change_checks
from qualification.proposals.checks.interest import interest_checks
from qualification.proposals.checks.package import package_checks
from qualification.proposals.models import Proposal

Date = Window.Kind
OVERLAPS = "III.13.1.1.2.3(f)"


def _content_checks(proposal: Proposal, now: datetime, *, with_package: bool) -> Iterator[Check]:
    yield from completeness_checks(proposal, proposal.sections_sent_by("submit_package" if with_package else ""))
    yield from interest_checks(proposal)
    yield from change_checks(proposal, now)
    if with_package:
        yield from package_checks(proposal)


def show_of_interest(proposal: Proposal, now: datetime) -> Iterator[Check]:
    section = "III.13.1.4.1.1.1" if proposal.is_demand else "III.13.1.1.2.1"
    yield window_check(proposal.period.dates.get(Date.SHOW_OF_INTEREST), now, section)
    yield from _content_checks(proposal, now, with_package=False)


def package(proposal: Proposal, now: datetime) -> Iterator[Check]:
    yield deadline_check(
        proposal.package_deadline(), now, "III.13.1.4.1.1.2" if proposal.is_demand else "III.13.1.1.2.2"
    )
    yield from _content_checks(proposal, now, with_package=True)


def revision(proposal: Proposal, now: datetime) -> Iterator[Check]:
    has_package = proposal.package_submitted_at is not None
    if not has_package:
        yield deadline_check(proposal.package_deadline(), now, "III.13.1.1.2.7")
    yield from _content_checks(proposal, now, with_package=has_package)


def withdrawal(proposal: Proposal, now: datetime) -> Iterator[Check]:
    yield deadline_check(proposal.withdrawal_deadline(), now, "III.13.1.1.2")


def finding(proposal: Proposal, now: datetime) -> Iterator[Check]:
    if bool(proposal.overlap) != (proposal.overlap_mw is not None):
        yield Check(False, "Give both the overlapping constraint and the room on it, or neither", OVERLAPS)
    for other in overlaps.sharing_with(proposal):
        if other.state in Proposal.ACCEPTED and other.overlap_mw != proposal.overlap_mw:
            yield Check(False, f"{other} was accepted with {shown_mw(given(other.overlap_mw))} of room on it", OVERLAPS)


def _readiness(proposal: Proposal, now: datetime) -> Iterator[Check]:
    yield deadline_check(proposal.period.deadline(Date.AUCTION), now, "III.13.1.1.2.8")
    if proposal.needs_offer_review:
        is_done, waits = bool(proposal.offer_reviewed_at), "The market monitor must first review the offer"
        yield Check.of(is_done, "The market monitor has reviewed the offer", waits, "III.13.1.1.2.8(f)")
    if proposal.needs_analysis:
        is_done, waits = proposal.deliverable_mw is not None, "Record the interconnection finding first"
        yield Check.of(is_done, "The interconnection finding is recorded", waits, "III.13.1.1.2.3")
    if proposal.overlap:
        yield passed_check(proposal.period, Date.SHOW_OF_INTEREST, now, OVERLAPS)
        for earlier in overlaps.unstudied_ahead_of(proposal):
            yield Check(False, f"{earlier} is earlier in the queue, so record its finding first", OVERLAPS)


def _room_checks(proposal: Proposal, summer: Decimal, winter: Decimal) -> Iterator[Check]:
    if proposal.needs_analysis and proposal.deliverable_mw is not None:
        room = overlaps.room_for(proposal)
        yield at_most("The capacity", summer, "the room that the interconnection finding leaves", room, OVERLAPS)
        if (most := proposal.deliverable_winter_mw) is not None:
            yield at_most("The winter capacity", winter, "what it can deliver", most, "III.13.1.1.2.3(b)")


def acceptance(proposal: Proposal, now: datetime) -> Iterator[Check]:
    yield from _readiness(proposal, now)
    yield from _room_checks(proposal, given(proposal.summer_mw), given(proposal.winter_mw))


def acceptance_in_part(proposal: Proposal, now: datetime) -> Iterator[Check]:
    yield from _readiness(proposal, now)
    summer, winter, section = proposal.accepted_summer_mw, proposal.accepted_winter_mw, "III.13.1.1.2.5"
    if summer is None or winter is None:
        return
    yield at_most("The summer capacity", summer, "the request", given(proposal.summer_mw), section)
    yield at_most("The winter capacity", winter, "the request", given(proposal.winter_mw), section)
    if summer < SMALLEST_MW:
        yield Check(False, f"A resource is at least {shown_mw(SMALLEST_MW)}. Reject it instead", "III.13.1")
    yield from _room_checks(proposal, summer, winter)


def acceptance_on_condition(proposal: Proposal, now: datetime) -> Iterator[Check]:
    yield from _readiness(proposal, now)
    alone = overlaps.alone(proposal)
    if alone < SMALLEST_MW or overlaps.room_for(proposal) >= alone:
        yield Check(False, "This is only for a project that an earlier one in the queue keeps out", OVERLAPS)
    for earlier in overlaps.ahead_of(proposal):
        if earlier.is_whole:
            yield Check(False, f"{earlier}, ahead of it, is an existing resource that takes part as new", OVERLAPS)


def offer_review(proposal: Proposal, now: datetime) -> Iterator[Check]:
    if proposal.monitor_floor is not None and proposal.monitor_floor > proposal.period.starting_price:
        yield Check(False, "The floor cannot be above the auction's starting price", "III.13.1.1.2.2.3(a)")


def offer_revision(proposal: Proposal, now: datetime) -> Iterator[Check]:
    section, curve = "III.13.1.3.5.7", curve_of(proposal.offer_pairs.all())
    yield deadline_check(proposal.revise_by, now, section)
    yield from revision_checks(
        curve, from_json(proposal.determined_pairs), proposal.period.schedule.dynamic_threshold, section
    )
    yield shape_check(curve, section, withdraws=False)


def renewable_deadline(proposal: Proposal, now: datetime) -> Iterator[Check]:
    yield deadline_check(proposal.renewable_deadline(), now, "III.13.1.1.2.9")


def renewable_election(proposal: Proposal, now: datetime) -> Iterator[Check]:
    yield from renewable_deadline(proposal, now)
    if proposal.renewable_mw == 0:
        yield Check(False, "Elect more than zero", "III.13.1.1.2.9")
    elif proposal.renewable_mw:
        own = given(proposal.entry).own_mw
        yield at_most("The election", proposal.renewable_mw, "its FCA Qualified Capacity", own, "III.13.1.1.2.9")


def result(proposal: Proposal, now: datetime) -> Iterator[Check]:
    yield passed_check(proposal.period, Date.AUCTION, now, "III.13.1.1.2.5.4")
    if (
        proposal.project.proposals.filter(period__gt=proposal.period_id)
        .exclude(state=Proposal.State.DISCARDED)
        .exists()
    ):
        yield Check(False, "The project has been carried over on this result", "III.13.1.1.2.5.4")
    if cleared := proposal.cleared_mw:
        if proposal.clearing_price is None:
            yield Check(False, "Give the price at which it cleared", "III.13.7.1.1(a)")
        most = offered_mw(proposal)
        yield at_most("The award", cleared, "its FCA Qualified Capacity", most, "III.13.1.1.2.5")
        least = most if proposal.is_rationable is False else min(proposal.rationing_mw or Decimal(0), most)
        if cleared < least:
            yield Check(
                False, f"Its offer clears for nothing, or for at least {shown_mw(least)}", "III.13.1.1.2.2.3(b)"
            )


def offered_mw(proposal: Proposal) -> Decimal:
    entry = given(proposal.entry)
    return entry.own_mw if entry.fca_mw is None else entry.fca_mw


def increase_election(request: Request, now: datetime) -> Iterator[Check]:
    """An increase is new capacity or existing, and never both."""
    proposals = Proposal.objects.filter(existing=request.entry_id, state__in=Proposal.LIVE)
    if request.kind == RequestKind.INCREASE and (proposal := proposals.first()):
        yield Check(False, f"{proposal} already proposes new capacity at this resource", "III.13.1.2.2.5")
