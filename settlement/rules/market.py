"""The engine's input. Each class is a row of the market table of the same name."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from operator import attrgetter

import polars as pl

from portal.dates import Month
from portal.numbers import Fraction, to_decimal
from portal.vocabulary import Condition, Edition, OperatingState, ResourceType, Source, StrikeFuel, ZoneKind
from settlement.rules.response.rows import ResponseMarket


@dataclass(frozen=True)
class Period:
    period: str
    rules: Edition
    starting_price: Fraction
    peak_forecast_mw: Fraction
    loss_factor: Fraction
    reserve_margin_factor: Fraction
    performance_rate: Fraction | None
    strike_fuel: StrikeFuel | None
    winter_peak_forecast_mw: Fraction | None = None
    emergency_limit_mw: Fraction | None = None


@dataclass(frozen=True)
class Zone:
    period: str
    zone: str
    kind: ZoneKind
    clearing_price: Fraction
    peak_mw: Fraction


@dataclass(frozen=True)
class Resource:
    period: str
    resource: str
    name: str
    participant: str
    zone: str
    type: ResourceType
    summer_mw: Fraction
    winter_mw: Fraction


@dataclass(frozen=True)
class Span:
    first_month: Month
    last_month: Month

    def covers(self, month: Month) -> bool:
        return self.first_month <= month <= self.last_month


@dataclass(frozen=True)
class MultiYearAward:
    period: str
    resource: str
    price: Fraction
    base_index: Fraction
    index: Fraction
    before_ninth_auction: bool
    reserve_margin_factor: Fraction | None = None

    @property
    def indexed_price(self) -> Fraction:
        """A price has three decimals, so this is rounded before it is multiplied."""
        return Fraction(to_decimal(self.price * self.index / self.base_index, 3))


@dataclass(frozen=True)
class Obligation(Span):
    resource: str
    source: Source
    mw: Fraction
    price: Fraction
    supplied_to: str | None
    reference: str | None
    # Not columns: the month sets these when it indexes or prorates the price.
    indexed_from: MultiYearAward | None = None
    prorated_from: Fraction | None = None


@dataclass(frozen=True)
class LeadChange:
    date: date
    resource: str
    from_participant: str
    to_participant: str


@dataclass(frozen=True)
class TransmissionWait(Span):
    resource: str
    audited_mw: Fraction | None


@dataclass(frozen=True)
class Retention(Span):
    resource: str
    region: str
    mw: Fraction
    price: Fraction | None
    monthly_cost: Fraction | None


@dataclass(frozen=True)
class NetworkLoad(Span):
    participant: str
    region: str
    mw: Fraction


@dataclass(frozen=True)
class PeakLoad(Span):
    participant: str
    zone: str
    peak_mw: Fraction


@dataclass(frozen=True)
class LoadTransfer(Span):
    from_participant: str
    to_participant: str
    zone: str
    mw: Fraction
    reference: str | None = None


@dataclass(frozen=True)
class Hqicc(Span):
    participant: str
    zone: str
    mw: Fraction


@dataclass(frozen=True)
class TransferRight(Span):
    participant: str
    zone: str
    mw: Fraction
    pool_planned: bool


@dataclass(frozen=True)
class Export(Span):
    resource: str
    interface_zone: str
    mw: Fraction


@dataclass(frozen=True)
class MonthlyPer:
    month: Month
    zone: str
    per: Fraction


@dataclass(frozen=True)
class FuelPrice:
    date: date
    oil: Fraction | None
    gas: Fraction | None


@dataclass(frozen=True)
class Scarcity:
    interval_start: datetime
    condition: Condition
    zone: str | None
    requirement_mw: Fraction
    net_import_mw: Fraction | None
    balancing_ratio: Fraction | None


@dataclass(frozen=True)
class ScoreTransfer:
    interval_start: datetime
    from_resource: str
    to_resource: str
    mw: Fraction
    reference: str | None = None


@dataclass(frozen=True)
class Forfeit:
    month: Month
    participant: str
    zone: str
    amount: Fraction
    reference: str


@dataclass(frozen=True)
class ShortageSpan:
    zone: str | None
    start: datetime
    end: datetime


@dataclass(frozen=True)
class ResourceState:
    hour_start: datetime
    resource: str
    state: OperatingState
    mw: Fraction | None
    start_hours: Fraction | None
    competitive: bool
    grandfathered: bool


@dataclass(frozen=True)
class Supplement:
    date: date
    from_resource: str
    to_resource: str
    mw: Fraction


@dataclass(frozen=True)
class ForcedOutage:
    start: datetime
    resource: str
    end: datetime


@dataclass(frozen=True)
class DemandValue:
    month: Month
    resource: str
    reduction_mw: Fraction
    net_supply_mw: Fraction | None
    audited_on: date | None
    reference: str | None


@dataclass(frozen=True)
class Dispatch:
    hour_start: datetime
    resource: str
    instructed_mw: Fraction
    delivered_mw: Fraction
    area: str | None
    customer_load_mw: Fraction | None

    @property
    def deviation(self) -> Fraction:
        return self.delivered_mw - self.instructed_mw


@dataclass(frozen=True)
class CriticalHour:
    hour_start: datetime
    zone: str | None


@dataclass(frozen=True)
class Market:
    periods: Sequence[Period]
    zones: Sequence[Zone]
    resources: Sequence[Resource]
    obligations: Sequence[Obligation]
    peak_loads: Sequence[PeakLoad]
    load_transfers: Sequence[LoadTransfer]
    hqicc: Sequence[Hqicc]
    transfer_rights: Sequence[TransferRight]
    exports: Sequence[Export]
    monthly_per: Sequence[MonthlyPer]
    fuel_prices: Sequence[FuelPrice]
    scarcity: Sequence[Scarcity]
    score_transfers: Sequence[ScoreTransfer]
    # The long tables stay in columns.
    energy_prices: pl.DataFrame
    system_loads: pl.DataFrame
    performance: pl.DataFrame
    availability: pl.DataFrame
    demand_readings: pl.DataFrame
    response: ResponseMarket
    forfeits: Sequence[Forfeit] = ()
    lead_changes: Sequence[LeadChange] = ()
    multi_year_awards: Sequence[MultiYearAward] = ()
    transmission_waits: Sequence[TransmissionWait] = ()
    retentions: Sequence[Retention] = ()
    network_loads: Sequence[NetworkLoad] = ()
    shortage_events: Sequence[ShortageSpan] = ()
    resource_states: Sequence[ResourceState] = ()
    supplements: Sequence[Supplement] = ()
    forced_outages: Sequence[ForcedOutage] = ()
    demand_values: Sequence[DemandValue] = ()
    dispatch: Sequence[Dispatch] = ()
    critical_hours: Sequence[CriticalHour] = ()

    # Sorted, so that the order of rows changes neither an amount nor its explanation. Every month shares the work.
    @cached_property
    def resources_in_order(self) -> list[Resource]:
        return sorted(self.resources, key=attrgetter("resource"))

    @cached_property
    def obligations_in_order(self) -> list[Obligation]:
        return sorted(
            self.obligations, key=lambda row: (row.resource, row.source, row.reference or "", row.mw, row.price)
        )

    def names(self) -> dict[str, str]:
        """Of every resource and asset that a line can be about, by ID."""
        return {row.resource: row.name for row in self.resources} | {
            row.asset: row.name for row in self.response.assets
        }

    def period_of(self, month: Month) -> Period | None:
        return next((period for period in self.periods if period.period == month.period), None)
