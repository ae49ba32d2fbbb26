"""Monthly payments for obligations (III.13.7.1.1)."""

from portal.numbers import KW_PER_MW
from portal.vocabulary import Source, label
from settlement.rules.book import Account, Book, Term, Unit
from settlement.rules.items import Item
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
        for row in rows:
            if row.source in _ITEMS:
                name = row.reference or label(row.source)
                book.add(
                    Account.of(month.resources[resource], _ITEMS[row.source]),
                    row.mw * KW_PER_MW * row.price,
                    Term(f"{name}: obligation {'shed' if row.mw < 0 else 'taken on'}", row.mw, Unit.MW),
                    Term(f"{name}: price", row.price, Unit.CAPACITY_PRICE),
                )
