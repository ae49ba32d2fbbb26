"""Capacity Load Obligations and their charge (III.13.7.5 to III.13.7.5.1.2)."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from portal.numbers import KW_PER_MW, Fraction
from portal.vocabulary import Source
from settlement.rules.book import Account, Book, Load, Term, Unit
from settlement.rules.errors import CannotSettle
from settlement.rules.items import Item
from settlement.rules.money import ZERO, round_to_cent, total
from settlement.rules.month import ObligationMonth

_AUCTIONS = {Source.FCA, Source.ANNUAL_AUCTION, Source.MONTHLY_AUCTION}


@dataclass
class LoadPosition:
    """What one participant's Capacity Load Obligation in one zone is made of."""

    peak: Fraction = ZERO
    requirement: Fraction = ZERO
    hqicc: Fraction = ZERO
    self_supply: Fraction = ZERO
    # Positive when taken on, by the reference of the transfer. Those without one are under "".
    transfers: dict[str, Fraction] = field(default_factory=lambda: defaultdict(Fraction))
    # How the requirement follows from the system's.
    inputs: tuple[Term, ...] = ()

    @property
    def transferred_in(self) -> Fraction:
        return total(self.transfers.values())

    @property
    def obligation(self) -> Fraction:
        return self.requirement - self.hqicc - self.self_supply + self.transferred_in


@dataclass(frozen=True)
class NetPrice:
    """A zone's Net Regional Clearing Price, and what it is made of."""

    auction_mw: Fraction
    auction_payments: Fraction
    peak_energy_rent: Fraction
    clearing_price: Fraction

    @property
    def price(self) -> Fraction:
        if not self.auction_mw:
            return self.clearing_price
        return (self.auction_payments - self.peak_energy_rent) / (self.auction_mw * KW_PER_MW)

    @property
    def inputs(self) -> tuple[Term, ...]:
        how = "(payments − rent) ÷ auction kW" if self.auction_mw else "the clearing price, with no auction MW"
        return (
            Term("Auction payments in the zone", self.auction_payments, Unit.DOLLARS),
            Term("Peak Energy Rent in the zone", self.peak_energy_rent, Unit.DOLLARS),
            Term("Auction obligations in the zone", self.auction_mw, Unit.MW),
            Term(f"Net Regional Clearing Price: {how}", self.price, Unit.CAPACITY_PRICE),
        )


def net_prices(month: ObligationMonth, rent_by_zone: Mapping[str, Fraction]) -> dict[str, NetPrice]:
    mw, payments = dict.fromkeys(month.zones, ZERO), dict.fromkeys(month.zones, ZERO)
    for resource, rows in month.obligations.items():
        zone = month.resources[resource].zone
        for row in rows:
            if row.source in _AUCTIONS:
                mw[zone] += row.mw
                payments[zone] += month.paid_mw(row) * KW_PER_MW * row.price
    return {
        name: NetPrice(mw[name], payments[name], rent_by_zone.get(name, ZERO), zone.clearing_price)
        for name, zone in month.zones.items()
    }


def load_positions(month: ObligationMonth) -> dict[Load, LoadPosition]:
    positions = _positions(month)
    peak_loads = peak_loads_by_zone(month)
    system_peak = total(zone.peak_mw for zone in month.zones.values())
    system_requirement = total(month.cso_by_zone().values()) + total(row.hqicc for row in positions.values())
    for name, zone in month.zones.items():
        zone_requirement = system_requirement * zone.peak_mw / system_peak
        of_zone = (
            Term("System requirement: all obligations plus HQICC", system_requirement, Unit.MW),
            Term("The zone's peak, two years before", zone.peak_mw, Unit.MW),
            Term("The system's peak, two years before", system_peak, Unit.MW),
            Term("The zone's requirement: its share of the system's", zone_requirement, Unit.MW),
        )
        all_peaks = Term("All peak contributions in the zone", peak_loads[name], Unit.MW)
        for position in (position for (_, where), position in positions.items() if where == name):
            position.requirement = zone_requirement * position.peak / peak_loads[name] if position.peak else ZERO
            position.inputs = (*of_zone, Term("Your peak contribution", position.peak, Unit.MW), all_peaks)
    return dict(sorted(positions.items()))


def charge_load(month: ObligationMonth, prices: Mapping[str, NetPrice], book: Book) -> dict[Load, Fraction]:
    """Adds each load's charge, and returns the Capacity Load Obligations."""
    positions = load_positions(month)
    obligations = {load: position.obligation for load, position in positions.items()}
    for load, position in positions.items():
        account, net = Account.of_load(load, Item.LOAD_CHARGE), prices[load[1]]
        if obligations[load] < 0 and position.transferred_in < 0:
            book.warn(f"Participant {load[0]} sheds more load obligation than it has in {load[1]}, so earns a credit.")
        book.add(account, -obligations[load] * KW_PER_MW * net.price)
        if book.explains:
            _explain_charge(account, position, net, book)
    for name, net in prices.items():
        if not net.auction_mw:
            book.leave_unplaced(
                round_to_cent(net.peak_energy_rent - net.auction_payments),
                f"{name} has auction payments or Peak Energy Rent, but no auction MW to carry them into its price",
            )
    return obligations


def _explain_charge(account: Account, position: LoadPosition, net: NetPrice, book: Book) -> None:
    book.cite(
        account,
        *position.inputs,
        Term("Your Capacity Requirement: your share of the zone's", position.requirement, Unit.MW),
        Term("Less your HQICC", position.hqicc, Unit.MW),
        Term("Less your self-supply", position.self_supply, Unit.MW),
        Term("Plus load obligation taken on, net of that shed", position.transferred_in, Unit.MW),
        *(Term(f"Of which {name}", mw, Unit.MW) for name, mw in sorted(position.transfers.items()) if name),
        Term("Capacity Load Obligation", position.obligation, Unit.MW),
        *net.inputs,
    )
    parts = (position.requirement, position.hqicc, position.self_supply, position.transferred_in)
    book.show(account, "−({} − {} − {} + {}) × 1,000 × {}", *parts, net.price)


def _positions(month: ObligationMonth) -> dict[Load, LoadPosition]:
    positions: dict[Load, LoadPosition] = defaultdict(LoadPosition)
    market = month.market
    for peak in market.peak_loads:
        if peak.covers(month.month):
            positions[peak.participant, peak.zone].peak += peak.peak_mw
    for credit in market.hqicc:
        if credit.covers(month.month):
            positions[credit.participant, credit.zone].hqicc += credit.mw
    for transfer in market.load_transfers:
        if transfer.covers(month.month):
            positions[transfer.from_participant, transfer.zone].transfers[transfer.reference or ""] -= transfer.mw
            positions[transfer.to_participant, transfer.zone].transfers[transfer.reference or ""] += transfer.mw
    for name, rows in month.self_supply.items():
        resource = month.resources[name]
        for row in rows:
            positions[row.supplied_to or resource.participant, resource.zone].self_supply += row.mw
    return positions


def peak_loads_by_zone(month: ObligationMonth) -> dict[str, Fraction]:
    """Raises CannotSettle unless every zone has load to bear its share."""
    by_zone: dict[str, Fraction] = {}
    for row in month.market.peak_loads:
        if row.covers(month.month):
            by_zone[row.zone] = by_zone.get(row.zone, ZERO) + row.peak_mw
    unserved = [
        name for name, zone in month.zones.items() if name not in by_zone or (zone.peak_mw and not by_zone[name])
    ]
    if unserved:
        raise CannotSettle(f"peak_loads has no load in {', '.join(unserved)} for {month.month}.")
    if not any(zone.peak_mw for zone in month.zones.values()):
        raise CannotSettle(f"Every zone of period {month.period.period} has a peak_mw of zero.")
    return by_zone
