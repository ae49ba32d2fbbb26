"""Brings the month to exactly zero: money that no rule placed, and the cents that rounding left."""

from collections.abc import Mapping

from portal.numbers import Fraction
from settlement.rules.book import Account, Book, Load, Term, Unit
from settlement.rules.errors import CannotSettle
from settlement.rules.items import Item
from settlement.rules.money import CENT, dollars, share, total


def allocate_unplaced(obligations: Mapping[Load, Fraction], book: Book) -> None:
    if not book.unplaced:
        return
    for amount, why in book.unplaced:
        book.warn(f"{why}, so {dollars(amount)} is {'credited' if amount > 0 else 'charged'} to all load.")
    pool = total(amount for amount, _ in book.unplaced)
    causes = [Term(why, amount, Unit.DOLLARS) for amount, why in book.unplaced]
    if not book.share_among_load(Item.UNALLOCATED, pool, obligations, *causes, weight_is="load obligation") and pool:
        raise CannotSettle(f"{dollars(pool)} cannot be placed, because nobody has a positive load obligation.")


def spread_rounding(obligations: Mapping[Load, Fraction], book: Book) -> None:
    amounts = book.cents()
    remainder = -sum(amounts.values()) * CENT
    if not remainder:
        return
    if abs(remainder) > len(amounts) * CENT:
        raise CannotSettle(
            f"The month is out by {dollars(remainder)}, which is more than the rounding of {len(amounts)} lines."
        )
    charged = [load for load in obligations if Account.of_load(load, Item.LOAD_CHARGE) in amounts]
    for load, cents in share(remainder, dict.fromkeys(charged or obligations, Fraction(1))).items():
        if cents:
            book.adjust_rounded(
                Account.of_load(load, Item.LOAD_CHARGE),
                cents,
                Term("Rounding, so that the month sums to zero", cents, Unit.DOLLARS),
            )
