"""Price-quantity pairs, as de-list bids and import offers have them."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from django.core.validators import MinValueValidator

from portal.fields import CapacityPriceField, MegawattField
from portal.web.blocks import Grid
from portal.web.templatetags import figures
from portal.workflow.definition import Check
from portal.workflow.questions import NOT_NEGATIVE
from portal.workflow.sections import Row

# How long after its determination a curve may be revised.
DAYS_TO_REVISE = 7


class Point(NamedTuple):
    price: Decimal
    mw: Decimal


class Pair(Row):
    MOST = 5

    price = CapacityPriceField("price ($/kW-month)", validators=NOT_NEGATIVE)
    mw = MegawattField("MW", validators=[MinValueValidator(Decimal("0.001"))])

    class Meta(Row.Meta):
        abstract = True


def curve_of(pairs: Iterable[Pair]) -> list[Point]:
    """From the highest price down."""
    return sorted((Point(pair.price, pair.mw) for pair in pairs), reverse=True)


def as_json(curve: Iterable[Point]) -> list[list[str]]:
    return [[str(figure) for figure in point] for point in curve]


def from_json(stored: Iterable[Sequence[str]]) -> list[Point]:
    return [Point(*map(Decimal, point)) for point in stored]


def shape_check(curve: Sequence[Point], section: str, *, withdraws: bool) -> Check:
    """The MW are those taken out of the auction if it `withdraws`, and otherwise those offered."""
    for higher, lower in pairwise(curve):
        if higher.price == lower.price:
            return Check(False, f"Two pairs have the price {figures.price(lower.price)}", section)
        if not (lower.mw > higher.mw if withdraws else lower.mw < higher.mw):
            must = "rise, as each is the total that leaves at its price" if withdraws else "fall"
            shown = " to ".join(
                f"{figures.mw(point.mw)} MW at {figures.price(point.price)}" for point in (higher, lower)
            )
            return Check(False, f"The curve goes from {shown}. As the price falls, the MW must {must}", section)
    return Check(True, "The curve never offers more as the price falls", section)


def revision_checks(
    curve: Sequence[Point], before: Sequence[Point], threshold: Decimal, section: str
) -> Iterator[Check]:
    earlier = {point.mw: point.price for point in before}
    for price, mw in curve:
        pair = f"The pair for {figures.mw(mw)} MW"
        if mw not in earlier:
            yield Check(False, f"{pair} is new. A pair can only be lowered in price, or withdrawn", section)
        elif price > earlier[mw]:
            yield Check(False, f"{pair} cannot rise above {figures.price(earlier[mw])}", section)
        elif price < earlier[mw] and price < threshold:
            yield Check(False, f"{pair} cannot be lowered below the threshold of {figures.price(threshold)}", section)


def curve_grid(title: str, curve: Iterable[Point]) -> Grid:
    return Grid(title, ["$/kW-month", "MW"], [[figures.price(price), figures.mw(mw)] for price, mw in curve], [0, 1])


def curve_in_words(curve: Iterable[Point]) -> str:
    return "\n".join(f"{figures.mw(mw)} MW at {figures.price(price)}/kW-month" for price, mw in curve)
