"""Charges for capacity exported through another zone, and their credit to its load (III.13.7.1.3)."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from portal.numbers import KW_PER_MW
from portal.vocabulary import ZoneKind
from settlement.rules.book import Account, Book, Load, Term, Unit
from settlement.rules.items import Item
from settlement.rules.money import round_to_cent
from settlement.rules.month import ObligationMonth


def settle_exports(month: ObligationMonth, obligations: Mapping[Load, Fraction], book: Book) -> None:
    exported: dict[tuple[str, str], Fraction] = defaultdict(Fraction)
    for row in month.market.exports:
        if row.covers(month.month):
            exported[row.interface_zone, row.resource] += row.mw

    pools: dict[str, Fraction] = defaultdict(Fraction)
    for (zone, name), mw in sorted(exported.items()):
        resource = month.resources[name]
        home, interface = month.zones[resource.zone], month.zones[zone]
        if home is interface:
            continue
        if home.kind == ZoneKind.IMPORT or interface.kind == ZoneKind.EXPORT:
            book.warn(
                f"Resource {name} pays no charge for its export from {home.zone} through {zone}: III.13.7.1.3 does "
                "not cover exports from an import-constrained zone, or through an export-constrained one."
            )
            continue
        charge = (interface.clearing_price - home.clearing_price) * mw * KW_PER_MW
        pools[zone] += round_to_cent(charge)
        book.add(
            Account.of(resource, Item.EXPORT_CHARGE),
            -charge,
            Term(f"Exported through {zone}", mw, Unit.MW),
            Term(f"Clearing price at the interface, in {zone}", interface.clearing_price, Unit.CAPACITY_PRICE),
            Term(f"Clearing price at the resource, in {home.zone}", home.clearing_price, Unit.CAPACITY_PRICE),
        )
        prices = (interface.clearing_price, home.clearing_price)
        book.show(Account.of(resource, Item.EXPORT_CHARGE), "−({} − {}) × {} × 1,000", *prices, mw)

    for zone, pool in pools.items():
        weights = {load: mw for load, mw in obligations.items() if load[1] == zone}
        charges = Term(f"Export charges at interfaces in {zone}", pool, Unit.DOLLARS)
        if not book.share_among_load(Item.EXPORT_CREDIT, pool, weights, charges, weight_is="load obligation"):
            book.leave_unplaced(pool, f"Nobody has a load obligation in {zone} to receive its export credit")
