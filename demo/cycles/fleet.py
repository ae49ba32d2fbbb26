"""Ratings and output for part of the invented fleet, as the tables that `load_fleet` takes."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from random import Random
from typing import Any

from demo.companies import BUYER, RIVALS, SELLER, SPONSOR
from demo.cycles.cycle import LOAD_ZONES
from demo.market import Plant, fleet
from portal.dates import eastern_time
from portal.tables.schema import Table
from portal.tables.sources import Sheet
from portal.tables.writer import table_csv
from portal.vocabulary import DEMAND_TYPES, ResourceType
from qualification.existing import tables as t
from qualification.existing.calculation import SUMMER, WINTER

# How many of each kind of plant each of the visitors' companies has here, and each automatic bidder's.
_KEPT = {"Cycle": 2, "Turbine": 3, "Hydro": 1, "Wind": 1, "Gas": 1}
_RIVALS_KEPT = {"Cycle": 1, "Turbine": 2}
_DEMAND_KEPT = 2
_RIVER = (10, 12, 11, 11, 10, 9, 7, 7, 8, 11, 13, 14)

Rows = dict[Table, list[dict[str, Any]]]


def _plants() -> Iterator[tuple[Plant, str, int]]:
    """Each with the last word of its name, and its place among its company's plants of that kind."""
    seen: Counter[tuple[str, str]] = Counter()
    for plant in fleet():
        kind = plant.name.rsplit(maxsplit=1)[1]
        position = seen[plant.participant, kind]
        seen[plant.participant, kind] += 1
        kept = _KEPT.get(kind, 0) if plant.participant in (SELLER, BUYER, SPONSOR) else 0
        kept = _RIVALS_KEPT.get(kind, 0) if plant.participant in RIVALS else kept
        if position < (_DEMAND_KEPT if plant.type in DEMAND_TYPES else kept):
            yield plant, kind, position


def _share(mw: Decimal, percent: int) -> Decimal:
    return round(mw * percent / 100, 3)


def fleet_sheets(last_period_year: int) -> list[Sheet]:
    rows: Rows = defaultdict(list)
    random, years = Random(3), range(last_period_year - 11, last_period_year - 4)
    for plant, kind, position in _plants():
        zones = LOAD_ZONES.get(plant.zone, ("ct", "wcma"))
        rows[t.FLEET].append(
            {
                "resource": plant.code,
                "name": plant.name,
                "participant": plant.participant,
                "type": plant.type,
                "location": zones[position % len(zones)],
                "economic_minimum_mw": _share(plant.summer_mw, 30 if kind in ("Cycle", "Turbine") else 0),
                "daily_cycle": kind == "Hydro",
            }
        )
        for year in years:
            if plant.type == ResourceType.INTERMITTENT:
                rows[t.HOURLY_OUTPUT] += _output(plant, year, random) if year > years[2] else []
            elif kind == "Hydro":
                rows[t.MONTHLY_RATINGS] += [
                    {"resource": plant.code, "month": f"{year}-{n:02}", "mw": _share(plant.summer_mw, flow * 13)}
                    for n, flow in enumerate(_RIVER, 1)
                ]
            else:
                # Each company's third turbine has just lost a third of its rating, and its second is weak in winter.
                summer = 66 if (kind, position, year) == ("Turbine", 2, years[-1]) else random.randint(97, 102)
                winter = 85 if (kind, position) == ("Turbine", 1) else random.randint(108, 114)
                rows[t.RATINGS] += [
                    {
                        "resource": plant.code,
                        "season": season,
                        "effective_on": day,
                        "mw": _share(plant.summer_mw, share),
                    }
                    for season, day, share in (
                        ("summer", date(year, 8, 15), summer),
                        ("winter", date(year, 2, 1), winter),
                    )
                ]
    return [Sheet(table.name, table.name, partial(table_csv, table, table.frame(own))) for table, own in rows.items()]


def _output(plant: Plant, year: int, random: Random) -> Iterator[dict[str, Any]]:
    """The reliability hours alone, which keeps the demo quick to make."""
    for season, most in ((SUMMER, 200), (WINTER, 330)):
        months = season.months(year)
        for offset in range((months[-1].last_day - months[0].first_day).days + 1):
            for hour in season.hours_ending:
                start = eastern_time(months[0].first_day + timedelta(days=offset), hour - 1)
                yield {
                    "resource": plant.code,
                    "hour_start": start,
                    "mw": _share(plant.summer_mw, random.randint(0, most)),
                }
