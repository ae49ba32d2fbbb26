"""Fractions, and their exact rounding."""

from decimal import Decimal
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fractions import Fraction as Fraction
else:
    import fractions

    import quicktions

    class Fraction:
        """Makes the compiled twin of the standard class, which is nine times as fast.

        Text goes through the standard parser. Given one digit, that of quicktions 1.24 overwrites Python's shared
        one-byte string b"\\0".
        """

        def __new__(cls, numerator: object = 0, denominator: object = None) -> quicktions.Fraction:
            number = fractions.Fraction(numerator) if isinstance(numerator, str) else numerator
            return quicktions.Fraction(number, denominator)


KW_PER_MW = 1000

ZERO = Decimal(0)
# These keep their places, so that a sum of nothing prints like any other.
NO_MW = Decimal("0.000")
NO_MONEY = Decimal("0.00")


def scaled(value: Fraction | int, places: int) -> int:
    """The value in units of its last decimal place, rounded half away from zero."""
    numerator, denominator = value.as_integer_ratio()
    units: int = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return units if numerator >= 0 else -units


def to_decimal(value: Fraction, places: int = 2) -> Decimal:
    return Decimal(f"{scaled(value, places)}e-{places}")


def to_mw(value: Fraction | Decimal) -> Decimal:
    return to_decimal(Fraction(value), 3)


def floor_mw(value: Fraction | Decimal) -> Decimal:
    """For a share of a limit, where rounding up would pass the limit."""
    return Decimal(Fraction(value) * KW_PER_MW // 1).scaleb(-3)
