"""An invented market around a given month, as the tables that `load_market` takes."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from itertools import product
from random import Random
from typing import Any

from demo import companies as c
from portal.dates import Month, eastern_time, months_of, period_starting
from portal.tables.reader import TableSet
from portal.tables.schema import Table
from portal.tables.sources import Sheet
from portal.tables.writer import table_csv
from portal.vocabulary import Condition, Edition, LoadZone, Programme, ResourceType, Source, ZoneKind
from settlement.files import tables as t
from settlement.files.market import read_market
from settlement.files.response_tables import ASSETS

REST, NORTH, SOUTHEAST = "Rest-of-Pool", "Northern New England", "Southeast New England"
# Kind, clearing price, share of the peak in MW, and weight in the fleet.
ZONES = {
    REST: (ZoneKind.REST_OF_POOL, Decimal("2.611"), 10900, 43),
    NORTH: (ZoneKind.EXPORT, Decimal("2.477"), 4700, 27),
    SOUTHEAST: (ZoneKind.IMPORT, Decimal("3.980"), 9400, 30),
}
# Type, how many, the range of summer MW, and what follows the place's name.
FLEET = (
    (ResourceType.GENERATOR, 34, (280, 720), "Combined Cycle"),
    (ResourceType.GENERATOR, 56, (25, 180), "Turbine"),
    (ResourceType.GENERATOR, 22, (8, 90), "Hydro"),
    (ResourceType.INTERMITTENT, 26, (6, 45), "Wind"),
    (ResourceType.INTERMITTENT, 50, (1, 12), "Solar"),
    (ResourceType.SETTLEMENT_ONLY, 16, (1, 4), "Landfill Gas"),
    (ResourceType.IMPORT, 6, (90, 380), "Intertie"),
    (ResourceType.ACTIVE_DEMAND, 20, (4, 40), "Demand Response"),
    (ResourceType.ENERGY_EFFICIENCY, 12, (40, 190), "Efficiency"),
    (ResourceType.ON_PEAK_DEMAND, 8, (2, 15), "Load Management"),
)
SPECIALISTS = {
    "Intertie": "700108",
    "Demand Response": c.PROVIDER,
    "Load Management": c.PROVIDER,
    "Efficiency": "700110",
}
MONTHS_OF_HISTORY = 6
YEARS_TO_NEW_CAPACITY = 4
# How far each constrained zone's limit is from what its resources are obligated to.
LIMIT_MARGINS = {SOUTHEAST: -120, NORTH: 45}


@dataclass(frozen=True)
class Plant:
    code: str
    name: str
    participant: str
    zone: str
    type: ResourceType
    summer_mw: Decimal
    obligation_mw: Decimal


def _mw(random: Random, low: int, high: int) -> Decimal:
    return Decimal(random.randint(low * 1000, high * 1000)) / 1000


def percent_of(mw: Decimal, percent: int) -> Decimal:
    return round(mw * percent / 100, 3)


def fleet() -> list[Plant]:
    random = Random(1)
    places = [f"{start} {end}" for start, end in product(c.PLACE_STARTS, c.PLACE_ENDS)]
    random.shuffle(places)
    owners = [code for code in c.SUPPLIERS if code not in SPECIALISTS.values()]
    plants: list[Plant] = []
    for kind, count, sizes, suffix in FLEET:
        for _ in range(count):
            number, size = len(plants), _mw(random, *sizes)
            zone = random.choices(list(ZONES), [weight for *_, weight in ZONES.values()])[0]
            owner = SPECIALISTS.get(suffix, owners[number % len(owners)])
            obligation = percent_of(size, random.randint(84, 93))
            plants.append(
                Plant(str(810001 + number), f"{places[number]} {suffix}", owner, zone, kind, size, obligation)
            )
    return plants


def trading_plants() -> list[Plant]:
    """The trader's largest, and the counterparty's."""
    owned = ([plant for plant in fleet() if plant.participant == company] for company in (c.SELLER, c.BUYER))
    return [max(plants, key=lambda plant: plant.summer_mw) for plants in owned]


def new_capacity_period(today: Month) -> str:
    return period_starting(int(today.period[:4]) + YEARS_TO_NEW_CAPACITY)


def traded_months(today: Month) -> list[Month]:
    """Every month of the periods that have resources and obligations."""
    return months_of(today.plus(-MONTHS_OF_HISTORY).period)[0].through(months_of(today.plus(12).period)[-1])


def invented_market(today: Month) -> TableSet:
    builder = Builder()
    first_year, last_year = traded_months(today)[0].year, int(new_capacity_period(today)[:4])
    for period in map(period_starting, range(first_year, last_year + 1)):
        builder.add(t.PERIODS, period=period, rules=Edition.RULES_2018, starting_price="13.932", peak_forecast_mw=27400)
    for code, name in c.COMPANIES.items():
        builder.add(t.PARTICIPANTS, participant=code, name=name)
    for period in sorted({month.period for month in traded_months(today)}):
        builder.add_period(period)
    pumps = {"asset": "PP-1", "name": "Pool Pump Switches", "participant": c.NON_PARTICIPANT, "non_participant": True}
    profile = {"programme": Programme.PROFILED, "load_zone": LoadZone.SEMA, "mw": 2, "response_percent": 35}
    builder.add(ASSETS, first_day=today.plus(-2).first_day, **pumps, **profile)
    builder.add_event(eastern_time(today.plus(-3).first_day.replace(day=12), 16), intervals=36, zone=None)
    builder.add_event(eastern_time(today.plus(-1).first_day.replace(day=9), 17, 30), intervals=8, zone=SOUTHEAST)
    return builder.read()


class Builder:
    def __init__(self) -> None:
        self.random, self.plants = Random(2), fleet()
        self.rows: dict[Table, list[dict[str, Any]]] = defaultdict(list)

    def add(self, table: Table, **row: Any) -> None:
        self.rows[table].append(row)

    def read(self) -> TableSet:
        """Through the reader, so that the demo passes the same checks as anyone's files."""
        return read_market(
            Sheet(table.name, table.name, partial(table_csv, table, table.frame(rows)))
            for table, rows in self.rows.items()
        )

    def add_period(self, period: str) -> None:
        months = months_of(period)
        year = {"first_month": months[0], "last_month": months[-1]}
        for zone, (kind, price, peak, _) in ZONES.items():
            obligated = sum(plant.obligation_mw for plant in self.plants if plant.zone == zone)
            limit = round(obligated) + LIMIT_MARGINS[zone] if zone in LIMIT_MARGINS else None
            self.add(t.ZONES, period=period, zone=zone, kind=kind, clearing_price=price, peak_mw=peak, limit_mw=limit)
            weights = {load: self.random.randint(2, 20) for load in c.LOADS}
            for load, weight in weights.items():
                share = Decimal(peak * weight) / sum(weights.values())
                self.add(t.PEAK_LOADS, participant=load, zone=zone, peak_mw=share, **year)
        for plant in self.plants:
            self.add_plant(plant, period, year)
        turbines = [plant for plant in self.plants if plant.name.endswith("Turbine") and plant.zone == REST]
        for seller, buyer in zip(turbines[:4], turbines[4:], strict=False):
            for plant, mw in ((seller, "-1.5"), (buyer, "1.5")):
                self.add(t.OBLIGATIONS, resource=plant.code, source=Source.ANNUAL_AUCTION, mw=mw, price="1.850", **year)
        exporter = next(plant for plant in self.plants if plant.zone == NORTH and plant.participant == "700104")
        self.add(t.EXPORTS, resource=exporter.code, interface_zone=REST, mw=15, **year)
        self._add_special_terms(period, year)
        self.add(t.HQICC, participant=c.LOAD, zone=REST, mw=210, **year)
        self.add(t.HQICC, participant="700202", zone=REST, mw=340, **year)
        self.add(t.LOAD_TRANSFERS, from_participant=c.LOAD, to_participant="700204", zone=SOUTHEAST, mw=75, **year)
        self.add(t.TRANSFER_RIGHTS, participant="700205", zone=SOUTHEAST, mw="58.26", pool_planned=True, **year)
        self.add(t.TRANSFER_RIGHTS, participant="700106", zone=NORTH, mw=325, pool_planned=False, **year)

    def _add_special_terms(self, period: str, year: dict[str, Month]) -> None:
        """Three of the trader's plants: one on a multi-year price, one waiting for transmission, and one retained."""
        own = {plant.name.split()[-1]: plant for plant in self.plants if plant.participant == c.SELLER}
        indexed, waiting, retained = own["Wind"], own["Solar"], own["Turbine"]
        index = {"price": ZONES[indexed.zone][1], "base_index": 500, "index": 525}
        self.add(t.MULTI_YEAR_AWARDS, period=period, resource=indexed.code, **index)
        self.add(t.TRANSMISSION_WAITS, resource=waiting.code, audited_mw=percent_of(waiting.obligation_mw, 80), **year)
        self.add(t.RETENTIONS, resource=retained.code, region=retained.zone, mw=10, price="6.250", **year)
        for load, mw in ((c.LOAD, 900), ("700207", 1500)):
            self.add(t.NETWORK_LOADS, participant=load, region=retained.zone, mw=mw, **year)

    def add_plant(self, plant: Plant, period: str, year: dict[str, Month]) -> None:
        self.add(
            t.RESOURCES,
            period=period,
            resource=plant.code,
            name=plant.name,
            participant=plant.participant,
            zone=plant.zone,
            type=plant.type,
            summer_mw=plant.summer_mw,
            winter_mw=percent_of(plant.summer_mw, 108 if plant.type == ResourceType.GENERATOR else 100),
        )
        if plant.name.endswith("Hydro") and plant.participant == "700105":
            terms: dict[str, Any] = {"source": Source.SELF_SUPPLY, "supplied_to": c.LOAD}
        else:
            terms = {"source": Source.FCA, "price": ZONES[plant.zone][1]}
        self.add(t.OBLIGATIONS, resource=plant.code, mw=plant.obligation_mw, **terms, **year)

    def add_event(self, start: datetime, *, intervals: int, zone: str | None) -> None:
        """A scarcity event, in which one of the trader's turbines is out and one solar meter never reports."""
        plants = [plant for plant in self.plants if zone in (None, plant.zone)]
        tripped = next(plant for plant in plants if plant.participant == c.SELLER and plant.name.endswith("Turbine"))
        silent = next(plant for plant in plants if plant.name.endswith("Solar"))
        output = {
            plant: 0 if plant is tripped else self.random.randint(55, 104) for plant in plants if plant is not silent
        }
        best = max((plant for plant in output if plant.name.endswith("Cycle")), key=output.__getitem__)
        self.add(t.SCORE_TRANSFERS, interval_start=start, from_resource=best.code, to_resource=tripped.code, mw=10)
        condition = Condition.ZONAL if zone else Condition.TEN_MINUTE
        for moment in (start + timedelta(minutes=5 * number) for number in range(intervals)):
            requirement = _mw(self.random, 300, 380) if zone else _mw(self.random, 1500, 1700)
            self.add(t.SCARCITY, interval_start=moment, condition=condition, zone=zone, requirement_mw=requirement)
            for plant, percent in output.items():
                energy = percent_of(plant.obligation_mw, percent and percent + self.random.randint(-3, 3))
                self.add(t.PERFORMANCE, interval_start=moment, resource=plant.code, energy_mw=energy)
