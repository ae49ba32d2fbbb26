"""Random markets, seeded, with enough events that every cap bites."""

from collections import Counter
from datetime import datetime, timedelta
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given

from portal.dates import Month
from portal.vocabulary import DEMAND_TYPES, ResourceType
from settlement.files.market import engine_input
from settlement.rules.engine import settle
from tests.engine.test_properties import CENT, COMPANIES, ZONES, number, seeded, seeds
from tests.engine.test_workings import by_calculator
from tests.markets import amounts, read, settled
from tests.rules_2009.helpers import YEAR, hours_from

pytestmark = pytest.mark.slow

MONTHS = Month("2011-06").through(Month("2011-10"))
OUTAGE = "2011-06-29T00:00,U0,2011-07-02T23:00"


def later(start, minutes):
    return datetime.fromisoformat(start) + timedelta(minutes=minutes)


class RandomMarket:
    def __init__(self, random, days=(1, 2, 15, 29, 30)):
        self.prices = {zone: number(random, 1, 9) for zone in ZONES}
        self.zones = {f"U{index}": list(ZONES)[index % 3] for index in range(10)}
        types = {name: random.choice(["generator", *sorted(ResourceType)]) for name in self.zones} | {"U0": "generator"}
        self.cso = {name: number(random, -5, 100) for name in self.zones} | {"U0": number(random, 50, 100)}
        demand = [name for name, kind in types.items() if kind in DEMAND_TYPES]
        # Each lies within its own day, so that it is plain which day's cap it meets.
        starts = [f"{month}-{day:02}T{hour:02}:00" for month in MONTHS for day in days for hour in (0, 12)]
        self.tables = {
            "periods": [f"2011-12,2009,10,20000,1.08,1.161,,,,{random.choice(['', 20])}"],
            "zones": [f"2011-12,{z},{kind},{self.prices[z]},{number(random, 1, 900)}" for z, kind in ZONES.items()],
            "participants": [f"{company},Company" for company in COMPANIES],
            "resources": [
                f"2011-12,{n},Unit,{random.choice(COMPANIES)},{z},{types[n]},9,9" for n, z in self.zones.items()
            ],
            "obligations": [f"{name},{YEAR},fca,{mw},{number(random, 1, 9)}" for name, mw in self.cso.items()],
            "peak_loads": [f"{company},{z},{YEAR},{number(random, 1, 500)}" for company in COMPANIES for z in ZONES],
            "monthly_per": [
                f"{m},{z},{number(random, 0, 3)}" for m in MONTHS[0].plus(-12).through(MONTHS[-1]) for z in ZONES
            ],
            "exports": [f"U0,IN,{YEAR},{number(random, 0, 20)}"],
            "shortage_events": [
                f"{random.choice(['', '', *ZONES])},{start},{later(start, random.randint(10, 540))}" for start in starts
            ],
            "availability": [
                f"{hour},{name},{number(random, 0, 150)}"
                for start in starts
                for name in random.sample(list(self.zones)[1:], 3)
                for hour in hours_from(start, 4)
            ],
            "supplements": [
                f"{start[:10]},{','.join(random.sample(list(self.zones), 2))},{number(random, 0, 30)}"
                for start in starts
            ],
            "forced_outages": [OUTAGE],
            "demand_values": [
                f"{m},{name},{number(random, 0, 140)}" for m in MONTHS for name in demand if random.random() < 0.8
            ],
            "dispatch": [
                f"{start},{name},{number(random, 0, 20)},{number(random, 0, 25)}"
                for start in starts
                for name in demand
                if random.random() < 0.05
            ],
        }

    def each_month(self, months=MONTHS):
        market = engine_input(read(self.tables))
        return [settle(market, month) for month in months]

    def annualized(self, name):
        return max(self.cso[name], 0) * 1000 * self.prices[self.zones[name]] * 12


@seeded
@given(seeds)
def test_a_month_sums_to_zero_passes_no_cap_and_pays_no_more_incentives_than_penalties(random):
    market, year, rent = RandomMarket(random), Counter(), Counter()
    for month in market.each_month():
        assert sum(line.amount for line in month.lines) == 0
        assert sum(amounts(month, "demand_incentive").values()) <= -sum(amounts(month, "demand_penalty").values())
        rent.subtract(amounts(month, "peak_energy_rent"))
        for name, amount in amounts(month, "availability_penalty").items():
            year[name] -= amount
            assert 0 < -amount <= market.annualized(name) * 5 / 24 + CENT
            assert year[name] <= market.annualized(name) - rent[name] + CENT


@seeded
@given(seeds)
def test_no_day_and_no_short_outage_passes_its_cap(random):
    market = RandomMarket(random, days=[15])
    for name, amount in amounts(*market.each_month(MONTHS[:1]), "availability_penalty").items():
        assert -amount <= market.annualized(name) / 10 + CENT

    market = RandomMarket(random, days=[1, 2, 29, 30])
    market.tables["shortage_events"] = [
        row for row in market.tables["shortage_events"] if "2011-06-29" <= row.split(",")[1] < "2011-07-03"
    ]
    owed = -sum(amounts(month, "availability_penalty").get("U0", 0) for month in market.each_month(MONTHS[:2]))
    assert owed <= market.annualized("U0") * 5 / 24 + CENT


@seeded
@given(seeds)
def test_the_order_of_rows_changes_nothing(random):
    tables = RandomMarket(random).tables
    shuffled = {name: random.sample(rows, len(rows)) for name, rows in tables.items()}
    assert settled(MONTHS[1], shuffled) == settled(MONTHS[1], tables)


def test_the_random_markets_reach_every_cap_and_each_worked_formula_gives_its_amount():
    lines = [line for seed in range(4) for month in RandomMarket(Random(seed)).each_month() for line in month.lines]
    labels = " ".join(term.label for line in lines for term in line.inputs)
    for cap in ("the cap for 15 ", "the cap for the outage", "the month's cap", "the period's cap"):
        assert f"Taken off by {cap}" in labels
    assert {"demand_incentive", "demand_penalty_credit", "availability_credit"} <= {line.item for line in lines}
    for line in lines:
        assert abs(by_calculator(line.worked) - Fraction(line.amount)) <= Fraction(1, 100), line
