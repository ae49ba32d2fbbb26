"""A requirement is never stored or typed in. It is worked out from the records, as dated steps."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from portal.numbers import NO_MONEY


class Level(NamedTuple):
    """What one thing needs from this moment on."""

    at: datetime
    amount: Decimal
    why: str


class Step(NamedTuple):
    at: datetime
    change: Decimal
    subject: str
    why: str


def as_steps(subject: str, levels: Iterable[Level]) -> Iterator[Step]:
    """The levels are in order of time."""
    before = Decimal(0)
    for at, amount, why in levels:
        if amount != before:
            yield Step(at, amount - before, subject, why)
        before = amount


def total_at(steps: Iterable[Step], moment: datetime) -> Decimal:
    return sum((step.change for step in steps if step.at <= moment), NO_MONEY)
