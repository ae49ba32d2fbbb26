"""The month's lines as the rules add them, each with the inputs behind it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from portal.numbers import Fraction, scaled
from portal.vocabulary import Edition
from settlement.rules.items import Item, Rule, rule_for
from settlement.rules.market import Resource
from settlement.rules.money import ZERO, positive, round_to_cent, share, total

# Enough to reproduce the largest line to the cent.
SHOWN_DECIMALS = 10

# A participant's load in a zone.
Load = tuple[str, str]


class Unit(StrEnum):
    DOLLARS = "$"
    MW = "MW"
    MWH = "MWh"
    CAPACITY_PRICE = "$/kW-month"
    ENERGY_PRICE = "$/MWh"
    NONE = ""


_FEWEST_DECIMALS = {Unit.DOLLARS: 2, Unit.MW: 3, Unit.MWH: 3, Unit.CAPACITY_PRICE: 3}


class Term(NamedTuple):
    """One input of a line. A figure about others is always a total, since the line's owner reads it."""

    label: str
    value: Fraction | int
    unit: Unit = Unit.NONE

    def as_text(self) -> dict[str, str]:
        return {
            "label": self.label,
            "value": _digits(self.value, _FEWEST_DECIMALS.get(self.unit, 0)),
            "unit": str(self.unit),
        }


@lru_cache(maxsize=1024)  # lines share most of their inputs
def _digits(value: Fraction | int, fewest_decimals: int = 0, grouping: str = "") -> str:
    units = scaled(value, SHOWN_DECIMALS)
    whole, rest = divmod(abs(units), 10**SHOWN_DECIMALS)
    decimals = f"{rest:0{SHOWN_DECIMALS}}".rstrip("0").ljust(fewest_decimals, "0")
    return f"{'-' * (units < 0)}{whole:{grouping}}.{decimals}".rstrip(".")


class Working(NamedTuple):
    """Arithmetic that adds to a line. Each {} in the text takes one of the values."""

    text: str
    values: tuple[Fraction | int, ...]

    def __str__(self) -> str:
        numbers = (_digits(value, grouping=",") for value in self.values)
        return self.text.format(*(f"(−{number[1:]})" if number[0] == "-" else number for number in numbers))


class Account(NamedTuple):
    participant: str
    resource: str
    zone: str
    item: Item

    @classmethod
    def of(cls, resource: Resource, item: Item) -> "Account":
        return cls(resource.participant, resource.resource, resource.zone, item)

    @classmethod
    def of_load(cls, load: Load, item: Item) -> "Account":
        participant, zone = load
        return cls(participant, "", zone, item)


class Line(NamedTuple):
    participant: str
    resource: str
    zone: str
    item: Item
    amount: Decimal
    inputs: Sequence[Term]
    workings: Sequence[Working] = ()
    edition: Edition = Edition.RULES_2018

    @property
    def worked(self) -> str:
        """The formula with this line's numbers in it."""
        return " + ".join(map(str, self.workings)).replace("+ −", "− ")

    @property
    def rule(self) -> Rule:
        return rule_for(self.item, self.edition)


class Book:
    def __init__(self, *, explains: bool = True) -> None:
        # Explanations cost more than amounts, so a rule that books a line for every resource asks before it makes one.
        self.explains = explains
        self._amounts: dict[Account, Fraction] = {}
        self._inputs: dict[Account, list[Term]] = defaultdict(list)
        self._workings: dict[Account, list[Working]] = defaultdict(list)
        self.warnings: list[str] = []
        # Money that no rule could place, and why.
        self.unplaced: list[tuple[Fraction, str]] = []

    def add(self, account: Account, amount: Fraction, *inputs: Term) -> None:
        so_far = self._amounts.get(account)
        self._amounts[account] = amount if so_far is None else so_far + amount
        if inputs:
            self.cite(account, *inputs)

    def cite(self, account: Account, *inputs: Term) -> None:
        if self.explains:
            self._inputs[account] += inputs

    def show(self, account: Account, text: str, *values: Fraction | int) -> None:
        if self.explains:
            self._workings[account].append(Working(text, values))

    def adjust_rounded(self, account: Account, cents: Fraction, *inputs: Term) -> None:
        """Moves a line by whole cents. It is rounded first, as a half cent would round the other way across zero."""
        self._amounts[account] = self.rounded(account)
        self.add(account, cents, *inputs)
        self.show(account, "{}", cents)

    def rounded(self, account: Account) -> Fraction:
        return round_to_cent(self._amounts.get(account, ZERO))

    def cents(self) -> dict[Account, int]:
        return {account: cents for account, amount in self._amounts.items() if (cents := scaled(amount, 2))}

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def leave_unplaced(self, amount: Fraction, why: str) -> None:
        if amount:
            self.unplaced.append((amount, why))

    def share_among_load(
        self,
        item: Item,
        pool: Fraction,
        weights: Mapping[Load, Fraction],
        *inputs: Term,
        weight_is: str,
        unit: Unit = Unit.MW,
    ) -> bool:
        """Shares a pool, counting a negative weight as zero. Returns False when nobody has a weight."""
        weights = positive(weights)
        all_weights = Term("All weights", total(weights.values()), unit)
        for load, amount in share(pool, weights).items():
            own_weight = Term(f"Your weight: {weight_is}", weights[load], unit)
            self.add(Account.of_load(load, item), amount, *inputs, own_weight, all_weights)
            self.show(Account.of_load(load, item), "{} × {} ÷ {}", pool, weights[load], all_weights.value)
        return bool(weights)

    def lines(self, edition: Edition) -> list[Line]:
        inputs, workings, cents = self._inputs, self._workings, self.cents()
        return [
            Line(*account, Decimal(f"{cents[account]}e-2"), inputs.get(account, ()), workings.get(account, ()), edition)
            for account in sorted(cents, key="\0".join)  # the order of the tuples, in a third of the time
        ]
