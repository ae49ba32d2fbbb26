"""Monthly payments for obligations (III.13.7.1.1)."""

from portal.numbers import KW_PER_MW
from portal.vocabulary import Source, label
from settlement.rules.book import Account, Book, Term, Unit
from settlement.rules.items import Item
from settlement.rules.market import Obligation
from settlement.rules.month import ObligationMonth

# Self-supply is absent: it pays nothing.
_ITEMS = {
    Source.FCA: Item.FCA_PAYMENT,
    Source.ANNUAL_AUCTION: Item.RECONFIGURATION_PAYMENT,
    Source.MONTHLY_AUCTION: Item.RECONFIGURATION_PAYMENT,
    Source.BILATERAL: Item.BILATERAL_PAYMENT,
}


def pay_obligations(month: ObligationMonth, book: Book) -> None:
    for resource, rows in month.obligations.items():
        for row in (row for row in rows if row.source in _ITEMS):
            account, name = (
                Account.of(month.resources[resource], _ITEMS[row.source]),
                row.reference or label(row.source),
            )
            paid_mw = month.paid_mw(row)
            book.add(
                account,
                paid_mw * KW_PER_MW * row.price,
                Term(f"{name}: obligation {'shed' if row.mw < 0 else 'taken on'}", row.mw, Unit.MW),
                *([Term(f"{name}: paid for while it waits for transmission", paid_mw, Unit.MW)] * (paid_mw != row.mw)),
                *_indexing(name, row),
                Term(f"{name}: price", row.price, Unit.CAPACITY_PRICE),
            )
            book.show(account, "{} × 1,000 × {}", paid_mw, row.price)


def _indexing(name: str, row: Obligation) -> list[Term]:
    if (award := row.indexed_from) is None:
        return []
    return [
        Term(f"{name}: price when it cleared", award.price, Unit.CAPACITY_PRICE),
        Term(f"{name}: Handy-Whitman index then", award.base_index),
        Term(f"{name}: Handy-Whitman index for this period", award.index),
    ]
