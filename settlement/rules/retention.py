"""Resources retained for reliability (III.13.2.5.2.5.1). Their obligation rows already pay the clearing price."""

from collections import defaultdict

from portal.numbers import KW_PER_MW, Fraction
from settlement.rules.book import Account, Book, Load, Term, Unit
from settlement.rules.items import Item
from settlement.rules.market import Retention
from settlement.rules.money import round_to_cent, total
from settlement.rules.month import ObligationMonth


def compensate_retained(month: ObligationMonth, book: Book) -> None:
    pools: dict[tuple[str, str], Fraction] = defaultdict(Fraction)
    retained = [row for row in month.market.retentions if row.covers(month.month)]
    for row in sorted(retained, key=lambda row: (row.resource, row.region, row.mw)):
        pools[row.region, month.resources[row.resource].zone] += _pay(month, row, book)
    for name in sorted({row.resource for row in retained}):
        if total(row.mw for row in retained if row.resource == name) > month.cso(name):
            book.warn(f"Resource {name} has more MW in retentions than its obligation. Do two rows overlap?")
    for (region, zone), pool in sorted(pools.items()):
        weights: dict[Load, Fraction] = defaultdict(Fraction)
        for load in month.market.network_loads:
            if load.region == region and load.covers(month.month):
                weights[load.participant, zone] += load.mw
        paid = Term(f"Payments for retention in {region}", pool, Unit.DOLLARS)
        if not book.share_among_load(Item.RELIABILITY_CHARGE, -pool, weights, paid, weight_is="Regional Network Load"):
            book.leave_unplaced(-pool, f"{region} has no Regional Network Load to pay for a retained resource")


def _pay(month: ObligationMonth, row: Retention, book: Book) -> Fraction:
    resource = month.resources[row.resource]
    account, clearing_price = Account.of(resource, Item.RELIABILITY_PAYMENT), month.zones[resource.zone].clearing_price
    if row.price is None:
        owed = row.monthly_cost or Fraction(0)
        basis = Term("Cost of service for the month", owed, Unit.DOLLARS)
        book.show(account, "{} − {} × 1,000 × {}", owed, row.mw, clearing_price)
    else:
        owed, basis = row.mw * KW_PER_MW * row.price, Term("De-list bid", row.price, Unit.CAPACITY_PRICE)
        book.show(account, "{} × 1,000 × ({} − {})", row.mw, row.price, clearing_price)
    amount = round_to_cent(owed - row.mw * KW_PER_MW * clearing_price)
    price = Term("Clearing price", clearing_price, Unit.CAPACITY_PRICE)
    book.add(account, amount, Term("Retained", row.mw, Unit.MW), basis, price)
    return amount
