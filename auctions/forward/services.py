"""Setting an auction up, and starting it."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction

from auctions.base.modelling import check_terms
from auctions.base.services import State, lock, save_terms, tell
from auctions.forward.entering import entrants_of
from auctions.forward.models import Entrant, ForwardAuction
from auctions.forward.selectors import job_under_way
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.bulk import insert_instances
from portal.errors import Conflict, Refusal
from portal.market.models import ObligationEntry, Period, Window
from portal.market.selectors import passed_check
from portal.memory import without_cycle_collection
from portal.vocabulary import Source
from portal.web.templatetags import figures
from portal.wording import counted, some_of
from portal.workflow.audit import audit
from portal.workflow.definition import Check, require
from portal.workflow.sections import answer_to, save_answers
from portal.workflow.submissions import Submission
from qualification.assurance.exclusion import lacking_deposits, not_ruled_on
from qualification.delists.models import Bid
from qualification.offers.composites import composites_listed
from qualification.offers.services import notify_final_capacity
from qualification.proposals.models import Proposal
from qualification.schedules.market_data import market_data

# III.13.2.7.3
FLOOR_SHARE_OF_CONE = dict.fromkeys(["2013-14", "2014-15", "2015-16"], Decimal("0.6"))
FIXED_FLOORS = {"2016-17": Decimal("3.15")}
MOST_NAMED = 20


def tariff_floor(period: Period) -> Decimal | None:
    if period.pk in FLOOR_SHARE_OF_CONE and period.schedule.cone is not None:
        return round(period.schedule.cone * FLOOR_SHARE_OF_CONE[period.pk], 3)
    return FIXED_FLOORS.get(period.pk)


@transaction.atomic
def create_auction(*, actor: User, period: Period, now: datetime, is_mock: bool = False) -> ForwardAuction:
    """Its terms start as those of the latest auction for this period or an earlier one."""
    actor.require_role(Role.AUCTION_MANAGER)
    period = Period.objects.lock(period.pk)
    if not is_mock and ForwardAuction.objects.real().filter(period=period).exists():
        raise Conflict(f"{period} has its auction already.")
    earlier = ForwardAuction.objects.filter(period__lte=period.pk).order_by("-period_id", "-id").first()
    auction = ForwardAuction(period=period, is_mock=is_mock, created_at=now, price_floor=tariff_floor(period))
    auction.number = ForwardAuction.objects.filter(period=period, is_mock=True).count() + 1 if is_mock else 0
    terms = {name: answer_to(earlier, name) for name in ("curve_points", "transfer_limits")} if earlier else {}
    is_same_period = earlier and earlier.period_id == period.pk
    terms["requirement_mw"] = earlier.requirement_mw if earlier and is_same_period else period.schedule.requirement_mw
    save_answers(auction, terms)
    audit(actor, "Created", record=auction, now=now)
    return auction


@transaction.atomic
def change_terms(*, actor: User, auction: ForwardAuction, answers: Mapping[str, Any], now: datetime) -> None:
    actor.require_role(Role.AUCTION_MANAGER)
    auction = lock(auction, State.PLANNED)
    if job_under_way(auction):
        raise Conflict(f"{auction} is being started, so its terms stand.")
    save_terms(auction, answers, actor, now)
    check_terms(auction, auction.zones())
    if not (floor := _floor_check(auction)).passed:
        raise Refusal({"price_floor": str(floor)})


def _floor_check(auction: ForwardAuction) -> Check:
    if auction.is_mock:
        return Check(auction.lowest_price < auction.period.starting_price, "The floor must be below the starting price")
    floor = tariff_floor(auction.period)
    has = f"a floor of {figures.price(floor)}" if floor else "no floor"
    return Check(auction.price_floor == floor, f"The auction for {auction.period} has {has}", "III.13.2.7.3")


def history_checks(period: Period) -> Iterator[Check]:
    """Results that came another way would count twice."""
    loaded = ObligationEntry.objects.standing().filter(resource__period=period, cause_type=None)
    if loaded.filter(source__in=[Source.FCA, Source.SELF_SUPPLY]).exists():
        yield Check(False, f"The market data of {period} already hold an auction's obligations. Take those away first")
    if Proposal.objects.filter(period=period, state=Proposal.State.CLOSED).exists():
        yield Check(False, f"Results for {period} have been recorded from an auction that was held outside the portal")


def start_checks(auction: ForwardAuction, now: datetime) -> Iterator[Check]:
    period = auction.period
    yield Check.of(bool(auction.requirement_mw), "The requirement is set", "Set the requirement", "III.13.2.2")
    count = period.entries.standing().count()
    yield Check(bool(count), f"{counted(count, 'resource')} qualified for {period}", "III.13.2.3.2")
    if auction.is_mock:
        return
    yield passed_check(period, Window.Kind.AUCTION, now, "III.13.2.1")
    yield _floor_check(auction)
    yield from history_checks(period)
    if period.schedule.cone is None:
        yield Check(False, f"Set the Cost of New Entry in the schedule of {period}", "III.13.1.9.2")
    waiting = Bid.objects.filter(period=period, state__in=set(Bid.UNDER_WAY) - set(Bid.PENDING))
    for bid in waiting.with_details()[:MOST_NAMED]:
        who = "a reviewer" if bid.state == Bid.State.RELIABILITY_REVIEW else str(bid.company)
        yield Check(False, f"{bid} awaits {who}, under “De-list bids”", bid.tariff)
    if more := waiting[MOST_NAMED:].count():
        yield Check(False, f"So {'does' if more == 1 else 'do'} {counted(more, 'other de-list bid')}")


def _deposit_checks(auction: ForwardAuction, now: datetime) -> Iterator[Check]:
    """Each takes a company's whole position, which is too much for a page. `start_notes` warns instead."""
    accepted = Proposal.objects.filter(period=auction.period_id, state__in=Proposal.ACCEPTED)
    for proposal in () if auction.is_mock else lacking_deposits(accepted.with_details(), now):
        yield Check(False, f"The FCM Deposit of {proposal} is neither posted nor yet ruled out", "III.13.1.9.1")


def start_notes(auction: ForwardAuction) -> Iterator[str]:
    period = auction.period
    qualified = period.entries.standing().own_mw()
    if auction.requirement_mw and qualified < auction.requirement_mw:
        yield f"About {qualified:,.0f} MW has qualified, which is less than the requirement."
    if auction.is_mock:
        yield "De-list bids and reviewed offer floors are confidential, so a mock auction leaves them out."
    elif count := Bid.objects.filter(period=period, state__in=Bid.PENDING).count():
        yield f"The monitor has not decided on {counted(count, 'de-list bid')}. Each enters as it was submitted."
    if not auction.is_mock and (unruled := not_ruled_on(period)):
        yield f"The FCM Deposits of these are not yet found posted, and starting checks each: {some_of(unruled)}."
    if count := Proposal.objects.filter(period=period, state__in=Proposal.UNDECIDED).count():
        yield f"The ISO has not decided on {counted(count, 'proposal')}. Each stays out."
    barred = period.entries.standing().filter(code__in=market_data().poor_performers())
    if names := sorted(set(barred.values_list("name", flat=True))):
        yield f"These are barred as poorly performing, so stay out: {', '.join(names)}."
    sponsors = period.entries.standing().filter(is_new=True)
    unready = sponsors.exclude(company__in=User.objects.with_role(Role.BIDDER).values("organisation"))
    if sponsor_names := set(unready.order_by().values_list("company__name", flat=True)):
        yield f"These sponsors have named no bidder, so cannot make offers: {some_of(sponsor_names, MOST_NAMED)}."


@without_cycle_collection()
@transaction.atomic
def start_auction(*, actor: User, auction: ForwardAuction, now: datetime) -> None:
    actor.require_role(Role.AUCTION_MANAGER)
    Period.objects.lock(auction.period_id)
    auction = lock(auction, State.PLANNED)
    require(start_checks(auction, now))
    with composites_listed(auction.period_id):
        require(_deposit_checks(auction, now))
    check_terms(auction, auction.zones())
    if not auction.is_mock:
        notify_final_capacity(auction.period, now)
    schedule = auction.period.schedule
    auction.state, auction.threshold, auction.kept_zones = State.RUNNING, schedule.dynamic_threshold, auction.zones()
    auction.kept_starting_price = auction.period.starting_price
    auction.placements = {location: zone.name for location, zone in schedule.zones_by_location().items()}
    auction.save()
    with composites_listed(auction.period_id):
        entrants = entrants_of(auction)
    insert_instances(Entrant, entrants)
    audit(actor, f"Started, with {counted(len(entrants), 'resource')}", record=auction, now=now)
    body = "Check how each of your resources is entered."
    tell(auction, [Role.BIDDER], "it has started", now, body, organisation__in=auction.companies())


def frozen_checks(record: Submission, now: datetime) -> Iterator[Check]:
    """For the moves of qualification that would contradict the portal's own auction."""
    auctions = ForwardAuction.objects.real().filter(period=record.period_id)
    if auction := auctions.exclude(state=State.PLANNED).first():
        yield Check(False, f"The {auction} has begun, and decides this", "III.13.2.3")


def wait_for_results(record: Submission, actor: User | None, now: datetime) -> None:
    """The same for a move of the sweep, which passes over a conflict."""
    if failed := next(frozen_checks(record, now), None):
        raise Conflict(str(failed))
