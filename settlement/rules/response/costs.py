"""Who bears the programme's costs (III.E.1.4, III.E.7 and III.E.8.6)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from portal.dates import Month
from portal.numbers import Fraction
from portal.vocabulary import LoadZone
from settlement.rules.book import Book, Load, Term, Unit
from settlement.rules.items import Item
from settlement.rules.market import NetworkLoad
from settlement.rules.money import total
from settlement.rules.response.month import SYSTEM, ResponseMonth, account_of, zone_name
from settlement.rules.response.rows import CostBasis


class _Basis(NamedTuple):
    name: str
    unit: Unit
    weights: dict[Load, Fraction]

    @classmethod
    def of(cls, name: str, unit: Unit, zone: str, amounts: Iterable[tuple[str, Fraction]]) -> "_Basis":
        weights: dict[Load, Fraction] = defaultdict(Fraction)
        for participant, amount in amounts:
            weights[participant, zone] += amount
        return cls(name, unit, weights)


def allocate_costs(month: ResponseMonth, network_loads: Sequence[NetworkLoad], book: Book) -> None:
    def basis(
        name: str, unit: Unit, figure: Callable[[CostBasis], Fraction], when: Month, zone: LoadZone | None
    ) -> _Basis:
        rows = (row for row in month.market.cost_bases if row.month == when and zone in (None, row.load_zone))
        return _Basis.of(
            name, unit, zone_name(zone) if zone else SYSTEM, ((row.participant, figure(row)) for row in rows)
        )

    def charge(item: Item, what: str, paid: Sequence[Item], by: _Basis, zone: LoadZone | None = None) -> None:
        assets = (asset for asset in month.assets if zone in (None, asset.load_zone))
        cost = total(book.rounded(account_of(asset, each)) for asset in assets for each in paid)
        named = f"{what} ({zone_name(zone)})" if zone else what
        inputs = Term(f"All {named}", cost, Unit.DOLLARS)
        if cost and not book.share_among_load(item, -cost, by.weights, inputs, weight_is=by.name, unit=by.unit):
            book.leave_unplaced(-cost, f"Nobody has {by.name} to bear the {named}")

    def energy(zone: LoadZone | None) -> _Basis:
        return basis("Real-Time Load Obligation", Unit.MWH, lambda row: row.load_mwh, month.month, zone)

    in_month = ((row.participant, row.mw) for row in network_loads if row.covers(month.month))
    network = _Basis.of("Network Load", Unit.MW, SYSTEM, in_month)
    real_time = network if month.terms.has_day_ahead else energy(None)
    charge(Item.RESPONSE_CHARGE, "real-time response payments", [Item.RESPONSE_PAYMENT], real_time)
    day_ahead = [Item.DAY_AHEAD_PAYMENT, Item.DAY_AHEAD_DEVIATION]
    charge(Item.RESPONSE_CHARGE, "day-ahead response payments, net of deviations", day_ahead, network)
    last_month = month.month.plus(-1)
    fees = basis(
        f"ISO administrative charges for {last_month.name}",
        Unit.DOLLARS,
        lambda row: row.administrative_charges,
        last_month,
        None,
    )
    charge(Item.RESERVE_AVAILABILITY_CHARGE, "reserve availability payments", [Item.RESERVE_AVAILABILITY], fees)
    for zone in LoadZone:
        charge(Item.COMMUNICATION_CHARGE, "communication subsidies", [Item.COMMUNICATION_SUBSIDY], energy(zone), zone)
        deviation = basis(
            "Real-Time Load Obligation Deviation", Unit.MWH, lambda row: abs(row.deviation_mwh), month.month, zone
        )
        events = [Item.RESERVE_PERFORMANCE, Item.RESERVE_PENALTY]
        charge(
            Item.RESERVE_PERFORMANCE_CHARGE, "reserve performance payments, net of penalties", events, deviation, zone
        )
