"""Monthly payments for obligations (III.13.7.1.1)."""

from portal.numbers import KW_PER_MW, Fraction, to_mw
from portal.vocabulary import Source, label
from settlement.rules import parameters as p
from settlement.rules.book import Account, Book, Term, Unit
from settlement.rules.items import Item
from settlement.rules.market import Obligation
from settlement.rules.money import total
from settlement.rules.month import ObligationMonth

# Self-supply is absent: it pays nothing.
_ITEMS = {
    Source.FCA: Item.FCA_PAYMENT,
    Source.ANNUAL_AUCTION: Item.RECONFIGURATION_PAYMENT,
    Source.MONTHLY_AUCTION: Item.RECONFIGURATION_PAYMENT,
    Source.BILATERAL: Item.BILATERAL_PAYMENT,
}


def pay_obligations(month: ObligationMonth, book: Book) -> None:
    _warn_of_unprorated_prices(month, book)
    for resource, rows in month.obligations.items():
        for row in rows:
            if item := _ITEMS.get(row.source):
                account, paid_mw = Account.of(month.resources[resource], item), month.paid_mw(row)
                book.add(account, paid_mw * KW_PER_MW * row.price)
                if book.explains:
                    book.cite(account, *_inputs(month, row, paid_mw))
                    book.show(account, "{} × 1,000 × {}", paid_mw, row.price)


def _inputs(month: ObligationMonth, row: Obligation, paid_mw: Fraction) -> list[Term]:
    name = row.reference or label(row.source)
    return [
        Term(f"{name}: obligation {'shed' if row.mw < 0 else 'taken on'}", row.mw, Unit.MW),
        *([Term(f"{name}: paid for while it waits for transmission", paid_mw, Unit.MW)] * (paid_mw != row.mw)),
        *_indexing(name, row),
        *_proration(month, name, row),
        Term(f"{name}: price", row.price, Unit.CAPACITY_PRICE),
    ]


def _indexing(name: str, row: Obligation) -> list[Term]:
    if (award := row.indexed_from) is None:
        return []
    return [
        Term(f"{name}: price when it cleared", award.price, Unit.CAPACITY_PRICE),
        Term(f"{name}: Handy-Whitman index then", award.base_index),
        Term(f"{name}: Handy-Whitman index for this period", award.index),
    ]


def _proration(month: ObligationMonth, name: str, row: Obligation) -> list[Term]:
    if row.prorated_from is None:
        return []
    limit, cleared = month.period.emergency_limit_mw or 0, total(each.mw for each in month.emergency_rows())
    return [
        Term(f"{name}: price before proration", row.prorated_from, Unit.CAPACITY_PRICE),
        Term("Limit on emergency generation", limit, Unit.MW),
        Term("All emergency generation that cleared", cleared, Unit.MW),
        Term("Share of the price that it is paid", limit / cleared),
    ]


def _warn_of_unprorated_prices(month: ObligationMonth, book: Book) -> None:
    if not month.is_2009 or month.period.emergency_limit_mw is not None:
        return
    rows = month.emergency_rows()
    at_full_price = any(row.price >= month.zones[month.resources[row.resource].zone].clearing_price for row in rows)
    if at_full_price and (cleared := total(row.mw for row in rows)) > p.EMERGENCY_LIMIT_MW:
        book.warn(
            f"{to_mw(cleared):,} MW of emergency generation is paid at its rows' own prices, some of them the full "
            f"clearing price. To prorate them, set emergency_limit_mw to {p.EMERGENCY_LIMIT_MW} in periods."
        )
