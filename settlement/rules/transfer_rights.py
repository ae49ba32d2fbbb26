"""Capacity Transfer Rights, and the fund left by price differences between zones (III.13.7.5.3)."""

from collections import defaultdict
from collections.abc import Mapping

from portal.numbers import KW_PER_MW, Fraction
from portal.vocabulary import ZoneKind
from settlement.rules.book import Account, Book, Load, Term, Unit
from settlement.rules.items import Item
from settlement.rules.load import NetPrice
from settlement.rules.market import TransferRight, Zone
from settlement.rules.money import round_to_cent, total
from settlement.rules.month import ObligationMonth


def settle_transfer_rights(
    month: ObligationMonth, prices: Mapping[str, NetPrice], obligations: Mapping[Load, Fraction], book: Book
) -> None:
    rest = month.rest_of_pool
    for name, zone in month.zones.items():
        rights = [row for row in month.market.transfer_rights if row.zone == name and row.covers(month.month)]
        if zone is rest:
            if rights:
                book.warn(f"Transfer rights for {name} pay nothing: it is not a constrained zone.")
            continue
        paid = _pay_rights(zone, rest, rights, book)
        load = total(mw for (_, load_zone), mw in obligations.items() if load_zone == name)
        fund = (prices[name].price - prices[rest.zone].price) * (load - prices[name].auction_mw) * KW_PER_MW
        pool = round_to_cent(fund - paid)
        inputs = (
            Term(f"Net Regional Clearing Price in {name}", prices[name].price, Unit.CAPACITY_PRICE),
            Term(f"Net Regional Clearing Price in {rest.zone}", prices[rest.zone].price, Unit.CAPACITY_PRICE),
            Term(f"Load obligations in {name}", load, Unit.MW),
            Term(f"Auction obligations in {name}", prices[name].auction_mw, Unit.MW),
            Term("Fund: price difference × (load − auction obligations) × 1,000", fund, Unit.DOLLARS),
            Term("Less payments for specifically allocated rights", paid, Unit.DOLLARS),
            Term("Fund to share", pool, Unit.DOLLARS),
        )
        weight_is = "load obligation on the importing side, less pool-planned rights"
        weights = _fund_weights(zone, rights, obligations)
        if not book.share_among_load(Item.TRANSFER_FUND, pool, weights, *inputs, weight_is=weight_is):
            book.leave_unplaced(pool, f"Nobody has a load obligation to share the transfer rights fund of {name}")


def _pay_rights(zone: Zone, rest: Zone, rights: list[TransferRight], book: Book) -> Fraction:
    importing, exporting = (zone, rest) if zone.kind == ZoneKind.IMPORT else (rest, zone)
    held: dict[Account, Fraction] = defaultdict(Fraction)
    for row in rights:
        held[Account.of_load((row.participant, zone.zone), Item.TRANSFER_RIGHT)] += row.mw
    for account, mw in held.items():
        book.add(
            account,
            (importing.clearing_price - exporting.clearing_price) * mw * KW_PER_MW,
            Term("Rights held", mw, Unit.MW),
            Term(
                f"Clearing price on the importing side, {importing.zone}", importing.clearing_price, Unit.CAPACITY_PRICE
            ),
            Term(
                f"Clearing price on the exporting side, {exporting.zone}", exporting.clearing_price, Unit.CAPACITY_PRICE
            ),
        )
        book.show(account, "({} − {}) × {} × 1,000", importing.clearing_price, exporting.clearing_price, mw)
    return total(map(book.rounded, held))


def _fund_weights(
    zone: Zone, rights: list[TransferRight], obligations: Mapping[Load, Fraction]
) -> dict[Load, Fraction]:
    """Load inside an import-constrained zone shares its fund; load outside an export-constrained one does."""
    weights: dict[Load, Fraction] = defaultdict(Fraction)
    for (participant, load_zone), mw in obligations.items():
        if (load_zone == zone.zone) == (zone.kind == ZoneKind.IMPORT):
            weights[participant, zone.zone] += mw
    for row in rights:
        if row.pool_planned:
            weights[row.participant, zone.zone] -= row.mw
    return weights
