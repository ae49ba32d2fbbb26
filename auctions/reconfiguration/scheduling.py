"""When a period's auctions are held, and the notice of each resource's limits (III.13.4.2, III.13.4.5.1)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction

from auctions.base.modelling import check_terms
from auctions.base.models import Auction
from auctions.base.services import State, lock, save_terms, tell, tell_each
from auctions.clearing.auction import Side
from auctions.forward.models import ForwardAuction
from auctions.reconfiguration.capability import capacities_of
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import Capacity, Reconfiguration
from auctions.reconfiguration.sealing import iso_notice
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month, eastern_date, eastern_time, show_time
from portal.errors import Conflict, Refusal
from portal.market.calendar import CLOSE_OF_BUSINESS, START_OF_BUSINESS, BusinessCalendar
from portal.market.models import Period
from portal.vocabulary import ZoneKind
from portal.web.templatetags import figures
from portal.wording import counted
from portal.workflow.audit import audit
from portal.workflow.sections import answer_to, save_answers
from portal.workflow.sweeps import logged

Kind = Reconfiguration.Kind
TRADERS = (Role.MAINTAINER, Role.BIDDER)
MONTHS_AHEAD: dict[str, int] = {Kind.FIRST: 24, Kind.SECOND: 10, Kind.THIRD: 3}
MOST_ACCELERATION = 6
# The tariff names only the month. A monthly auction follows the month's bilaterals.
ANNUAL_DAY, MONTHLY_DAY, BUSINESS_DAYS_OPEN = 7, 25, 2
ANNUAL_NOTICE_DAYS, MONTHLY_NOTICE_BUSINESS_DAYS = 30, 10


def _earliest_deadline(auction: Reconfiguration, calendar: BusinessCalendar, now: datetime) -> datetime:
    today = eastern_date(now)
    day = (
        today + timedelta(ANNUAL_NOTICE_DAYS)
        if auction.is_annual
        else calendar.add(today, MONTHLY_NOTICE_BUSINESS_DAYS)
    )
    return eastern_time(day)


def _usual_month(auction: Reconfiguration) -> Month:
    return auction.months[0].plus(-MONTHS_AHEAD.get(auction.kind, 1))


def timing_notes(auction: Reconfiguration) -> Iterator[str]:
    usual = _usual_month(auction)
    if auction.is_annual and not usual.plus(-MOST_ACCELERATION) <= Month.of(auction.closes_at) <= usual:
        yield f"The tariff holds this auction in {usual.name}, or up to six months before (III.13.4.5)."


def _with_usual_dates(period: Period, calendar: BusinessCalendar) -> Iterator[Reconfiguration]:
    terms = [*((kind, "") for kind in MONTHS_AHEAD), *((Kind.MONTHLY, month) for month in period.months)]
    for kind, month in terms:
        auction = Reconfiguration(period=period, kind=kind, month=month)
        day = _usual_month(auction).first_day.replace(day=ANNUAL_DAY if auction.is_annual else MONTHLY_DAY)
        last = calendar.on_or_before(day)
        auction.opens_at = eastern_time(calendar.add(last, -BUSINESS_DAYS_OPEN), START_OF_BUSINESS)
        auction.closes_at = eastern_time(last, CLOSE_OF_BUSINESS)
        yield auction


@transaction.atomic
def schedule_auctions(*, actor: User | None, period: Period, now: datetime) -> list[Reconfiguration]:
    """Each that the period lacks, and that can still be given its notice. The terms start as the forward auction's."""
    if actor:
        actor.require_role(Role.AUCTION_MANAGER)
    period, calendar = Period.objects.lock(period.pk), BusinessCalendar()
    if not period.resources.exists():
        raise Refusal({"period": f"{period} has no resources yet. Its Forward Capacity Auction comes first."})
    held = set(
        Reconfiguration.objects.filter(period=period).exclude(state=State.CANCELLED).values_list("kind", "month")
    )
    forward = ForwardAuction.objects.filter(period=period, state=State.APPROVED).first()
    added = []
    for auction in _with_usual_dates(period, calendar):
        if (auction.kind, auction.month) not in held and auction.closes_at >= _earliest_deadline(
            auction, calendar, now
        ):
            auction.created_at = now
            save_answers(auction, _terms_from(forward, auction) if forward else {})
            added.append(auction)
    if actor and not added:
        raise Conflict(f"Each auction for {period} is scheduled already, or is too near to be given its notice.")
    audit(actor, f"Scheduled {counted(len(added), 'reconfiguration auction')} for {period}", now=now)
    return added


def _terms_from(forward: ForwardAuction, auction: Reconfiguration) -> dict[str, Any]:
    zones = {"", *(zone.name for zone in auction.period.zones.all())}
    points = [point for point in answer_to(forward, "curve_points") if point["zone"] in zones and auction.is_annual]
    limits = answer_to(forward, "transfer_limits")
    return {"curve_points": points, "transfer_limits": limits, "requirement_mw": forward.requirement_mw}


def follow_forward_auction(forward: ForwardAuction, now: datetime) -> None:
    if forward.period.resources.exists():
        schedule_auctions(actor=None, period=forward.period, now=now)


@transaction.atomic
def change_terms(*, actor: User, auction: Reconfiguration, answers: Mapping[str, Any], now: datetime) -> None:
    actor.require_role(Role.AUCTION_MANAGER)
    auction = lock(auction, State.PLANNED, State.RUNNING)
    if now > auction.closes_at:
        raise Conflict("The deadline has passed and staff can read the offers, so the terms stand (III.13.4.2).")
    before = (auction.opens_at, auction.closes_at)
    # To the minute, since that is all that a page shows.
    answers = {
        name: value.replace(second=0, microsecond=0) if isinstance(value, datetime) else value
        for name, value in answers.items()
    }
    save_terms(auction, answers, actor, now)
    check_terms(auction, auction.zones())
    constrained = [zone.name for zone in auction.zones() if zone.kind != ZoneKind.REST_OF_POOL]
    for name, count in Counter(limit.zone for limit in auction.zone_limits.all()).items():
        if name not in constrained or count > 1:
            raise Refusal({"zone_limits": f"Name each zone at most once, from: {', '.join(constrained) or 'none'}."})
    if (auction.opens_at, auction.closes_at) != before:
        _check_dates(auction, *before, now)
        dates = f"Offers and bids are taken from {show_time(auction.opens_at)} to {show_time(auction.closes_at)}."
        tell(auction, TRADERS, "its dates have changed", now, dates, organisation__in=auction.companies())


def _check_dates(auction: Reconfiguration, opened: datetime, announced: datetime, now: datetime) -> None:
    earliest, first = _earliest_deadline(auction, BusinessCalendar(), now), auction.months[0]
    if opened <= now and auction.opens_at != opened:
        raise Refusal({"opens_at": "It has opened already."})
    if auction.opens_at >= auction.closes_at:
        raise Refusal({"opens_at": "It must open before its deadline."})
    if not now < auction.closes_at < first.start:
        raise Refusal({"closes_at": f"The deadline must be still to come, and before {first.name} begins."})
    if auction.closes_at < min(announced, earliest):
        soonest = figures.day(earliest)
        raise Refusal(
            {"closes_at": f"An earlier deadline needs its notice, so cannot be before {soonest} (III.13.4.2)."}
        )


@transaction.atomic
def notify_limits(auction: Reconfiguration, now: datetime) -> None:
    """It happens once, and puts the auction under way."""
    auction = lock(auction, State.PLANNED)
    auction.state, auction.notified_at = State.RUNNING, now
    auction.save()
    capacities, limits, lines = (
        Capacity.objects.bulk_create(capacities_of(auction, now)),
        Limits(auction),
        defaultdict(list),
    )
    for capacity in capacities:
        offer, bid = (figures.mw(limits.of(capacity, side).mw) for side in Side)
        line = f"{capacity}: offer up to {offer} MW, or bid up to {bid} MW."
        if (short := limits.shortfall(capacity)).mw:
            line += f" The ISO will bid for the {figures.mw(short.mw)} MW {short.why} ({short.section})."
        if limits.decrease(capacity):
            line += f" You may send a plan by {show_time(limits.plan_deadline)}."
        lines[capacity.resource.participant_id].append(line)
    opening = f"Offers and bids are due by {show_time(auction.closes_at)}. {iso_notice(auction, limits)}"
    bodies = {company: "\n".join([opening, "", *own]) for company, own in lines.items()}
    tell_each(auction, TRADERS, "your limits", now, bodies)
    audit(None, f"Notified the limits of {counted(len(capacities), 'resource')}", record=auction, now=now)


def keep_dates(now: datetime) -> None:
    for auction in Reconfiguration.objects.filter(state__in=Auction.UNFINISHED).select_related("period"):
        with logged(f"the dates of {auction}"):
            if now >= auction.months[0].start:
                _lapse(auction, now)
            elif auction.state == State.PLANNED and now >= auction.notifies_at:
                notify_limits(auction, now)


@transaction.atomic
def _lapse(auction: Reconfiguration, now: datetime) -> None:
    auction = lock(auction, *Auction.UNFINISHED)
    auction.state = State.LAPSED
    auction.save()
    audit(None, "Lapsed, as its term began with no approved result", record=auction, now=now)
    companies = auction.orders.standing().values("capacity__resource__participant")
    tell(auction, TRADERS, "it lapsed, and changes no obligation", now, organisation__in=companies)
