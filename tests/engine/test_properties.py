"""Random markets, seeded, with prices low enough that both stop-losses bite."""

from collections import Counter
from decimal import Decimal
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.dates import Month
from portal.vocabulary import ResourceType
from settlement.files.market import engine_input
from settlement.rules.engine import settle
from tests.markets import amounts, read, settled

pytestmark = pytest.mark.slow

MONTHS = Month("2023-06").through(Month("2023-11"))
ZONES = {"ROP": "rest_of_pool", "IN": "import", "OUT": "export"}
COMPANIES = ["P", "Q", "R"]
SOURCES = ["fca", "fca", "annual_auction", "self_supply"]
YEAR = "2023-06,2024-05"
CENT = Decimal("0.01")

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=30)
seeds = st.integers(0, 2**32).map(Random)


def number(random, low, high):
    return Decimal(random.randint(int(low * 1000), int(high * 1000))) / 1000


class RandomMarket:
    def __init__(self, random):
        self.starting_price = number(random, 0.01, 0.1)
        self.prices = {zone: number(random, 0, 0.01) for zone in ZONES}
        self.zones = {f"U{index}": list(ZONES)[index % 3] for index in range(random.randint(4, 9))}
        # The first three give each zone an obligation, so that every ratio exists.
        self.cso = {
            name: number(random, 50, 200) if index < 3 else random.choice([0, 1, 1]) * number(random, -5, 100)
            for index, name in enumerate(self.zones)
        }
        self.times = [f"{month}-14T{time}" for month in MONTHS for time in ("14:00", "14:05", "21:00")]
        conditions = ["minimum_total,", "ten_minute,", "zonal,IN", "zonal,OUT"]
        self.tables = {
            "periods": [f"2023-24,2018,{self.starting_price},20000"],
            "zones": [f"2023-24,{z},{kind},{self.prices[z]},{number(random, 1, 900)}" for z, kind in ZONES.items()],
            "participants": [f"{company},Company" for company in COMPANIES],
            "resources": [
                f"2023-24,{name},Unit,{random.choice(COMPANIES)},{zone},{random.choice(list(ResourceType))},300,300"
                for name, zone in self.zones.items()
            ],
            "obligations": [
                f"{name},{YEAR},{random.choice(SOURCES) if name != 'U0' else 'fca'},{mw},{number(random, 0, 9)}"
                for name, mw in self.cso.items()
            ],
            "peak_loads": [f"{company},{z},{YEAR},{number(random, 1, 500)}" for company in COMPANIES for z in ZONES],
            "hqicc": [f"P,ROP,{YEAR},{number(random, 0, 50)}"],
            "load_transfers": [f"Q,R,IN,{YEAR},{number(random, 0, 90)}"],
            "transfer_rights": [
                f"R,{z},{YEAR},{number(random, 0, 90)},{random.choice(['yes', 'no'])}" for z in ("IN", "OUT")
            ],
            "exports": [f"U0,IN,{YEAR},{number(random, 0, 20)}"],
            "scarcity": [
                f"{time},{condition},{number(random, 0, 150)},{number(random, -20, 20)}"
                for time in self.times
                for condition in random.sample(conditions, random.randint(0, 3))
            ],
            "performance": [
                f"{time},{name},{random.choice([0, 1]) * number(random, -5, 250)},{number(random, 0, 9)}"
                for time in self.times
                for name in self.zones
                if random.random() < 0.9
            ],
            "score_transfers": [
                f"{random.choice(self.times)},{','.join(random.sample(list(self.zones), 2))},{number(random, 0, 60)}"
                for _ in range(12)
            ],
        }

    def each_month(self):
        market = engine_input(read(self.tables))
        return [settle(market, month) for month in MONTHS]


@seeded
@given(seeds)
def test_every_month_sums_to_zero(random):
    for settlement in RandomMarket(random).each_month():
        assert settlement.lines
        assert sum(line.amount for line in settlement.lines) == 0


@seeded
@given(seeds)
def test_the_order_of_rows_changes_nothing(random):
    tables = RandomMarket(random).tables
    shuffled = {name: random.sample(rows, len(rows)) for name, rows in tables.items()}
    assert settled(MONTHS[-1], shuffled) == settled(MONTHS[-1], tables)


@seeded
@given(seeds)
def test_nobody_loses_more_than_the_stop_loss(random):
    market = RandomMarket(random)
    # Selling a score is the seller's own choice, and outside the stop-loss. Buying one is covered here.
    sellers = set(random.sample(list(market.zones), 2))
    market.tables["score_transfers"] = [r for r in market.tables["score_transfers"] if r.split(",")[1] in sellers]
    year = Counter()
    for settlement in market.each_month():
        month = Counter()
        for item in ("performance_payment", "stop_loss", "performance_balancing"):
            month.update(amounts(settlement, item))
        year.update(month)
        for name in market.zones.keys() - sellers:
            kw, price = max(market.cso[name], 0) * 1000, market.prices[market.zones[name]]
            assert month[name] >= -market.starting_price * kw - CENT
            assert year[name] >= kw * (3 * (price - market.starting_price) - 12 * price) - CENT * len(MONTHS)


@seeded
@given(seeds)
def test_selling_a_score_never_earns_a_refund(random):
    market = RandomMarket(random)
    seller, buyer = random.sample(list(market.zones), 2)
    sales = [f"{time},{seller},{buyer},{number(random, 0, 200)}" for time in market.times]
    kept, sold = (settled(MONTHS[0], market.tables, score_transfers=rows) for rows in ([], sales))

    assert amounts(sold, "stop_loss").get(seller) == amounts(kept, "stop_loss").get(seller)
    assert amounts(sold, "performance_payment").get(seller, 0) <= amounts(kept, "performance_payment").get(seller, 0)


def test_the_random_markets_reach_the_hard_rules():
    items = {
        line.item for seed in range(8) for month in RandomMarket(Random(seed)).each_month() for line in month.lines
    }
    assert {"stop_loss", "performance_balancing", "unallocated", "transfer_fund", "export_credit"} <= items
