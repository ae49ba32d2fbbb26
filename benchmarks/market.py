"""An invented market, at a multiple of New England's size, with a day of scarcity in September."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from random import Random

from portal.dates import EASTERN, Month, eastern_time, months_of, period_starting

RESOURCES, PARTICIPANTS, INTERVALS = 1000, 130, 288
# Each zone's kind, clearing price and share of the resources.
ZONES = {"Pool": ("rest_of_pool", "9.551", 60), "South": ("import", "11.080", 25), "North": ("export", "8.100", 15)}
TYPES = {
    "generator": 38,
    "intermittent": 48,
    "active_demand": 6,
    "on_peak_demand": 4,
    "energy_efficiency": 3,
    "import": 1,
}


def write(path: Path, headings: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(headings.split())
        writer.writerows(rows)


def _mw(kw: int) -> str:
    return f"{kw / 1000:.3f}"


def participant(number: int) -> str:
    return f"P{number:04}"


@dataclass(frozen=True)
class Resource:
    code: str
    lead: str
    zone: str
    type: str
    kw: int


class InventedMarket:
    """The same fleet in any period. Every resource has an obligation, and a reading in each scarce interval."""

    def __init__(self, scale: int, year: int = 2018) -> None:
        self.scale, self.year, self.period = scale, year, period_starting(year)
        self.month = Month(f"{year}-09")
        self.random = random = Random(scale)
        self.participants = [participant(number) for number in range(PARTICIPANTS * scale)]
        self.resources = [
            Resource(
                code=str(100_000 + number),
                lead=self.participants[number % len(self.participants)],
                zone=random.choices(list(ZONES), [share for *_, share in ZONES.values()])[0],
                type=random.choices(list(TYPES), list(TYPES.values()))[0],
                kw=round(min(random.lognormvariate(2.4, 1.5), 1200) * 1000) + 1000,
            )
            for number in range(RESOURCES * scale)
        ]
        midnight = eastern_time(date(year, 9, 4))
        starts = (midnight + timedelta(minutes=5 * step) for step in range(INTERVALS))
        self.intervals = [start.astimezone(EASTERN).isoformat(timespec="minutes") for start in starts]

    def write(self, folder: Path, *, with_scarcity: bool = True) -> Path:
        folder.mkdir(parents=True)
        period, peak = self.period, 25_000 * self.scale
        months = months_of(period)
        span = (months[0], months[-1])
        write(folder / "periods.csv", "period rules starting_price peak_forecast_mw", [(period, 2018, "17.728", peak)])
        zones = ((period, zone, kind, price, peak * share // 100) for zone, (kind, price, share) in ZONES.items())
        write(folder / "zones.csv", "period zone kind clearing_price peak_mw", zones)
        write(
            folder / "participants.csv", "participant name", ((code, f"Company {code}") for code in self.participants)
        )
        write(
            folder / "resources.csv",
            "period resource name participant zone type summer_mw winter_mw",
            ((period, r.code, f"Unit {r.code}", r.lead, r.zone, r.type, _mw(r.kw), _mw(r.kw)) for r in self.resources),
        )
        write(folder / "obligations.csv", "resource first_month last_month source mw price", self._obligations(*span))
        loads = (
            (code, zone, *span, _mw(self.random.randrange(10**6))) for code in self.participants[::3] for zone in ZONES
        )
        write(folder / "peak_loads.csv", "participant zone first_month last_month peak_mw", loads)
        if self.year == 2018:  # the last period with Peak Energy Rent
            rents = ((month, zone, "0.0961") for month in span[0].plus(-12).through(span[1]) for zone in ZONES)
            write(folder / "monthly_per.csv", "month zone per", rents)
        if with_scarcity:
            scarce = ((start, "minimum_total", 1500 * self.scale) for start in self.intervals)
            write(folder / "scarcity.csv", "interval_start condition requirement_mw", scarce)
            write(folder / "performance.csv", "interval_start resource energy_mw reserve_mw", self._readings())
        return folder

    def _obligations(self, first: Month, last: Month) -> Iterator[Sequence[object]]:
        for resource in self.resources:
            yield resource.code, first, last, "fca", _mw(resource.kw * 4 // 5), ZONES[resource.zone][1]
        for seller, buyer in zip(self.resources[::40], self.resources[20::40], strict=True):
            yield seller.code, self.month, self.month, "bilateral", "-0.100", "4.000"
            yield buyer.code, self.month, self.month, "bilateral", "0.100", "4.000"

    def _readings(self) -> Iterator[Sequence[object]]:
        """One resource in twenty is out all day, so that some reach the stop-loss."""
        draw = self.random.random
        for start in self.intervals:
            for number, resource in enumerate(self.resources):
                kw = resource.kw if number % 20 else 0
                yield start, resource.code, _mw(int(kw * (0.5 + 0.4 * draw()))), _mw(int(kw * 0.1 * draw()))
