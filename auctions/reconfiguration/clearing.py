"""Clearing, reliability rejections and approval (III.13.4.2.1.5, III.13.4.4, III.13.4.8)."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from django.db import transaction

from auctions.base.services import (
    State,
    approver_checks,
    lock,
    record_approval,
    record_clearing,
    require_reason,
    tell,
    tell_each,
)
from auctions.clearing import auction as engine
from auctions.clearing.auction import Side
from auctions.clearing.engine import clear
from auctions.reconfiguration.curves import curves_of
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import SIDES, Capacity, Order, Reconfiguration
from auctions.reconfiguration.scheduling import TRADERS, notify_limits
from auctions.reconfiguration.sealing import ISO, Market, iso_price
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.bulk import insert_instances, update_instances
from portal.dates import show_time
from portal.errors import Conflict, Refusal
from portal.market.ledger import Terms, entries_for
from portal.market.models import ObligationEntry, Period
from portal.numbers import NO_MW, Fraction
from portal.web.templatetags import figures
from portal.workflow.audit import audit
from portal.workflow.definition import Check, require
from portal.workflow.questions import given
from portal.workflow.sweeps import logged
from qualification.assurance.credit import suspended_at


def _standing(auction: Reconfiguration) -> list[Order]:
    return list(auction.orders.standing().select_related("capacity__resource__participant", "capacity__resource__zone"))


def _in_time(auction: Reconfiguration, now: datetime) -> Iterator[Check]:
    if now >= auction.months[0].start:
        yield Check(False, f"{auction.months[0].name} has begun", "III.13.4.5" if auction.is_annual else "III.13.4.7")


def clearing_checks(auction: Reconfiguration, now: datetime) -> Iterator[Check]:
    until = f"Offers and bids are taken until {show_time(auction.closes_at)}"
    yield Check.of(now > auction.closes_at, "The deadline has passed", until, "III.13.4.2")
    yield from _in_time(auction, now)
    if auction.kind == auction.Kind.THIRD and auction.notified_at:
        yield from _plan_checks(auction, now)


def _plan_checks(auction: Reconfiguration, now: datetime) -> Iterator[Check]:
    capacities, deadline = auction.capacities.select_related("resource"), Limits(auction).plan_deadline
    for capacity in capacities.filter(plan_state=Capacity.Plan.SUBMITTED):
        yield Check(False, f"A reviewer must decide on the plan for {capacity}", "III.13.4.2.1.3(b)")
    if now <= deadline:
        unplanned = list(capacities.filter(plan_state="").possibly_short())
        for capacity in filter(Limits(auction, unplanned).decrease, unplanned):
            yield Check(False, f"{capacity} may send a plan until {show_time(deadline)}", "III.13.4.2.1.3(a)")


def _enter_shortfalls(auction: Reconfiguration, limits: Limits, now: datetime) -> None:
    """A rejection of the resource's bids outlasts a change in their size."""
    entered = {order.capacity_id: order for order in auction.orders.standing().filter(by=None)}
    for capacity in auction.capacities.with_details():
        order, mw = entered.get(capacity.pk), limits.shortfall(capacity).mw
        if mw or order:
            terms = {"side": Side.DEMAND, "price": iso_price(auction), "at": now}
            order = order or Order(auction=auction, capacity=capacity, **terms)
            order.mw, order.withdrawn_at = mw, None if mw else now
            order.save()


def _admitted(orders: Sequence[Order], limits: Limits) -> Iterator[tuple[Order, Decimal, str]]:
    """The MW of each order that still count, and why that is not all. The most eager keep the room."""
    auction, room = limits.auction, dict[tuple[int, str], Decimal]()
    short = {order.capacity_id for order in orders if order.by_id is None}
    suspended = set(suspended_at(auction.closes_at).values_list("company", flat=True))
    for order in sorted(orders, key=lambda o: (o.by_id is not None, o.price if o.side == Side.SUPPLY else -o.price)):
        capacity, key = order.capacity, (order.capacity_id, order.side)
        limit = limits.of(capacity, order.side)
        left = room.get(key, limit.mw)
        if order.rejection:
            mw, note = NO_MW, ""
        elif order.by_id is None:
            shortfall = limits.shortfall(capacity)
            mw, note = shortfall.mw, f"The ISO entered it for the MW {shortfall.why} ({shortfall.section})."
        elif capacity.resource.participant_id in suspended:
            mw, note = NO_MW, "Left out, as the company was suspended at the deadline (III.13.4.2)."
        elif order.side == Side.SUPPLY and order.capacity_id in short:
            mw, note = NO_MW, "Left out, as the ISO bids for the resource's shortfall."
        else:
            mw = max(min(order.mw, left), NO_MW)
            note = f"Cut to {figures.mw(mw)} MW by the {figures.mw(limit.mw)} MW {limit.why}." if mw < order.mw else ""
        room[key] = left - mw
        yield order, mw, note


def _sealed(auction: Reconfiguration, orders: Sequence[Order], limits: Limits) -> engine.Auction:
    """Also leaves each order's note on it, unsaved."""
    market, offers = Market(auction, limits), []
    for order, mw, note in _admitted(orders, limits):
        resource, order.note = order.capacity.resource, note
        terms = (resource.zone.name, Side(order.side), Fraction(mw), Fraction(order.price))
        offers += [engine.Offer(str(order.pk), *terms, interface=market.interface_of(resource))] * bool(mw)
    return market.sealed(offers)


def _digest(sealed: engine.Auction) -> str:
    return hashlib.sha256(repr(sealed).encode()).hexdigest()


def _clear(auction: Reconfiguration, actor: User, now: datetime) -> None:
    limits = Limits(auction)
    _enter_shortfalls(auction, limits, now)
    orders = _standing(auction)
    sealed = _sealed(auction, orders, limits)
    result, offers = clear(sealed), {offer.name: offer for offer in sealed.offers}
    for order in orders:
        offer = offers.get(str(order.pk))
        order.cleared_mw = result.cleared_mw[offer.name] if offer else NO_MW
        order.clearing_price = result.price_of(offer) if offer else None
    update_instances(Order, orders, ["cleared_mw", "clearing_price", "note"])
    areas, auction.iso_results = {**result.zones, **result.interfaces}, []
    for number, own in enumerate(Market(auction, limits).iso_orders()):
        mw = sum((mw for name, mw in result.cleared_mw.items() if name.startswith(f"{ISO}{number} ")), NO_MW)
        auction.iso_results.append(f"Of the ISO's {own}, {figures.mw(mw)} MW cleared.")
        # It is of no resource, so what it clears changes what is obligated.
        for name in filter(None, [own.zone, own.interface]):
            added = mw if own.side == Side.DEMAND else -mw
            areas[name] = replace(areas[name], capacity_mw=areas[name].capacity_mw + added)
    auction.clearing, auction.is_outdated = auction.clearing + 1, False
    auction.digest, auction.curves = _digest(sealed), curves_of(sealed, result)
    record_clearing(auction, areas, result.zones, actor, now)


@transaction.atomic
def clear_auction(*, actor: User, auction: Reconfiguration, now: datetime) -> None:
    """It can be cleared again, until it is approved."""
    actor.require_role(Role.AUCTION_MANAGER)
    Period.objects.lock(auction.period_id)
    if now > lock(auction, *auction.UNFINISHED).closes_at:
        with suppress(Conflict):
            notify_limits(auction, now)  # in case the sweep is late
    auction = lock(auction, *auction.UNFINISHED)
    require(clearing_checks(auction, now))
    is_first = auction.state != State.CLEARED
    _clear(auction, actor, now)
    audit(actor, "Cleared", record=auction, now=now)
    if is_first:
        tell(auction, [Role.REVIEWER], "its results await approval", now)


def cleared_sides(capacity: Capacity) -> dict[str, str]:
    sides = capacity.orders.standing().filter(cleared_mw__gt=0).values_list("side", flat=True)
    return {side: f"Its {SIDES[side].lower()}s" for side in sides if capacity.auction.state == State.CLEARED}


@transaction.atomic
def reject_orders(*, actor: User, capacity: Capacity, side: str, reason: str, now: datetime) -> None:
    """All of the resource's offers, or all of its bids. The auction is cleared again without them."""
    actor.require_role(Role.AUCTION_MANAGER)
    require_reason(reason)
    Period.objects.lock(capacity.auction.period_id)
    auction = lock(capacity.auction, State.CLEARED)
    capacity = auction.capacities.get(pk=capacity.pk)
    require(_in_time(auction, now))
    if side not in cleared_sides(capacity):
        raise Refusal({"side": "Only what would otherwise clear can be rejected (III.13.4.2.1.5, III.13.4.2.2(c))."})
    capacity.orders.standing().filter(side=side).update(rejection=reason)
    _clear(auction, actor, now)
    audit(
        actor,
        f"Rejected the {SIDES[side].lower()}s of {capacity}, and cleared again",
        record=auction,
        reason=reason,
        now=now,
    )


def _is_current(auction: Reconfiguration) -> bool:
    orders = _standing(auction)
    limits = Limits(auction, {order.capacity for order in orders})
    return _digest(_sealed(auction, orders, limits)) == auction.digest


def note_outdated_clearings(now: datetime) -> None:
    """For pages, since finding out takes the limits of every order."""
    for auction in Reconfiguration.objects.filter(state=State.CLEARED).select_related("period"):
        with logged(f"the clearing of {auction}"):
            if (is_outdated := not _is_current(auction)) != auction.is_outdated:
                Reconfiguration.objects.filter(pk=auction.pk, clearing=auction.clearing).update(is_outdated=is_outdated)


def approval_checks(auction: Reconfiguration, actor: User, now: datetime, *, is_current: bool) -> Iterator[Check]:
    yield from approver_checks(auction, actor)
    yield from _in_time(auction, now)
    changed = "Obligations or limits have changed since the clearing. The auction manager must clear it again"
    yield Check.of(is_current, "Obligations and limits are as they were at the clearing", changed)


@transaction.atomic
def approve_results(*, actor: User, auction: Reconfiguration, clearing: int, now: datetime) -> None:
    actor.require_role(Role.REVIEWER)
    Period.objects.lock(auction.period_id)
    auction = lock(auction, State.CLEARED)
    if clearing != auction.clearing:
        raise Conflict("The auction has been cleared again since you looked. Open its results again.")
    require(approval_checks(auction, actor, now, is_current=_is_current(auction)))
    by_capacity, lines, entries = defaultdict(list), defaultdict(list), list[ObligationEntry]()
    for order in _standing(auction):
        by_capacity[order.capacity].append(order)
    for capacity, orders in by_capacity.items():
        cleared = [order for order in orders if order.cleared_mw]
        mw = sum((given(order.cleared_mw) * (1 if order.side == Side.SUPPLY else -1) for order in cleared), NO_MW)
        line = f"{capacity}: nothing cleared."
        if mw:
            price = given(cleared[0].clearing_price)
            amounts = {Terms(auction.source, price): dict.fromkeys(auction.months, mw)}
            entries += entries_for(capacity.resource, amounts, cause=auction, reference=str(auction), now=now)
            line = (
                f"{capacity}: {'takes on' if mw > 0 else 'sheds'} {figures.mw(abs(mw))} MW at {figures.price(price)}."
            )
        reasons = dict.fromkeys(f"Rejected for reliability: {order.rejection}" for order in orders if order.rejection)
        lines[capacity.resource.participant_id].append(" ".join([line, *reasons]))
    insert_instances(ObligationEntry, entries)
    record_approval(auction, actor, now)
    tell_each(auction, TRADERS, "your results", now, {company: "\n".join(own) for company, own in lines.items()})
