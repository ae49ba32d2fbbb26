"""What the engine takes and gives. Quantities are MW in whole kW, and prices are $/kW-month."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from auctions.clearing.curves import ZERO, Curve
from portal.numbers import Fraction
from portal.vocabulary import ZoneKind


class CannotClear(Exception):
    """No choice of offers keeps within the limits that the message names."""


class Side(StrEnum):
    SUPPLY = "supply"
    DEMAND = "demand"


@dataclass(frozen=True)
class Zone:
    name: str
    kind: ZoneKind
    held_mw: Fraction = ZERO
    minimum_mw: Fraction | None = None
    maximum_mw: Fraction | None = None
    curve: Curve | None = None


@dataclass(frozen=True)
class Interface:
    """A tie to another Control Area. What it holds is part of what its zone holds."""

    name: str
    zone: str
    limit_mw: Fraction
    held_mw: Fraction = ZERO


@dataclass(frozen=True)
class Offer:
    name: str
    zone: str
    side: Side
    mw: Fraction
    price: Fraction
    # It clears nothing, or at least this.
    minimum_mw: Fraction = ZERO
    interface: str = ""
    # It can clear only once this other offer has cleared in full.
    after: str = ""
    # At most one offer of each group clears.
    groups: tuple[str, ...] = ()
    # At one price, the higher priority clears first, and then the participant with the smaller market share.
    priority: int = 0
    participant: str = ""

    @property
    def sign(self) -> int:
        """Its effect on the capacity of its zone."""
        return 1 if self.side == Side.SUPPLY else -1

    @property
    def is_choice(self) -> bool:
        """Whether it must be taken or left before its quantity is set."""
        return bool(self.minimum_mw or self.after or self.groups)


@dataclass(frozen=True)
class Auction:
    zones: Sequence[Zone]
    offers: Sequence[Offer]
    # With no system curve, cleared supply equals cleared demand.
    curve: Curve | None = None
    interfaces: Sequence[Interface] = ()
    starting_price: Fraction | None = None
    # The least capacity that the system must have. It needs a curve beside it.
    minimum_mw: Fraction | None = None
    # What each participant has among the zones' held capacity. It counts toward its market share.
    held_by: Mapping[str, Fraction] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    capacity_mw: Decimal
    price: Decimal


@dataclass(frozen=True)
class Result:
    cleared_mw: Mapping[str, Decimal]
    system: Outcome
    zones: Mapping[str, Outcome]
    interfaces: Mapping[str, Outcome]
    # Dollars a month.
    surplus: Decimal

    def price_of(self, offer: Offer) -> Decimal:
        return (self.interfaces[offer.interface] if offer.interface else self.zones[offer.zone]).price
