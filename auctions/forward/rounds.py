"""The auction manager's steps in each round (III.13.2.3)."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from datetime import datetime, timedelta
from decimal import Decimal

from django.db import transaction

from auctions.base.services import State, lock, require_reason, tell
from auctions.clock.rounds import outcome_of_round
from auctions.forward.agenda import draw_up_agenda
from auctions.forward.concluding import record_conclusion
from auctions.forward.models import Entrant, ForwardAuction, Round
from auctions.forward.reliability import notify_rejections
from auctions.forward.selectors import clock_of, standings
from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.bulk import update_instances
from portal.dates import eastern_date, show_time
from portal.errors import Conflict, Refusal
from portal.market.calendar import BusinessCalendar
from portal.memory import without_cycle_collection
from portal.web.templatetags import figures
from portal.workflow.audit import audit
from portal.workflow.definition import Check, require

LONGEST_MINUTES = 24 * 60
USUAL_ROUNDS_A_DAY, USUAL_BUSINESS_DAYS = 8, 5

# A higher app adds to these from its `hooks`.
AFTER_OPENING: list[Callable[[Round], None]] = []


def _closing_time(start: datetime, minutes: int) -> datetime:
    """On a whole minute, since that is all that a page shows."""
    if not 0 < minutes <= LONGEST_MINUTES:
        raise Refusal({"minutes": f"Give from 1 to {LONGEST_MINUTES:,} minutes."})
    return (start + timedelta(minutes=minutes, seconds=59)).replace(second=0, microsecond=0)


def _tell_bidders(auction: ForwardAuction, subject: str, now: datetime, body: str = "") -> None:
    tell(auction, [Role.BIDDER], subject, now, body, organisation__in=auction.companies())


def pace_notes(auction: ForwardAuction, now: datetime) -> Iterator[str]:
    days, today = [eastern_date(each.opens_at) for each in auction.rounds.all()], eastern_date(now)
    if days.count(today) >= USUAL_ROUNDS_A_DAY:
        yield f"Only extraordinary circumstances allow more than {USUAL_ROUNDS_A_DAY} rounds a day (III.13.2.3)."
    if days and not auction.is_mock and today >= BusinessCalendar().add(days[0], USUAL_BUSINESS_DAYS):
        yield f"Only extraordinary circumstances allow more than {USUAL_BUSINESS_DAYS} Business Days (III.13.2.3)."


@without_cycle_collection()
@transaction.atomic
def open_round(
    *,
    actor: User,
    auction: ForwardAuction,
    end_price: Decimal,
    minutes: int,
    now: datetime,
    opens_at: datetime | None = None,
) -> Round:
    actor.require_role(Role.AUCTION_MANAGER)
    auction = lock(auction, State.RUNNING)
    if auction.open_round:
        raise Conflict(f"{auction.open_round} must be closed first.")
    start, lowest = auction.next_start_price, auction.lowest_price
    if not lowest <= end_price < start:
        bounds = f"below {figures.price(start)}, and no lower than {figures.price(lowest)}"
        raise Refusal({"end_price": f"Give a price {bounds} (III.13.2.3.1)."})
    if opens_at and not now - timedelta(minutes=1) <= opens_at <= now + timedelta(days=7):
        raise Refusal({"opens_at": "Give a time within the next seven days, or leave it blank to start now."})
    opens_at = max(opens_at or now, now)
    this = auction.rounds.create(
        number=auction.rounds.count() + 1,
        start_price=start,
        end_price=end_price,
        opens_at=opens_at,
        closes_at=_closing_time(opens_at, minutes),
        areas=clock_of(auction).open_areas,
    )
    draw_up_agenda(this)
    prices = f"from {figures.price(start)} to {figures.price(end_price)}"
    audit(actor, f"Opened round {this.number}, {prices}", record=auction, now=now)
    times = f"Offers are taken from {show_time(this.opens_at)} to {show_time(this.closes_at)}."
    _tell_bidders(auction, f"round {this.number}, {prices}", now, times)
    for follow in AFTER_OPENING:
        follow(this)
    return this


def numbered_round(auction: ForwardAuction, number: int) -> Round:
    """So that a page or a program that is a round behind changes nothing."""
    if (this := auction.open_round) is None or this.number != number:
        raise Conflict(f"Round {number} is not open (III.13.2.3.2(g)).")
    return this


@transaction.atomic
def extend_round(
    *,
    actor: User,
    auction: ForwardAuction,
    round: int,
    minutes: int,
    reason: str,
    now: datetime,
    company: Organisation | None = None,
) -> None:
    """For everyone, or for one company that was making reasonable efforts in time (III.13.2.3.2(g))."""
    actor.require_role(Role.AUCTION_MANAGER)
    require_reason(reason)
    auction = lock(auction, State.RUNNING)
    this = numbered_round(auction, round)
    until = _closing_time(max(this.closes_at, now), minutes)
    if company is None:
        this.closes_at = until
        this.save()
    elif company.pk in auction.companies():
        this.extensions.create(company=company, until=until)
    else:
        raise Refusal({"company": f"{company} has no resource in this auction."})
    done = f"round {round} is extended to {show_time(until)} for {company or 'everyone'}"
    audit(actor, f"Extended: {done}", record=auction, reason=reason, now=now)
    tell(auction, [Role.BIDDER], done, now, reason, organisation__in=[company.pk] if company else auction.companies())


def closing_checks(this: Round, now: datetime) -> list[Check]:
    until = show_time(this.last_deadline())
    return [
        Check.of(now > this.last_deadline(), "Its time is up", f"Offers are taken until {until}", "III.13.2.3.2(g)")
    ]


@without_cycle_collection()
@transaction.atomic
def close_round(*, actor: User, auction: ForwardAuction, round: int, now: datetime) -> Round:
    """Publishes its outcome, and clears the auction if every zone has concluded."""
    actor.require_role(Role.AUCTION_MANAGER)
    auction = lock(auction, State.RUNNING)
    this = numbered_round(auction, round)
    require(closing_checks(this, now))
    entrants = list(auction.entrants.with_details())
    changed = [standing for standing in standings(auction, entrants) if standing.offer or standing.is_missing]
    for standing in changed:
        standing.entrant.lot = standing.lot
    update_instances(Entrant, [standing.entrant for standing in changed], ["stored_lot"])
    clock = clock_of(auction, entrants)
    outcome = outcome_of_round(clock, this.start_price, this.end_price)
    this.published_at, this.stored_outcome = now, [asdict(told) for told in outcome]
    this.save()
    concluded = {told.area: this.end_price for told in outcome if told.has_concluded}
    clock = replace(clock, closed_at={**clock.closed_at, **concluded})
    audit(actor, f"Closed round {round}", record=auction, now=now)
    notify_rejections(auction, clock, this.end_price, now)
    if clock.open_areas:
        lines = (f"{told.area}: {figures.mw(told.excess_mw)} MW of excess supply" for told in outcome if told.excess_mw)
        body = "\n".join([*lines, *(f"{area}: concluded" for area in concluded)])
        _tell_bidders(auction, f"the outcome of round {round}", now, body)
    else:
        record_conclusion(auction, entrants, clock, actor, now)
        prices = "\n".join(f"{area}: {figures.price(area.price)}" for area in auction.areas.filter(is_interface=False))
        _tell_bidders(auction, f"it has concluded, in round {round}", now, prices)
    return this
