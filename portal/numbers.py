"""Exact rounding, for figures that are worked out as fractions."""

from decimal import Decimal
from fractions import Fraction

KW_PER_MW = 1000


def scaled(value: Fraction, places: int) -> int:
    """The value in units of its last decimal place, rounded half away from zero."""
    units: int = (2 * abs(value.numerator) * 10**places + value.denominator) // (2 * value.denominator)
    return units if value.numerator >= 0 else -units


def to_decimal(value: Fraction, places: int = 2) -> Decimal:
    return Decimal(f"{scaled(value, places)}e-{places}")


def to_mw(value: Fraction | Decimal) -> Decimal:
    return to_decimal(Fraction(value), 3)


def floor_mw(value: Fraction | Decimal) -> Decimal:
    """For a share of a limit, where rounding up would pass the limit."""
    return Decimal(Fraction(value) * KW_PER_MW // 1).scaleb(-3)
