"""A company's position takes as many queries for several projects, or retirements, as for one."""

from datetime import date
from functools import partial

import pytest

from qualification.existing.models import ExistingCapacity
from tests.assurance.helpers import position, timeline
from tests.cycle import rated
from tests.queries import queries_made

pytestmark = pytest.mark.slow


def test_projects_before_and_after_they_clear(cycle):
    owners = enumerate(("buyer", "seller", "seller", "seller"), 1)
    projects = [cycle.qualified(who=who, name=f"Battery {place}", queue_position=place) for place, who in owners]
    one, three = (partial(position, company) for company in ("GEN2", "GEN"))
    assert queries_made(three) == queries_made(one)
    for company in ("GEN", "GEN2"):
        cycle.wire(10**7, company)
    cycle.at(date(2024, 2, 14))
    for project in projects:
        cycle.clear(project, 50)
    assert queries_made(three) == queries_made(one)
    # Three instalments on each 50 MW, at $7.50 a kW.
    assert [timeline(company)[-1][1] for company in ("GEN2", "GEN")] == [1_125_000, 3_375_000]


def test_retirements(cycle, world):
    prices = {"A": 3, "B": 4}
    world.load_tables(
        periods=["2026-27,2018,14,20000"],
        zones=["2026-27,ROP,rest_of_pool,3,1000"],
        resources=[f"2026-27,{code},Unit {code},GEN,ROP,generator,100,110" for code in prices],
        obligations=[f"{code},2026-06,2027-05,fca,100,{price}" for code, price in prices.items()],
        peak_loads=[],
    )
    cycle.at("retirement")
    fleet = [f"{code},Unit {code},GEN,generator,ct" for code in prices]
    cycle.load(fleet=fleet, ratings=[row for code in prices for row in rated(code, 100, 110)])
    cycle.compute()
    bids = [cycle.bid(unit, "retirement", (5, 100)) for unit in ExistingCapacity.objects.order_by("code")]
    cycle.at(date(2023, 6, 20))
    queries, held = [], []
    for bid in bids:
        cycle.move(bid, "determine", "monitor", reason="Not reviewed")
        cycle.move(bid, "elect_retirement", wants_reliability_review=False)
        queries.append(queries_made(position))
        held.append(timeline()[0][1])
    assert queries[0] == queries[1]
    # 2.5 monthly payments on 100 MW at $3, and then on 100 MW more at $4.
    assert held == [750_000, 1_750_000]
