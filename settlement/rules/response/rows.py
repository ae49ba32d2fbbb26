"""The programme's part of the engine's input. Each class is a row of a market table."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import polars as pl

from portal.dates import Month, eastern_date
from portal.numbers import Fraction
from portal.vocabulary import CurtailmentKind, LoadZone, Programme


@dataclass(frozen=True)
class Terms:
    month: Month
    last_day: date | None
    has_day_ahead: bool
    lowest_offer: Fraction
    highest_offer: Fraction
    thirty_minute_floor: Fraction
    two_hour_floor: Fraction
    price_floor: Fraction
    profiled_floor: Fraction
    annual_fee: Fraction
    price_installations: int
    price_subsidy: Fraction
    price_subsidy_without_lan: Fraction
    demand_installations: int
    demand_subsidy: Fraction
    demand_subsidy_without_lan: Fraction
    monthly_subsidy: Fraction
    pilot_first_hour: int
    pilot_hours: int

    def floor(self, programme: Programme) -> Fraction:
        return {
            Programme.THIRTY_MINUTE: self.thirty_minute_floor,
            Programme.TWO_HOUR: self.two_hour_floor,
            Programme.PRICE: self.price_floor,
            Programme.PROFILED: self.profiled_floor,
        }[programme]


@dataclass(frozen=True)
class Days:
    asset: str
    first_day: date
    last_day: date | None

    def covers(self, day: date) -> bool:
        return self.first_day <= day <= (self.last_day or day)

    def touches(self, month: Month) -> bool:
        return max(self.first_day, month.first_day) <= min(self.last_day or date.max, month.last_day)


@dataclass(frozen=True)
class Asset(Days):
    name: str
    participant: str
    load_zone: LoadZone
    programme: Programme
    mw: Fraction
    maximum_load_mw: Fraction | None
    net_supply_limit_mw: Fraction | None
    response_percent: Fraction | None
    block: int | None
    capacity_resource: str | None
    late_reporting: bool
    non_participant: bool


@dataclass(frozen=True)
class PilotContract(Days):
    mw: Fraction


@dataclass(frozen=True)
class Curtailment(Days):
    kind: CurtailmentKind

    @property
    def days(self) -> list[date]:
        count = ((self.last_day or self.first_day) - self.first_day).days + 1
        return [self.first_day + timedelta(days=later) for later in range(count)]


@dataclass(frozen=True)
class Installation:
    date: date
    asset: str
    customer: str
    mw: Fraction
    cost: Fraction
    has_lan: bool


@dataclass(frozen=True)
class Event:
    start: datetime
    programme: Programme
    load_zone: LoadZone | None
    block: int | None
    end: datetime
    issued_at: datetime | None
    audit: bool

    def calls(self, asset: Asset, contracts: Sequence[PilotContract]) -> bool:
        day = eastern_date(self.start)
        if self.programme == Programme.PILOT:
            takes_part = any(contract.covers(day) for contract in contracts)
        else:
            takes_part = self.programme == asset.programme
        is_in_scope = self.load_zone in (None, asset.load_zone) and self.block in (None, asset.block)
        return takes_part and is_in_scope and asset.covers(day)


@dataclass(frozen=True)
class Offer:
    hour_start: datetime
    asset: str
    mw: Fraction
    price: Fraction


@dataclass(frozen=True)
class ZonalPrice:
    hour_start: datetime
    load_zone: LoadZone
    day_ahead: Fraction | None
    real_time: Fraction | None


@dataclass(frozen=True)
class ReservePrice:
    month: Month
    load_zone: LoadZone
    reserve_price: Fraction
    strike_price: Fraction


@dataclass(frozen=True)
class CostBasis:
    month: Month
    participant: str
    load_zone: LoadZone
    load_mwh: Fraction
    deviation_mwh: Fraction
    administrative_charges: Fraction


@dataclass(frozen=True)
class ResponseMarket:
    terms: Sequence[Terms]
    assets: Sequence[Asset]
    installations: Sequence[Installation]
    contracts: Sequence[PilotContract]
    curtailments: Sequence[Curtailment]
    events: Sequence[Event]
    offers: Sequence[Offer]
    zonal_prices: Sequence[ZonalPrice]
    reserve_prices: Sequence[ReservePrice]
    cost_bases: Sequence[CostBasis]
    reductions: pl.DataFrame

    def terms_in(self, month: Month) -> Terms | None:
        return max((row for row in self.terms if row.month <= month), key=lambda row: row.month, default=None)

    def has_day_ahead(self, month: Month) -> bool:
        terms = self.terms_in(month)
        return terms is None or terms.has_day_ahead
