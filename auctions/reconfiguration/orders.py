"""What a company sends: offers, bids, and a plan for a significant decrease."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.db import transaction

from auctions.base.services import State, lock, require_reason, tell
from auctions.clearing.auction import Side
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import SIDES, Capacity, Order, Reconfiguration
from auctions.reconfiguration.scheduling import TRADERS, notify_limits
from auctions.reconfiguration.sealing import iso_price
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import show_time
from portal.errors import Conflict, Refusal
from portal.market.selectors import deadline_check
from portal.numbers import NO_MW
from portal.progress import tracked
from portal.web.templatetags import figures
from portal.wording import counted
from portal.workflow.audit import audit
from portal.workflow.definition import Check, require
from qualification.assurance.credit import good_standing

MOST_ORDERS = 5
SECTION = "III.13.4.2"


class Line(NamedTuple):
    side: str
    mw: Decimal
    price: Decimal


def acts_for(user: User, capacity: Capacity) -> bool:
    return user.has_role(*TRADERS) and user.organisation_id == capacity.resource.participant_id


def timing_check(auction: Reconfiguration, now: datetime) -> Check:
    if auction.state not in (State.PLANNED, State.RUNNING):
        return Check(False, f"The auction is in the state “{auction.get_state_display()}”, and takes no more", SECTION)
    if now < auction.opens_at:
        return Check(False, f"Offers and bids are not taken until {show_time(auction.opens_at)}", SECTION)
    return deadline_check(auction.closes_at, now, SECTION)


def _faults(capacity: Capacity, lines: Sequence[Line], limits: Limits) -> Iterator[str]:
    most_price = iso_price(limits.auction)
    if any(line.mw <= 0 or not 0 <= line.price <= most_price for line in lines):
        yield f"Each offer and bid needs more than 0 MW, and a price from $0 to {figures.price(most_price)}."
        return
    offers, bids = ([line for line in lines if line.side == side] for side in Side)
    for side, own in zip(Side, (offers, bids), strict=True):
        total, limit, noun = sum((line.mw for line in own), NO_MW), limits.of(capacity, side), SIDES[side].lower()
        if len(own) > MOST_ORDERS:
            yield f"Give at most {MOST_ORDERS} {noun}s."
        elif total > limit.mw:
            allowed = f"the {figures.mw(limit.mw)} MW {limit.why}"
            yield f"{figures.mw(total)} MW in {noun}s is more than {allowed} ({limit.section})."
    if offers and bids and min(line.price for line in offers) <= max(line.price for line in bids):
        yield "Its offers must all be priced above its bids, or it would trade with itself."


def _faults_by_resource(
    orders: Mapping[str, Sequence[Line]], capacities: Mapping[str, Capacity], limits: Limits
) -> Iterator[tuple[str, str]]:
    for code, lines in tracked(orders.items(), "Checking resources"):
        if capacity := capacities.get(code):
            yield from ((code, f"{capacity}: {fault}") for fault in _faults(capacity, lines, limits))
        else:
            yield code, f"You lead no resource {code!r} in this auction."


class FaultyOrders(Refusal):
    """Keeps each fault's resource ID, so that a file's row can be named."""

    def __init__(self, faults: list[tuple[str, str]]) -> None:
        super().__init__([fault for _, fault in faults])
        self.faults = faults


@transaction.atomic
def place_orders(*, actor: User, auction: Reconfiguration, orders: Mapping[str, Sequence[Line]], now: datetime) -> int:
    """By resource ID. They take the place of all that each resource has in the auction. All or nothing."""
    actor.require_role(*TRADERS)
    auction = lock(auction, *State.values)
    require([timing_check(auction, now), *[good_standing(actor.organisation, now)] * any(orders.values())])
    with suppress(Conflict):
        notify_limits(auction, now)  # in case the sweep is late
    own = auction.capacities.filter(resource__participant=actor.organisation_id).with_details()
    capacities = {capacity.resource.code: capacity for capacity in own}
    if faults := list(_faults_by_resource(orders, capacities, Limits(auction, own))):
        raise FaultyOrders(faults)
    for code, lines in tracked(orders.items(), "Placing"):
        standing = capacities[code].orders.standing()
        if sorted(lines) != sorted(standing.values_list("side", "mw", "price")):
            standing.update(withdrawn_at=now)
            about = {"auction": auction, "capacity": capacities[code], "by": actor, "at": now}
            Order.objects.bulk_create(Order(**about, **line._asdict()) for line in lines)
            audit(actor, f"Sent {counted(len(lines), 'order')} for {capacities[code]}", record=auction, now=now)
    return sum(map(len, orders.values()))


def may_send_plan(capacity: Capacity, limits: Limits, now: datetime) -> bool:
    is_open = limits.auction.state == State.RUNNING and capacity.plan_state in ("", Capacity.Plan.SUBMITTED)
    return is_open and bool(limits.decrease(capacity)) and now <= limits.plan_deadline


@transaction.atomic
def send_plan(*, actor: User, capacity: Capacity, plan: str, now: datetime) -> None:
    if not acts_for(actor, capacity):
        raise PermissionDenied("Only the resource's lead participant can send its plan.")
    auction = lock(capacity.auction, State.RUNNING)
    capacity = auction.capacities.get(pk=capacity.pk)
    limits = Limits(auction, [capacity])
    require([deadline_check(limits.plan_deadline, now, "III.13.4.2.1.3(a)")])
    if not may_send_plan(capacity, limits, now):
        raise Conflict(f"{capacity} has no significant decrease that is open to a plan (III.13.4.2.1.3).")
    capacity.plan, capacity.plan_state = plan, Capacity.Plan.SUBMITTED
    capacity.save()
    audit(actor, f"Sent a plan for {capacity}", record=auction, reason=plan, now=now)
    tell(auction, [Role.REVIEWER], f"a plan for {capacity} awaits review", now)


@transaction.atomic
def decide_plan(*, actor: User, capacity: Capacity, is_accepted: bool, reason: str, now: datetime) -> None:
    actor.require_role(Role.REVIEWER)
    require_reason(reason)
    auction = lock(capacity.auction, State.RUNNING)
    capacity = auction.capacities.get(pk=capacity.pk)
    if capacity.plan_state != Capacity.Plan.SUBMITTED:
        raise Conflict(f"{capacity} has no plan that awaits review.")
    capacity.plan_state = Capacity.Plan.ACCEPTED if is_accepted else Capacity.Plan.REJECTED
    capacity.plan_reason = reason
    capacity.save()
    done = f"the plan for {capacity} is {capacity.plan_state}"
    audit(actor, f"Decided: {done}", record=auction, reason=reason, now=now)
    tell(auction, TRADERS, done, now, reason, organisation=capacity.resource.participant_id)
