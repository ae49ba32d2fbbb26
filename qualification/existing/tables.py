"""The tables of a fleet. Their names and columns are a public interface: see docs/market-files.md."""

import polars as pl

from portal.tables import values
from portal.tables.schema import DAY, HOUR, ID, MONTH, NAME, PERIOD, YES_NO, Column, Kind, Number, Table, one_of
from portal.vocabulary import ResourceType
from qualification.existing.models.fleet import SeasonName
from qualification.schedules.places import MOST_LATER_PERIODS, Location


def _parse_later_periods(text: str) -> int:
    count = values.parse_number(text, places=0)
    if not 0 <= count <= MOST_LATER_PERIODS:
        raise ValueError(f"{values.shown(text)} is not from 0 to {MOST_LATER_PERIODS}")
    return int(count)


_MW, _SIGNED_MW = Number(places=3), Number(places=3, signed=True)
_RESOURCE = Column("resource", ID)

FLEET = Table(
    "fleet",
    (
        _RESOURCE,
        Column("name", NAME),
        Column("participant", ID),
        Column("type", one_of(ResourceType)),
        Column("location", one_of(Location)),
        Column("dispatch_zone", NAME, optional=True),
        Column("economic_minimum_mw", _MW, optional=True),
        Column("daily_cycle", YES_NO, optional=True),
        Column("deactivated", YES_NO, optional=True),
        Column("contract_mw", _MW, optional=True),
        Column("contract_ends_on", DAY, optional=True),
    ),
    key=("resource",),
)
RATINGS = Table(
    "ratings",
    (_RESOURCE, Column("season", one_of(SeasonName)), Column("effective_on", DAY), Column("mw", _SIGNED_MW)),
    key=("resource", "season", "effective_on"),
)
MONTHLY_RATINGS = Table(
    "monthly_ratings", (_RESOURCE, Column("month", MONTH), Column("mw", _MW)), key=("resource", "month")
)
HOURLY_OUTPUT = Table(
    "hourly_output", (_RESOURCE, Column("hour_start", HOUR), Column("mw", _SIGNED_MW)), key=("resource", "hour_start")
)
AWARDS = Table(
    "awards",
    (
        _RESOURCE,
        Column("period", PERIOD),
        Column("mw", _MW),
        Column("later_periods", Kind(pl.Int64(), _parse_later_periods), optional=True),
        Column("renewable_mw", _MW, optional=True),
        Column("whole_resource", YES_NO, optional=True),
        Column("commercial_on", DAY, optional=True),
    ),
    key=("resource", "period"),
)

TABLES = (FLEET, RATINGS, MONTHLY_RATINGS, HOURLY_OUTPUT, AWARDS)
