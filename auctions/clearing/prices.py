"""Clearing prices for given quantities (III.13.2.3.3, III.13.2.7)."""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from auctions.clearing.areas import Area, Cleared
from auctions.clearing.auction import Side
from auctions.clearing.curves import ZERO, Bound
from auctions.clearing.dispatch import Room
from portal.numbers import Fraction, to_mw
from portal.vocabulary import ZoneKind


class Span(NamedTuple):
    low: Bound = -inf
    high: Bound = inf

    def nearest(self, price: Bound) -> Bound:
        """If the ends have crossed, the low one holds."""
        return max(min(price, self.high), self.low)


def _common(spans: Iterable[Span]) -> Span:
    lows, highs = zip(Span(), *spans, strict=True)
    return Span(max(lows), min(highs))


class _Pricing:
    def __init__(self, system: Area, cleared: Cleared) -> None:
        self.cleared = cleared
        self.capacity = {area: area.capacity(cleared) for area in system.with_parts()}

    def premium(self, area: Area) -> Span:
        """By how much its price may differ from that of the area around it: its curve, or more at a limit."""
        mw = self.capacity[area]
        return Span(
            -inf if mw >= area.maximum_mw else area.curve.price_after(mw),
            inf if mw <= area.minimum_mw else area.curve.price_before(mw),
        )

    def consistent(self, area: Area, room: Room) -> Span:
        """The prices at which no offer would rather clear more or less, within its room."""
        spans = []
        for offer in area.own_offers:
            can_fall, can_rise = (self.cleared[offer.name] != edge for edge in room[offer.name])
            sets_low, sets_high = (can_fall, can_rise) if offer.side == Side.SUPPLY else (can_rise, can_fall)
            spans.append(Span(offer.price if sets_low else -inf, offer.price if sets_high else inf))
        for part in area.parts:
            inside, premium = self.consistent(part, room), self.premium(part)
            spans.append(Span(inside.low - premium.high, inside.high - premium.low))
        return _common(spans)

    def may_be_dearer(self, area: Area) -> bool:
        return area.kind == ZoneKind.IMPORT or self.premium(area).high > 0

    def may_be_cheaper(self, area: Area) -> bool:
        return area.kind == ZoneKind.EXPORT or self.premium(area).low < 0

    def acceptable(self, area: Area) -> Span:
        """From the dearest cleared offer to the cheapest cleared bid that this price must serve (III.13.2.5.1)."""
        spans = [
            Span(low=offer.price) if offer.side == Side.SUPPLY else Span(high=offer.price)
            for offer in area.own_offers
            if to_mw(self.cleared[offer.name])
        ]
        for part in area.parts:
            low, high = self.acceptable(part)
            spans.append(Span(-inf if self.may_be_dearer(part) else low, inf if self.may_be_cheaper(part) else high))
        return _common(spans)


def clearing_prices(system: Area, room: Room, cleared: Cleared, cap: Fraction | None = None) -> dict[Area, Fraction]:
    pricing, prices = _Pricing(system, cleared), {}

    def settle(area: Area, wanted: Bound, outer: Fraction) -> None:
        premium, acceptable = pricing.premium(area), pricing.acceptable(area)
        price = Span(outer + premium.low, outer + premium.high).nearest(pricing.consistent(area, room).nearest(wanted))
        # Only the system, or an area that may be cheaper than its surroundings, comes down for a bid (III.13.2.7.1).
        if area is not system and not pricing.may_be_cheaper(area):
            acceptable = Span(acceptable.low)
        price = Fraction(min(acceptable.nearest(price), inf if cap is None else cap))
        # No price is negative, but a zone's premium counts from where the price would have been.
        prices[area] = max(price, ZERO)
        for part in area.parts:
            # Zones part from one another no further than they must.
            settle(part, price, price)

    # The clock stops at the highest price at which supply is no more than demand (III.13.2.3.3(b)).
    rationable = pricing.consistent(system, {offer.name: (ZERO, offer.mw) for offer in system.offers})
    highest = min(rationable.high, pricing.premium(system).high)
    settle(system, highest if highest < inf else ZERO, ZERO)
    return prices
