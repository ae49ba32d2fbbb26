"""The market's fixed words, shared by the files, the engine and the database."""

from enum import StrEnum

# The ID of the ISO's own account.
ISO = "ISO"


class Edition(StrEnum):
    RULES_2009 = "2009"
    RULES_2018 = "2018"


class StrikeFuel(StrEnum):
    LOWER = "lower"
    HIGHER = "higher"


class ZoneKind(StrEnum):
    REST_OF_POOL = "rest_of_pool"
    IMPORT = "import"
    EXPORT = "export"


class ResourceType(StrEnum):
    GENERATOR = "generator"
    INTERMITTENT = "intermittent"
    SETTLEMENT_ONLY = "settlement_only"
    IMPORT = "import"
    ACTIVE_DEMAND = "active_demand"
    EMERGENCY_GENERATION = "emergency_generation"
    ON_PEAK_DEMAND = "on_peak_demand"
    SEASONAL_PEAK_DEMAND = "seasonal_peak_demand"
    ENERGY_EFFICIENCY = "energy_efficiency"
    CRITICAL_PEAK_DEMAND = "critical_peak_demand"


DEMAND_TYPES = frozenset(ResourceType) - {
    ResourceType.GENERATOR,
    ResourceType.INTERMITTENT,
    ResourceType.SETTLEMENT_ONLY,
    ResourceType.IMPORT,
}

# Those that have an availability score under the 2009 rules.
AVAILABILITY_TYPES = frozenset({ResourceType.GENERATOR, ResourceType.SETTLEMENT_ONLY, ResourceType.IMPORT})


class OperatingState(StrEnum):
    """What a resource was doing in an hour of a Shortage Event."""

    ONLINE = "online"
    NOT_FOLLOWING = "not_following"
    OFFLINE = "offline"
    FAILED_TO_START = "failed_to_start"
    SELF_SCHEDULE_DENIED = "self_schedule_denied"
    TRANSMISSION_OUTAGE = "transmission_outage"
    OWN_LINE_OUTAGE = "own_line_outage"
    MAINTENANCE = "maintenance"
    REQUESTED_MAINTENANCE = "requested_maintenance"
    EXCESS_MAINTENANCE = "excess_maintenance"
    UNAVAILABLE = "unavailable"
    DELIVERING = "delivering"
    NOT_DISPATCHED = "not_dispatched"
    INTERFACE_FULL = "interface_full"
    METERED = "metered"


class Source(StrEnum):
    """Where an obligation came from."""

    FCA = "fca"
    SELF_SUPPLY = "self_supply"
    ANNUAL_AUCTION = "annual_auction"
    MONTHLY_AUCTION = "monthly_auction"
    BILATERAL = "bilateral"


class Condition(StrEnum):
    """The reserve requirement whose shortfall made a Capacity Scarcity Condition (III.13.7.2.1)."""

    MINIMUM_TOTAL = "minimum_total"
    TEN_MINUTE = "ten_minute"
    ZONAL = "zonal"


class LoadZone(StrEnum):
    ME = "me"
    NH = "nh"
    VT = "vt"
    CT = "ct"
    RI = "ri"
    SEMA = "sema"
    WCMA = "wcma"
    NEMA = "nema"


class Programme(StrEnum):
    """The real-time load response programmes, and the reserve pilot, which has events of its own."""

    THIRTY_MINUTE = "thirty_minute"
    TWO_HOUR = "two_hour"
    PRICE = "price"
    PROFILED = "profiled"
    PILOT = "pilot"


class CurtailmentKind(StrEnum):
    FORCED = "forced"
    SCHEDULED = "scheduled"


_LABELS: dict[StrEnum, str] = {
    LoadZone.ME: "Maine",
    LoadZone.NH: "New Hampshire",
    LoadZone.VT: "Vermont",
    LoadZone.CT: "Connecticut",
    LoadZone.RI: "Rhode Island",
    LoadZone.SEMA: "Southeast Massachusetts",
    LoadZone.WCMA: "West-Central Massachusetts",
    LoadZone.NEMA: "Northeast Massachusetts and Boston",
    Programme.THIRTY_MINUTE: "30-minute response",
    Programme.TWO_HOUR: "2-hour response",
    Programme.PRICE: "Price response",
    Programme.PROFILED: "Profiled response",
    Programme.PILOT: "Reserve pilot",
    ZoneKind.REST_OF_POOL: "Rest-of-Pool",
    ResourceType.ON_PEAK_DEMAND: "On-peak demand",
    Source.FCA: "Forward Capacity Auction",
    Source.SELF_SUPPLY: "Self-supply",
    Source.ANNUAL_AUCTION: "Annual reconfiguration auction",
    Source.MONTHLY_AUCTION: "Monthly reconfiguration auction",
}


def label(word: StrEnum) -> str:
    return _LABELS.get(word, word.replace("_", " ").capitalize())


def choices(words: type[StrEnum]) -> list[tuple[str, str]]:
    return [(word.value, label(word)) for word in words]
