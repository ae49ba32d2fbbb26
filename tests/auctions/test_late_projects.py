"""Three projects of one company clear 50 MW each for 2027-28, and slip one after another."""

from datetime import date

import pytest
from pytest_django.asserts import assertContains

from portal import clock
from portal.market.models import Resource
from qualification.monitoring.cover import months_to_cover
from tests.cycle import fresh
from tests.queries import queries_made

pytestmark = pytest.mark.slow

PAGES = ("/", "/bilaterals/new/", "/api/v1/todos/", "/api/v1/reconfiguration-resources/")


@pytest.fixture
def projects(cycle, floor):
    projects = [cycle.qualified(name=f"Battery {place}", queue_position=place) for place in (1, 2, 3)]
    floor.start(150)
    floor.play(13, *projects)
    floor.approve()
    return [fresh(project) for project in projects]


def slip(project, day):
    project.commitment.milestones.filter(name="Commercial operation").update(planned_on=day)


def trade(project, first, last, mw):
    obligations = Resource.objects.get(code=project.code).obligations
    obligations.create(first_month=first, last_month=last, source="monthly_auction", mw=mw, recorded_at=clock.now())


def test_each_covers_its_own_months_less_what_it_has_shed(projects):
    first, second, on_time = projects
    slip(first, date(2027, 9, 1))
    trade(first, "2027-06", "2027-07", -20)
    trade(first, "2027-07", "2027-07", -30)
    trade(first, "2027-08", "2027-08", 5)  # taking on more adds nothing to cover
    slip(second, date(2027, 6, 2))
    trade(on_time, "2027-06", "2027-06", -10)
    assert months_to_cover("GEN", date(2027, 1, 4)) == {
        (first.code, "2027-06"): 30,
        (first.code, "2027-08"): 50,
        (second.code, "2027-06"): 50,
    }


def test_more_of_them_cost_no_more_queries(projects, desk, world, page):
    def queries_for(address):
        return queries_made(lambda: assertContains(client.get(address), ""))

    slip(projects[0], date(2027, 8, 1))
    desk.open("third", period="2027-28")
    client, listed = page(world.seller), f"{desk.auction.get_absolute_url()}resources/"
    with_one = {address: queries_for(address) for address in (*PAGES, listed)}
    for project in projects[1:]:
        slip(project, date(2027, 8, 1))
    assert {address: queries_for(address) for address in with_one} == with_one
    assertContains(client.get("/"), "Cover 50.000 MW of its obligation from June 2027", count=3)
    rows = client.get("/api/v1/reconfiguration-resources/", {"auction": desk.auction.pk}).json()["results"]
    assert [row["shortfall"]["mw"] for row in rows] == ["50.000"] * 3
