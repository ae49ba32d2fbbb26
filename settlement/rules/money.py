"""Exact arithmetic on dollars, held as fractions until a line is rounded."""

from collections.abc import Iterable, Mapping
from math import lcm
from typing import TypeVar

from portal.numbers import Fraction, scaled, to_decimal

ZERO = Fraction(0)
CENT = Fraction(1, 100)

Key = TypeVar("Key", str, tuple[str, str])


def total(amounts: Iterable[Fraction]) -> Fraction:
    return sum(amounts, ZERO)


def at_least_zero(amount: Fraction) -> Fraction:
    return amount if amount > 0 else ZERO


def round_to_cent(amount: Fraction) -> Fraction:
    return scaled(amount, 2) * CENT


def dollars(amount: Fraction) -> str:
    return f"${abs(to_decimal(amount)):,}"


def positive(weights: Mapping[Key, Fraction]) -> dict[Key, Fraction]:
    return {key: weight for key, weight in weights.items() if weight > 0}


def share(pool: Fraction, weights: Mapping[Key, Fraction]) -> dict[Key, Fraction]:
    """Shares a pool of whole cents by largest remainder, so that it is paid out exactly.

    The weights are positive. Equal remainders go in the order of the keys, so the order of rows changes nothing.
    """
    cents = abs(scaled(pool, 2))
    common = lcm(*(weight.denominator for weight in weights.values()))
    whole = {key: weight.numerator * (common // weight.denominator) for key, weight in weights.items()}
    whole_total = sum(whole.values())
    parts = {key: divmod(cents * weight, whole_total) for key, weight in whole.items()}
    left_over = cents - sum(part for part, _ in parts.values())
    lucky = set(sorted(parts, key=lambda key: (-parts[key][1], key))[:left_over])
    step = CENT if pool >= 0 else -CENT
    return {key: (part + (key in lucky)) * step for key, (part, _) in parts.items()}
