"""Forfeited collateral goes to the load of the zone that lost the capacity (III.13.1.9.2.3)."""

from collections import defaultdict
from collections.abc import Mapping

from portal.numbers import Fraction
from settlement.rules.book import Account, Book, Load, Term, Unit
from settlement.rules.items import Item
from settlement.rules.month import ObligationMonth


def credit_forfeits(month: ObligationMonth, obligations: Mapping[Load, Fraction], book: Book) -> None:
    pools: dict[str, Fraction] = defaultdict(Fraction)
    for forfeit in sorted(
        (row for row in month.market.forfeits if row.month == month.month), key=lambda row: row.reference
    ):
        account = Account(forfeit.participant, "", forfeit.zone, Item.COLLATERAL_FORFEIT)
        book.add(account, -forfeit.amount, Term(forfeit.reference, forfeit.amount, Unit.DOLLARS))
        book.show(account, "−{}", forfeit.amount)
        pools[forfeit.zone] += forfeit.amount
    for zone, pool in sorted(pools.items()):
        in_zone = {load: mw for load, mw in obligations.items() if load[1] == zone}
        forfeited = Term("Collateral forfeited in the zone", pool, Unit.DOLLARS)
        if not book.share_among_load(Item.FORFEIT_CREDIT, pool, in_zone, forfeited, weight_is="load obligation"):
            book.leave_unplaced(pool, f"{zone} has forfeited collateral, but no load obligation")
