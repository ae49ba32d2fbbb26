"""The Load Response Program's tables. Like prices, they do not depend on the market's periods."""

from decimal import Decimal

from portal.tables.schema import (
    DAY,
    HOUR,
    ID,
    INTERVAL,
    MINUTE,
    MONTH,
    NAME,
    WHOLE,
    YES_NO,
    Column,
    Number,
    Table,
    one_of,
)
from portal.vocabulary import CurtailmentKind, LoadZone, Programme

_MW, _SIGNED_MW = Number(places=3), Number(places=3, signed=True)
_RATE, _PRICE = Number(places=2), Number(signed=True)
_LARGE = Decimal(10**12)

_ASSET, _LOAD_ZONE = Column("asset", ID), Column("load_zone", one_of(LoadZone))
_PROGRAMME = Column("programme", one_of(Programme))
_BLOCK = Column("block", WHOLE, optional=True)


def _flag(name: str, default: bool = False) -> Column:
    return Column(name, YES_NO, optional=True, default=default)


def _rates(**defaults: int) -> list[Column]:
    return [Column(name, _RATE, optional=True, default=Decimal(rate)) for name, rate in defaults.items()]


def _counts(**defaults: int) -> list[Column]:
    return [Column(name, WHOLE, optional=True, default=count) for name, count in defaults.items()]


# The defaults are Appendix E's, but for the pilot's hours, which it leaves to a manual.
TERMS = Table(
    "response_terms",
    (
        Column("month", MONTH),
        Column("last_day", DAY, optional=True),
        _flag("has_day_ahead", default=True),
        *_rates(lowest_offer=50, highest_offer=1000),
        *_rates(thirty_minute_floor=500, two_hour_floor=350, price_floor=100, profiled_floor=100, annual_fee=500),
        *_counts(price_installations=1000),
        *_rates(price_subsidy=11, price_subsidy_without_lan=14),
        *_counts(demand_installations=1000),
        *_rates(demand_subsidy=22, demand_subsidy_without_lan=28, monthly_subsidy=100),
        Column("pilot_mw", _MW, optional=True, default=Decimal(50)),
        *_counts(pilot_first_hour=7, pilot_hours=11),
    ),
    key=("month",),
)
ASSETS = Table(
    "response_assets",
    (
        _ASSET,
        Column("name", NAME),
        Column("participant", ID),
        _LOAD_ZONE,
        _PROGRAMME,
        Column("first_day", DAY),
        Column("mw", _MW),
        Column("last_day", DAY, optional=True),
        Column("maximum_load_mw", _MW, optional=True),
        Column("net_supply_limit_mw", _MW, optional=True),
        Column("response_percent", _RATE, optional=True),
        _BLOCK,
        Column("capacity_resource", ID, optional=True),
        _flag("late_reporting"),
        _flag("non_participant"),
    ),
    key=("asset",),
)
INSTALLATIONS = Table(
    "response_installations",
    (
        Column("date", DAY),
        _ASSET,
        Column("customer", ID),
        Column("mw", _MW),
        Column("cost", _RATE),
        _flag("has_lan", default=True),
    ),
    key=("asset", "customer"),
)
CONTRACTS = Table(
    "pilot_contracts",
    (Column("first_day", DAY), _ASSET, Column("last_day", DAY), Column("mw", _MW)),
    key=("first_day", "asset"),
)
CURTAILMENTS = Table(
    "response_curtailments",
    (Column("first_day", DAY), _ASSET, Column("last_day", DAY), Column("kind", one_of(CurtailmentKind))),
    key=("first_day", "asset"),
)
EVENTS = Table(
    "response_events",
    (
        Column("start", INTERVAL),
        Column("end", INTERVAL),
        _PROGRAMME,
        Column("issued_at", MINUTE, optional=True),
        Column("load_zone", one_of(LoadZone), optional=True),
        _BLOCK,
        _flag("audit"),
    ),
    key=("start", "programme", "load_zone", "block"),
)
OFFERS = Table(
    "response_offers",
    (Column("hour_start", HOUR), _ASSET, Column("mw", _MW), Column("price", _RATE)),
    key=("hour_start", "asset"),
)
REDUCTIONS = Table(
    "response_reductions",
    (
        Column("interval_start", INTERVAL),
        _ASSET,
        Column("reduction_mw", _SIGNED_MW),
        *(
            Column(f"{name}_mw", _SIGNED_MW, optional=True)
            for name in ("capacity", "net_supply", "baseline", "adjusted", "meter")
        ),
        Column("days", NAME, optional=True),
        _flag("resettlement"),
    ),
    key=("interval_start", "asset"),
)
ZONAL_PRICES = Table(
    "zonal_prices",
    (
        Column("hour_start", HOUR),
        _LOAD_ZONE,
        Column("day_ahead", _PRICE, optional=True),
        Column("real_time", _PRICE, optional=True),
    ),
    key=("hour_start", "load_zone"),
)
RESERVE_PRICES = Table(
    "reserve_prices",
    (Column("month", MONTH), _LOAD_ZONE, Column("reserve_price", Number()), Column("strike_price", Number())),
    key=("month", "load_zone"),
)
COST_BASES = Table(
    "cost_bases",
    (
        Column("month", MONTH),
        Column("participant", ID),
        _LOAD_ZONE,
        Column("load_mwh", Number(largest=_LARGE), optional=True, default=Decimal(0)),
        Column("deviation_mwh", Number(signed=True, largest=_LARGE), optional=True, default=Decimal(0)),
        Column("administrative_charges", Number(places=2, largest=_LARGE), optional=True, default=Decimal(0)),
    ),
    key=("month", "participant", "load_zone"),
)

RESPONSE_TABLES = (
    TERMS,
    ASSETS,
    INSTALLATIONS,
    CONTRACTS,
    CURTAILMENTS,
    EVENTS,
    OFFERS,
    REDUCTIONS,
    ZONAL_PRICES,
    RESERVE_PRICES,
    COST_BASES,
)

# Too long for a market's tables, which hold the reductions that follow from it.
METER_DATA = Table(
    "meter_data",
    (Column("interval_start", INTERVAL), _ASSET, Column("mw", _SIGNED_MW)),
    key=("interval_start", "asset"),
)
