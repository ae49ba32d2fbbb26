"""The tables of a market. Their names and columns are a public interface: see docs/market-files.md."""

from decimal import Decimal

from portal.tables.schema import (
    DAY,
    HOUR,
    ID,
    INTERVAL,
    MINUTE,
    MONTH,
    NAME,
    PERIOD,
    YES_NO,
    Column,
    Number,
    Table,
    one_of,
)
from portal.vocabulary import Condition, Edition, OperatingState, ResourceType, Source, StrikeFuel, ZoneKind
from settlement.files.response_tables import ASSETS, RESPONSE_TABLES

MW = Number(places=3)
SIGNED_MW = Number(places=3, signed=True)
CAPACITY_PRICE = Number(places=3)
DOLLARS = Number(places=2, largest=Decimal(10**12))
FACTOR = Number(places=15, nonzero=True)

_PARTICIPANT = Column("participant", ID)
_RESOURCE = Column("resource", ID)
_ZONE = Column("zone", ID)
_REFERENCE = Column("reference", NAME, optional=True)
# A transfer that came too late for the month's initial settlement.
RESETTLEMENT = Column("resettlement", YES_NO, optional=True, default=False)
_TRANSFER = (Column("mw", MW), _REFERENCE, RESETTLEMENT)
_RESOURCES = (Column("from_resource", ID), Column("to_resource", ID))
_CUSTOMER_LOAD = Column("customer_load_mw", MW, optional=True)
_MONTHS = (Column("first_month", MONTH), Column("last_month", MONTH))

PERIODS = Table(
    "periods",
    (
        Column("period", PERIOD),
        Column("rules", one_of(Edition)),
        Column("starting_price", CAPACITY_PRICE),
        Column("peak_forecast_mw", Number(places=3, nonzero=True)),
        Column("loss_factor", FACTOR, optional=True, default=Decimal("1.08")),
        Column("reserve_margin_factor", FACTOR, optional=True, default=Decimal(1)),
        Column("performance_rate", Number(), optional=True),
        Column("strike_fuel", one_of(StrikeFuel), optional=True),
        Column("winter_peak_forecast_mw", Number(places=3, nonzero=True), optional=True),
        Column("emergency_limit_mw", MW, optional=True),
    ),
    key=("period",),
    required=True,
)
ZONES = Table(
    "zones",
    (
        Column("period", PERIOD),
        _ZONE,
        Column("kind", one_of(ZoneKind)),
        Column("clearing_price", CAPACITY_PRICE),
        Column("peak_mw", MW),
        Column("limit_mw", MW, optional=True),
    ),
    key=("period", "zone"),
    required=True,
)
PARTICIPANTS = Table("participants", (_PARTICIPANT, Column("name", NAME)), key=("participant",), required=True)
RESOURCES = Table(
    "resources",
    (
        Column("period", PERIOD),
        _RESOURCE,
        Column("name", NAME),
        _PARTICIPANT,
        _ZONE,
        Column("type", one_of(ResourceType)),
        # Published ratings go slightly negative, for demand resources that add load in one season.
        Column("summer_mw", SIGNED_MW),
        Column("winter_mw", SIGNED_MW),
    ),
    key=("period", "resource"),
    required=True,
)
OBLIGATIONS = Table(
    "obligations",
    (
        _RESOURCE,
        *_MONTHS,
        Column("source", one_of(Source)),
        Column("mw", SIGNED_MW),
        Column("price", Number(places=3, signed=True), optional=True, default=Decimal(0)),
        Column("supplied_to", ID, optional=True),
        _REFERENCE,
    ),
    required=True,
)
PEAK_LOADS = Table("peak_loads", (_PARTICIPANT, _ZONE, *_MONTHS, Column("peak_mw", MW)), required=True)
LOAD_TRANSFERS = Table(
    "load_transfers", (Column("from_participant", ID), Column("to_participant", ID), _ZONE, *_MONTHS, *_TRANSFER)
)
HQICC = Table("hqicc", (_PARTICIPANT, _ZONE, *_MONTHS, Column("mw", MW)))
TRANSFER_RIGHTS = Table(
    "transfer_rights", (_PARTICIPANT, _ZONE, *_MONTHS, Column("mw", MW), Column("pool_planned", YES_NO))
)
EXPORTS = Table("exports", (_RESOURCE, Column("interface_zone", ID), *_MONTHS, Column("mw", MW)))
MONTHLY_PER = Table(
    "monthly_per", (Column("month", MONTH), _ZONE, Column("per", Number(signed=True))), key=("month", "zone")
)
ENERGY_PRICES = Table(
    "energy_prices",
    (Column("hour_start", HOUR), _ZONE, Column("lmp", Number(signed=True)), Column("system_load_mw", MW)),
    key=("hour_start", "zone"),
)
SYSTEM_LOADS = Table("system_loads", (Column("hour_start", HOUR), Column("mw", MW)), key=("hour_start",))
FUEL_PRICES = Table(
    "fuel_prices",
    (
        Column("date", DAY),
        Column("oil", Number(signed=True), optional=True),
        Column("gas", Number(signed=True), optional=True),
    ),
    key=("date",),
)
SCARCITY = Table(
    "scarcity",
    (
        Column("interval_start", INTERVAL),
        Column("condition", one_of(Condition)),
        Column("zone", ID, optional=True),
        Column("requirement_mw", SIGNED_MW),
        Column("net_import_mw", SIGNED_MW, optional=True),
        Column("balancing_ratio", Number(), optional=True),
    ),
    key=("interval_start", "condition", "zone"),
)
PERFORMANCE = Table(
    "performance",
    (
        Column("interval_start", INTERVAL),
        _RESOURCE,
        Column("energy_mw", SIGNED_MW),
        Column("reserve_mw", SIGNED_MW, optional=True),
        Column("net_supply_mw", SIGNED_MW, optional=True),
        Column("export_mw", SIGNED_MW, optional=True),
        Column("dispatch_limit_mw", SIGNED_MW, optional=True),
    ),
    key=("interval_start", "resource"),
)
SCORE_TRANSFERS = Table("score_transfers", (Column("interval_start", INTERVAL), *_RESOURCES, *_TRANSFER))
SUPPLEMENTS = Table("supplements", (Column("date", DAY), *_RESOURCES, *_TRANSFER))
SHORTAGE_EVENTS = Table(
    "shortage_events", (Column("zone", ID, optional=True), Column("start", MINUTE), Column("end", MINUTE))
)
AVAILABILITY = Table(
    "availability",
    (Column("hour_start", HOUR), _RESOURCE, Column("available_mw", SIGNED_MW)),
    key=("hour_start", "resource"),
)
RESOURCE_STATES = Table(
    "resource_states",
    (
        Column("hour_start", HOUR),
        _RESOURCE,
        Column("state", one_of(OperatingState)),
        Column("mw", SIGNED_MW, optional=True),
        Column("start_hours", Number(), optional=True),
        Column("competitive", YES_NO, optional=True, default=False),
        Column("grandfathered", YES_NO, optional=True, default=False),
    ),
    key=("hour_start", "resource"),
)
FORCED_OUTAGES = Table(
    "forced_outages", (Column("start", MINUTE), _RESOURCE, Column("end", MINUTE)), key=("start", "resource")
)
DEMAND_VALUES = Table(
    "demand_values",
    (
        Column("month", MONTH),
        _RESOURCE,
        Column("reduction_mw", SIGNED_MW),
        Column("net_supply_mw", MW, optional=True),
        Column("audited_on", DAY, optional=True),
        _REFERENCE,
    ),
    key=("month", "resource"),
)
DEMAND_READINGS = Table(
    "demand_readings",
    (Column("hour_start", HOUR), _RESOURCE, Column("reduction_mw", SIGNED_MW), _CUSTOMER_LOAD),
    key=("hour_start", "resource"),
)
CRITICAL_HOURS = Table(
    "critical_hours", (Column("hour_start", HOUR), Column("zone", ID, optional=True)), key=("hour_start", "zone")
)
DISPATCH = Table(
    "dispatch",
    (
        Column("hour_start", HOUR),
        _RESOURCE,
        Column("instructed_mw", MW),
        Column("delivered_mw", SIGNED_MW),
        Column("area", ID, optional=True),
        _CUSTOMER_LOAD,
    ),
    key=("hour_start", "resource"),
)

FORFEITS = Table(
    "forfeits",
    (Column("month", MONTH), _PARTICIPANT, _ZONE, Column("amount", DOLLARS), Column("reference", NAME)),
    key=("month", "participant", "reference"),
)

LEAD_CHANGES = Table(
    "lead_changes",
    (Column("date", DAY), _RESOURCE, Column("from_participant", ID), Column("to_participant", ID)),
    key=("date", "resource"),
)
MULTI_YEAR_AWARDS = Table(
    "multi_year_awards",
    (
        Column("period", PERIOD),
        _RESOURCE,
        Column("price", CAPACITY_PRICE),
        Column("base_index", FACTOR),
        Column("index", FACTOR),
        Column("before_ninth_auction", YES_NO, optional=True, default=False),
        Column("reserve_margin_factor", FACTOR, optional=True),
    ),
    key=("period", "resource", "price"),
)
TRANSMISSION_WAITS = Table("transmission_waits", (_RESOURCE, *_MONTHS, Column("audited_mw", MW, optional=True)))
RETENTIONS = Table(
    "retentions",
    (
        _RESOURCE,
        *_MONTHS,
        Column("region", ID),
        Column("mw", MW),
        Column("price", CAPACITY_PRICE, optional=True),
        Column("monthly_cost", DOLLARS, optional=True),
    ),
)
NETWORK_LOADS = Table("network_loads", (_PARTICIPANT, Column("region", ID), *_MONTHS, Column("mw", MW)))

# A table comes after those that it refers to.
MARKET_TABLES = (
    PERIODS,
    ZONES,
    PARTICIPANTS,
    RESOURCES,
    OBLIGATIONS,
    PEAK_LOADS,
    LOAD_TRANSFERS,
    HQICC,
    TRANSFER_RIGHTS,
    EXPORTS,
    MONTHLY_PER,
    ENERGY_PRICES,
    SYSTEM_LOADS,
    FUEL_PRICES,
    SCARCITY,
    PERFORMANCE,
    SCORE_TRANSFERS,
    SHORTAGE_EVENTS,
    AVAILABILITY,
    RESOURCE_STATES,
    SUPPLEMENTS,
    FORCED_OUTAGES,
    DEMAND_VALUES,
    DEMAND_READINGS,
    CRITICAL_HOURS,
    DISPATCH,
    FORFEITS,
    LEAD_CHANGES,
    MULTI_YEAR_AWARDS,
    TRANSMISSION_WAITS,
    RETENTIONS,
    NETWORK_LOADS,
    *RESPONSE_TABLES,
)

# Peak Energy Rent looks back a year, so these may reach outside the market's periods.
PRICE_TABLES = (MONTHLY_PER, ENERGY_PRICES, SYSTEM_LOADS, FUEL_PRICES)
TABLES_WITHOUT_PERIODS = (*PRICE_TABLES, *RESPONSE_TABLES)

# A Shortage Event may run over a period's first or last midnight, so these may reach a little beyond it.
EVENT_TABLES = (SHORTAGE_EVENTS, AVAILABILITY, RESOURCE_STATES)

# What each column of IDs names.
REFERENCES = {
    "participant": PARTICIPANTS,
    "from_participant": PARTICIPANTS,
    "to_participant": PARTICIPANTS,
    "supplied_to": PARTICIPANTS,
    "resource": RESOURCES,
    "from_resource": RESOURCES,
    "to_resource": RESOURCES,
    "asset": ASSETS,
    "zone": ZONES,
    "interface_zone": ZONES,
}


def time_column(table: Table) -> Column | None:
    """The column that says when a row applies, or starts to."""
    return next((c for c in table.columns if c.kind in (PERIOD, MONTH, DAY, HOUR, INTERVAL, MINUTE)), None)
