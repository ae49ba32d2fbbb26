"""A page takes as many queries for three rows as for one, where the demo has too few to show that."""

from functools import partial

import pytest
from pytest_django.asserts import assertContains

from portal import clock
from portal.accounts.models import ISO
from portal.once import once_a_page, only_reading
from portal.workflow.services import assign
from settlement.availability.models import Finding
from settlement.bilaterals.workflow import BILATERALS
from settlement.billing.models import Adjustment, Carriage
from settlement.disputes.models import MeterError
from tests.bilaterals.helpers import EVENT, load_deal
from tests.billing.helpers import at, issue, upload
from tests.billing.test_disputes import CLAIM
from tests.queries import queries_made
from tests.world import JUNE

pytestmark = pytest.mark.slow

QUEUE = "/bilaterals/queue/"


def assert_flat(add, client, address, shown):
    def look():
        assertContains(client.get(address), shown)

    add(0)
    with_one = queries_made(look)
    add(1), add(2)
    assert queries_made(look) == with_one


def made_by(person):
    return {"company": person.organisation, "created_by": person, "created_at": clock.now(), "state_since": clock.now()}


@pytest.fixture
def loads(world):
    world.add_person("retailer", "LOAD", "maintainer")
    return lambda place: load_deal(world, mw=str(5 + place))


def test_load_deals_to_confirm(world, page, loads):
    assert_flat(loads, page(world.buyer), "/", "Confirm")


def test_load_deals_to_review(world, page, loads):
    assert_flat(lambda place: world.move(loads(place), "confirm", world.buyer), page(world.reviewer), QUEUE, "5.000")


def test_terminations_to_review(world, page, loads):
    def end_one(place):
        ends = world.agree(loads(place)).pk
        ending = world.enter(kind="termination", ends=ends, first_month=JUNE.plus(1), actor=world.retailer)
        world.move(ending, "confirm", world.buyer)

    assert_flat(end_one, page(world.reviewer), QUEUE, "5.000")


def test_deals_of_a_resource_with_a_finding(world, page):
    about = {"resource": "B", "resource_name": "B", "through_id": "2023-24", "years": []}
    Finding.objects.create(state="lifted", **about, **made_by(world.buyer))
    assert_flat(lambda place: world.confirmed_bilateral(mw=str(1 + place)), page(world.reviewer), QUEUE, "1.000")


def test_deals_that_a_colleague_has_taken(world, page):
    def hand_over(place):
        deal = world.confirmed_bilateral(mw=str(1 + place))
        assign(BILATERALS, deal, actor=world.reviewer, assignee=world.other, now=clock.now())

    world.add_person("other", ISO, "reviewer")
    assert_flat(hand_over, page(world.reviewer), "/", "Sign out")


def test_upheld_meter_errors(world, page):
    about = {"month": JUNE, "data": "direct", "resource": "A", "state": "upheld", **CLAIM, **made_by(world.seller)}
    assert_flat(lambda _: MeterError.objects.create(**about), page(world.seller), "/", "Upload the corrected data")


def test_a_lines_resettlements_and_a_statements_adjustments(world, page, api, time_machine):
    def resettle(place):
        upload(world.seller, "performance", f"2023-06-12 17:05,A,{80 + place}")
        world.issue(world.run(JUNE), now=clock.now(), acknowledge_warnings=True)

    world.load_tables(**EVENT)
    statement = issue(world, JUNE)["GEN"]
    time_machine.move_to(at(7, 20), tick=False)
    line = statement.lines.get(item="performance_payment")
    assert_flat(resettle, page(world.seller), line.get_absolute_url(), "Resettled since")
    carry, own = partial(Carriage.objects.create, statement=statement), Adjustment.objects.filter(participant="GEN")
    address = f"/api/v1/statements/{statement.pk}/"
    assert_flat(lambda place: carry(adjustment=own[place]), api(world.seller), address, "adjustments")


def test_a_fact_is_shared_only_within_one_read():
    answers = iter(range(9))
    fact = once_a_page(lambda _: next(answers))
    with only_reading():
        assert [fact("June"), fact("July"), fact("June")] == [0, 1, 0]
    assert [fact("June"), fact("June")] == [2, 3]
