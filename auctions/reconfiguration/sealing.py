"""The auction as the engine takes it: the zones as they stand, and the ISO's own bids and offers (III.13.4.3)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from math import ceil, floor
from typing import NamedTuple

from django.db.models import Sum

from auctions.base.modelling import engine_model
from auctions.clearing import auction as engine
from auctions.clearing.auction import Side
from auctions.clock.lots import TICK
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import FIRST_PERIOD_OF_CURVES, Reconfiguration
from portal.market.models import Resource, Zone
from portal.numbers import NO_MW, Fraction, floor_mw, to_mw
from portal.web.templatetags import figures
from qualification.existing.models import Unit
from qualification.schedules.models import Schedule

# The ISO offers nothing at the first share of the forward auction's price, and all of a surplus at the second.
NOTHING_AT, ALL_AT = Fraction(1, 4), Fraction(3, 4)
# In place of the starting price (III.13.4.3(d)).
BID_PRICES = {"2016-17": Decimal("12.11")}
# Starts the name of each step of the ISO's own orders, before the order's number.
ISO = "ISO "


def iso_price(auction: Reconfiguration) -> Decimal:
    return BID_PRICES.get(auction.period_id, auction.period.starting_price)


class IsoOrder(NamedTuple):
    side: Side
    zone: str
    mw: Fraction
    interface: str = ""

    def __str__(self) -> str:
        verb = "offer to release" if self.side == Side.SUPPLY else "bid for"
        return f"{verb} {figures.mw(to_mw(self.mw))} MW in {self.interface or self.zone}"


class Market:
    """What each zone and interface holds before the auction."""

    def __init__(self, auction: Reconfiguration, limits: Limits) -> None:
        self.auction, self.limits = auction, limits
        self.zones = {zone.name: zone for zone in auction.period.zones.all()}
        self.pool = auction.zones()[0].name
        limited = auction.limited_interfaces()
        units = Unit.objects.filter(location__in=limited).values_list("code", "location")
        self._interfaces = {code: limited[location] for code, location in units}

    def _zone_of(self, location: str) -> str:
        schedule = Schedule.objects.filter(period=self.auction.period_id).first()
        zone: Zone | None = schedule and schedule.market_zone(location, self.auction.period_id)
        return zone.name if zone else self.pool

    @cached_property
    def _bare(self) -> engine.Auction:
        places = {limit.interface: self._zone_of(limit.interface) for limit in self.auction.transfer_limits.all()}
        return engine_model(self.auction, self.auction.zones(), places)

    def interface_of(self, resource: Resource) -> str:
        name = self._interfaces.get(resource.code, "")
        return name if any((tie.name, tie.zone) == (name, resource.zone.name) for tie in self._bare.interfaces) else ""

    @cached_property
    def held(self) -> dict[str, Fraction]:
        """Over a year, the least that is obligated in any summer month: the requirements are summer figures."""
        months = [month for month in self.auction.months if month.number in range(6, 10)] or self.auction.months
        by_area: dict[str, dict[str, Decimal]] = defaultdict(lambda: dict.fromkeys(months, NO_MW))
        terms, ledger = ("first_month", "last_month"), self.limits.ledger().order_by()
        sums = list(ledger.values_list("resource__zone__name", *terms).annotate(Sum("mw")))
        for entry in ledger.filter(resource__code__in=self._interfaces).select_related("resource__zone"):
            sums.append((self.interface_of(entry.resource), entry.first_month, entry.last_month, entry.mw))
        for area, first, last, mw in sums:
            for month in (month for month in months if area and first <= month <= last):
                by_area[area][month] += mw
        return defaultdict(Fraction, {area: Fraction(min(mws.values())) for area, mws in by_area.items()})

    def iso_orders(self) -> list[IsoOrder]:
        auction, held = self.auction, self.held
        if not auction.is_annual:
            return []
        is_early = auction.period_id < FIRST_PERIOD_OF_CURVES
        releases = auction.kind == auction.Kind.THIRD or bool(is_early and auction.releases_surplus)
        orders = []
        for zone in self._bare.zones:
            if zone.minimum_mw is not None:
                orders.append(IsoOrder(Side.DEMAND, zone.name, zone.minimum_mw - held[zone.name]))
            if zone.maximum_mw is not None and releases:
                orders.append(IsoOrder(Side.SUPPLY, zone.name, held[zone.name] - zone.maximum_mw))
        for tie in self._bare.interfaces if releases else ():
            orders.append(IsoOrder(Side.SUPPLY, tie.zone, held[tie.name] - tie.limit_mw, tie.name))
        orders = [order for order in orders if order.mw > 0]
        if is_early and auction.requirement_mw and not self._bare.curve:
            change = sum(order.mw if order.side == Side.DEMAND else -order.mw for order in orders)
            short = Fraction(auction.requirement_mw) - sum(held[name] for name in self.zones) - change
            if short > 0 or (short < 0 and releases):
                orders.append(IsoOrder(Side.DEMAND if short > 0 else Side.SUPPLY, self.pool, abs(short)))
        return orders

    def iso_offers(self) -> Iterator[engine.Offer]:
        for number, order in enumerate(self.iso_orders()):
            if order.side == Side.DEMAND:
                steps = [(iso_price(self.auction), to_mw(order.mw))]
            else:
                steps = list(_release_steps(order.mw, self.zones[order.zone].clearing_price))
            for price, mw in steps:
                terms = (order.zone, order.side, Fraction(mw), Fraction(price))
                yield engine.Offer(f"{ISO}{number} {price}", *terms, interface=order.interface)

    def sealed(self, offers: Sequence[engine.Offer]) -> engine.Auction:
        """A limit that is broken already cannot be broken further."""
        held, bare = self.held, self._bare

        def standing(zone: engine.Zone) -> engine.Zone:
            least = None if zone.minimum_mw is None else min(zone.minimum_mw, held[zone.name])
            most = None if zone.maximum_mw is None else max(zone.maximum_mw, held[zone.name])
            return replace(zone, held_mw=held[zone.name], minimum_mw=least, maximum_mw=most)

        ties = [
            replace(tie, held_mw=held[tie.name], limit_mw=max(tie.limit_mw, held[tie.name])) for tie in bare.interfaces
        ]
        return replace(
            bare, zones=list(map(standing, bare.zones)), interfaces=ties, offers=[*offers, *self.iso_offers()]
        )


def _release_steps(surplus: Fraction, forward_price: Decimal) -> Iterator[tuple[Decimal, Decimal]]:
    """The line of III.13.4.3(e), with a step at each price that there can be."""
    low, high = (Fraction(forward_price) * share for share in (NOTHING_AT, ALL_AT))
    offered = NO_MW
    for price in (tick * TICK for tick in range(floor(low / Fraction(TICK)), ceil(high / Fraction(TICK)) + 1)):
        share = Fraction(1) if price >= high else max((Fraction(price) - low) / (high - low), Fraction(0))
        if more := floor_mw(surplus * share) - offered:
            offered += more
            yield price, more


def iso_notice(auction: Reconfiguration, limits: Limits) -> str:
    """III.13.4.3(c)"""
    if orders := Market(auction, limits).iso_orders():
        return f"As obligations stand, the ISO will {', and '.join(map(str, orders))}."
    return "As obligations stand, the ISO will make no offer or bid for a zone or the system."
