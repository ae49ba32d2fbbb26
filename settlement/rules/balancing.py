"""Shares out deficient or excess performance payments (III.13.7.4)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from portal.numbers import Fraction
from settlement.rules.book import Account, Book, Term, Unit
from settlement.rules.items import Item
from settlement.rules.market import Resource
from settlement.rules.money import CENT, ZERO, round_to_cent, share, total
from settlement.rules.month import ObligationMonth
from settlement.rules.scarcity import Conditions
from settlement.rules.stop_loss import StopLoss


class Member:
    """A resource with a positive obligation, and how the pools so far have left it."""

    def __init__(self, resource: Resource, cso: Fraction, limit: StopLoss) -> None:
        self.resource, self.cso, self.limit = resource, cso, limit
        self.at_stop_loss = limit.forgiven > 0
        self.room = limit.room // CENT * CENT  # rounded down, so that no charge passes the stop-loss
        # What the stop-loss forgave, less the credits that it has since given up.
        self.forgiven = round_to_cent(limit.forgiven) if self.at_stop_loss else ZERO
        self.charged = ZERO


@dataclass(frozen=True)
class _Pool:
    name: str
    zones: frozenset[str]
    net_payments: Fraction

    @property
    def term(self) -> Term:
        return Term(f"{self.name}: net performance payments, after stop-loss", self.net_payments, Unit.DOLLARS)


def balance(
    month: ObligationMonth,
    intervals: Mapping[datetime, Conditions],
    net_payments: Mapping[str, Fraction],
    members: Mapping[str, Member],
    book: Book,
) -> None:
    for pool in _pools(month, intervals, net_payments):
        in_pool = {name: member for name, member in members.items() if member.resource.zone in pool.zones}
        if pool.net_payments > 0:
            _charge_deficiency(pool, in_pool, book)
        elif pool.net_payments < 0:
            _credit_excess(pool, in_pool, book)


def _pools(
    month: ObligationMonth, intervals: Mapping[datetime, Conditions], net_payments: Mapping[str, Fraction]
) -> Iterator[_Pool]:
    """The system pool first, then each zone's own. A zone splits its payments between them by number of intervals."""
    system_intervals = sum(conditions.system is not None for conditions in intervals.values())
    zonal_pools = []
    for zone in month.zones:
        zonal_intervals = sum(c.system is None and zone in c.zonal for c in intervals.values())
        if zonal_intervals:
            weights = {"system": Fraction(system_intervals), "zonal": Fraction(zonal_intervals)}
            zonal_pools.append(_Pool(f"{zone} pool", frozenset({zone}), share(net_payments[zone], weights)["zonal"]))
    if system_intervals:
        rest = total(net_payments.values()) - total(pool.net_payments for pool in zonal_pools)
        yield _Pool("System pool", frozenset(month.zones), rest)
    yield from zonal_pools


def _charge_deficiency(pool: _Pool, members: Mapping[str, Member], book: Book) -> None:
    paying = {name: member for name, member in members.items() if not member.at_stop_loss}
    left, obligations = pool.net_payments, total(member.cso for member in paying.values())

    def charge(member: Member, amount: Fraction, *inputs: Term) -> None:
        book.add(_account(member), -amount)
        if book.explains:
            _cite(book, pool, member, -amount, *_room(pool, member), *inputs)
        member.room -= amount
        member.charged += amount

    # Those with least room for each MW fill first; taking them in that order equals sharing again and again.
    for name in sorted(paying, key=lambda name: paying[name].room / paying[name].cso):
        member = paying[name]
        if left * member.cso < member.room * obligations:
            break
        left -= member.room
        obligations -= member.cso
        book.show(_account(member), "−{}", member.room)
        charge(paying.pop(name), member.room)
    if not paying:
        book.leave_unplaced(-left, f"{pool.name}: no resource has room for the rest of the deficiency")
    shared = (
        Term(f"{pool.name}: shared by obligation, after those that reached the stop-loss", -left, Unit.DOLLARS),
        Term(f"{pool.name}: obligations sharing it", obligations, Unit.MW),
    )
    for name, amount in share(left, {name: member.cso for name, member in paying.items()}).items():
        if book.explains:
            book.show(_account(paying[name]), "−{} × {} ÷ {}", left, paying[name].cso, obligations)
        charge(paying[name], amount, *shared)


def _room(pool: _Pool, member: Member) -> tuple[Term, ...]:
    limit = member.limit
    return (
        Term(f"{pool.name}: your performance payment that the stop-loss protects", limit.protected, Unit.DOLLARS),
        Term(f"{pool.name}: your stop-loss floor", limit.floor, Unit.DOLLARS),
        Term(f"{pool.name}: your room above the floor, less any earlier pool's charge", member.room, Unit.DOLLARS),
    )


def _credit_excess(pool: _Pool, members: Mapping[str, Member], book: Book) -> None:
    excess = -pool.net_payments
    if not members:
        book.leave_unplaced(excess, f"{pool.name}: no resource has an obligation to receive the excess")
        return
    weights = {name: member.cso for name, member in members.items()}
    credits = share(excess, weights)
    given_up = {name: min(credits[name], member.forgiven) for name, member in members.items() if member.at_stop_loss}
    released = total(given_up.values())
    others = {name: cso for name, cso in weights.items() if name not in given_up}
    if not others:
        book.leave_unplaced(released, f"{pool.name}: every resource that could receive the excess is at stop-loss")
    extras = share(released, others)

    shared = (
        Term(f"{pool.name}: shared by obligation", excess, Unit.DOLLARS),
        Term(f"{pool.name}: obligations sharing it", total(weights.values()), Unit.MW),
    )
    shared_again = (
        Term(f"{pool.name}: given up by resources at stop-loss, and shared again", released, Unit.DOLLARS),
        Term(f"{pool.name}: obligations not at stop-loss, sharing that", total(others.values()), Unit.MW),
    )
    for name, member in members.items():
        account = _account(member)
        amount = credits[name] - given_up[name] if name in given_up else credits[name] + extras[name]
        book.add(account, amount)
        member.forgiven -= given_up.get(name, ZERO)
        if not book.explains:
            continue
        book.show(account, "{} × {} ÷ {}", excess, member.cso, shared[1].value)
        if name in given_up:
            book.show(account, "−{}", given_up[name])
            lost = Term(f"{pool.name}: given up for the stop-loss that you received", -given_up[name], Unit.DOLLARS)
            _cite(book, pool, member, amount, *shared, lost)
        elif released:
            book.show(account, "{} × {} ÷ {}", released, member.cso, shared_again[1].value)
            _cite(book, pool, member, amount, *shared, *shared_again)
        else:
            _cite(book, pool, member, amount, *shared)


def _account(member: Member) -> Account:
    return Account.of(member.resource, Item.PERFORMANCE_BALANCING)


def _cite(book: Book, pool: _Pool, member: Member, amount: Fraction, *inputs: Term) -> None:
    book.cite(
        _account(member),
        pool.term,
        Term(f"{pool.name}: your obligation", member.cso, Unit.MW),
        *inputs,
        Term(f"{pool.name}: your share", amount, Unit.DOLLARS),
    )
