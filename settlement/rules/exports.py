"""Charges for capacity exported through another zone, and their credit to its load (III.13.7.1.3)."""

from collections import defaultdict
from collections.abc import Mapping

from portal.numbers import KW_PER_MW, Fraction
from portal.vocabulary import ZoneKind
from settlement.rules.book import Account, Book, Load, Term, Unit
from settlement.rules.items import Item, rule_for
from settlement.rules.money import round_to_cent
from settlement.rules.month import ObligationMonth


def settle_exports(month: ObligationMonth, obligations: Mapping[Load, Fraction], book: Book) -> None:
    exported: dict[tuple[str, str], Fraction] = defaultdict(Fraction)
    for row in month.market.exports:
        if row.covers(month.month):
            exported[row.interface_zone, row.resource] += row.mw

    pools: dict[str, Fraction] = defaultdict(Fraction)
    home_pools: dict[str, Fraction] = defaultdict(Fraction)
    section = rule_for(Item.EXPORT_CHARGE, month.period.rules).section
    for (zone, name), mw in sorted(exported.items()):
        resource = month.resources[name]
        home, interface = month.zones[resource.zone], month.zones[zone]
        if home is interface:
            continue
        if home.kind == ZoneKind.IMPORT or interface.kind == ZoneKind.EXPORT:
            book.warn(
                f"Resource {name} pays no charge for its export from {home.zone} through {zone}: {section} does "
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
        if month.is_2009:  # the home zone's load pays the interface's load for these MW too
            home_value = round_to_cent(home.clearing_price * mw * KW_PER_MW)
            pools[zone] += home_value
            home_pools[home.zone] -= home_value

    for zone, pool in pools.items():
        charges = Term(f"Export charges at interfaces in {zone}", pool, Unit.DOLLARS)
        _share(Item.EXPORT_CREDIT, zone, pool, obligations, book, charges)
    for zone, pool in home_pools.items():
        price = month.zones[zone].clearing_price
        value = Term(f"Exports from {zone}: their MW × 1,000 × its clearing price", -pool, Unit.DOLLARS)
        _share(
            Item.EXPORT_LOAD_CHARGE,
            zone,
            pool,
            obligations,
            book,
            Term("Clearing price", price, Unit.CAPACITY_PRICE),
            value,
        )


def _share(
    item: Item, zone: str, pool: Fraction, obligations: Mapping[Load, Fraction], book: Book, *inputs: Term
) -> None:
    weights = {load: mw for load, mw in obligations.items() if load[1] == zone}
    if not book.share_among_load(item, pool, weights, *inputs, weight_is="load obligation"):
        duty = "receive its export credit" if item == Item.EXPORT_CREDIT else "bear the charge for its exports"
        book.leave_unplaced(pool, f"Nobody has a load obligation in {zone} to {duty}")
