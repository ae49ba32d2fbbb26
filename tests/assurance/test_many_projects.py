"""Positions and pages take as many queries for several projects, offers or retirements as for one."""

from datetime import date
from functools import partial

import pytest

from portal.accounts.models import Organisation
from portal.dates import Month
from portal.web.registry import todos_for
from qualification.existing.models import ExistingCapacity
from qualification.monitoring.cover import months_to_cover
from qualification.offers.workflow import COMPOSITE_STARTER
from tests.assurance.helpers import awarded, due_report, position, timeline, updated
from tests.cycle import D, rated
from tests.queries import queries_made

pytestmark = pytest.mark.slow


def both_positions():
    return [position(company).required() for company in ("GEN", "GEN2")]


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


@pytest.mark.parametrize(("posts_all", "mw"), [(False, (0, 210)), (True, (60, 150))])
def test_composite_offers_before_and_after_they_clear(cycle, posts_all, mw):
    """In each, a project of GEN2's has 50 MW of its own, and covers 20 MW of winter for a unit of GEN's."""
    summers = [cycle.existing(100, 80, f"{code},Unit {code},GEN,generator,ct") for code in "ABC"]
    about = {"who": "buyer", "winter_mw": D(80)}
    winters = [cycle.qualified(name=f"Winter {place}", queue_position=place, **about) for place in (1, 2, 3)]
    terms = {"partner": Organisation.objects.get(pk="GEN2"), "mw": D(20), "summer_posts_all": posts_all}
    queries = []
    for summer, winter in zip(summers, winters, strict=True):
        cycle.move(cycle.submit(COMPOSITE_STARTER, summer, **terms), "confirm", "buyer", winter_entry=winter.entry)
        queries.append(queries_made(both_positions))
    assert queries == queries[:1] * 3
    for company in ("GEN", "GEN2"):
        cycle.wire(10**7, company)
    cycle.at(date(2024, 2, 14))
    cycle.sweep()
    assert both_positions() == [2_000 * each for each in mw]
    queries, late = [], []
    for winter in winters:
        cycle.clear(winter, 50)
        queries.append(queries_made(both_positions))
        late.append(queries_made(partial(months_to_cover, "GEN2", date(2027, 8, 1))))
    assert (queries, late) == (queries[:1] * 3, late[:1] * 3)
    cycle.at(date(2024, 3, 1))
    assert both_positions() == [7_500 * each for each in mw]


def test_increments_that_are_matched_with_their_resources(cycle):
    units = [cycle.existing(100, 106, f"{code},Unit {code},GEN,generator,ct") for code in "ABC"]
    added = {"summer_mw": D(10), "winter_mw": D(0)}
    drafts = [
        cycle.package(cycle.pay(cycle.interest("incremental", existing=unit, queue_position=place, **added)))
        for place, unit in enumerate(units, 1)
    ]
    queries = []
    for draft in drafts:
        cycle.qualify(draft)
        queries.append(queries_made(position))
    assert queries == queries[:1] * 3
    # Each takes its resource's 6 MW of spare winter, at $2 a kW.
    assert timeline()[-1][1] == 36_000


def test_deposits_that_wait_for_commercial_operation(cycle, world):
    projects = [cycle.qualified(name=f"Battery {place}", queue_position=place) for place in (1, 2, 3)]
    cycle.wire(10**7)
    cycle.at(date(2024, 2, 14))
    due, queries = partial(todos_for, world.credit, Month("2027-07").start), []
    for project in projects:
        cycle.clear(project, 50)
        queries.append(queries_made(due))
    assert queries == queries[:1] * 3
    assert "reconcile" not in str(due())


def test_a_reports_documents(cycle, world, page):
    report, queries = due_report(cycle, awarded(cycle), date(2024, 4, 2)), []
    client, names = page(world.seller), [line.name for line in report.lines.all()]
    for count in (1, 3):
        updated(cycle, report, {name: {"achieved_on": date(2024, 3, 1)} for name in names[:count]})
        assert report.documents.count() == count
        queries.append(queries_made(partial(client.get, report.get_absolute_url())))
    assert queries[0] == queries[1]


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
