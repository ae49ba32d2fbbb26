from datetime import timedelta
from decimal import Decimal
from functools import partial
from threading import Barrier

import pytest
from django.db import connection
from pytest_django.asserts import assertContains

from portal.errors import Refusal
from portal.market.models import Period
from settlement.bilaterals.kinds import RULES
from settlement.bilaterals.models import Bilateral
from settlement.bilaterals.review import review_queue
from settlement.inputs.models import LoadTransfer
from tests.bilaterals.helpers import load_deal
from tests.world import JUNE, MARKET, MAY, all_at_once

pytestmark = pytest.mark.slow

ALDER, BIRCH = MARKET["resources"]
CEDAR = "2023-24,C,Cedar Station,GEN,ROP,generator,60,60"


@pytest.fixture
def deals(world):
    """Three for Birch's 30 MW, confirmed a minute apart: 10 from Alder, 15 from Cedar and 12 from Alder."""
    world.load_tables(
        resources=[ALDER, BIRCH, CEDAR], obligations=[*MARKET["obligations"], "C,2023-06,2024-05,fca,60,2"]
    )
    third, second, first = (
        world.bilateral(mw, transferring_resource=code) for code, mw in [("A", "12"), ("C", "15"), ("A", "10")]
    )
    in_order = enumerate((first, second, third))
    return [world.move(deal, "confirm", world.buyer, MAY + timedelta(minutes=place)) for place, deal in in_order]


def queued(world, **options):
    return [([part.deal for part in item.parts], item.passed) for item in review_queue(world.reviewer, MAY, **options)]


def approve(client, deals, **options):
    chosen = [{"id": deal.pk, "version": deal.version} for deal in deals]
    outcomes = client.post("/api/v1/bilaterals/approve/", {"bilaterals": chosen, **options}).data
    return {outcome["id"]: outcome["refusal"] for outcome in outcomes}


def test_the_queue_is_in_order_of_confirmation_and_counts_those_above(world, deals):
    first, second, third = deals
    assert queued(world, grouped=False) == [([first], True), ([second], True), ([third], False)]


def test_a_group_takes_the_place_of_its_latest_confirmation(world, deals, api):
    first, second, third = deals
    assert queued(world) == [([second], True), ([first, third], False)]
    last = api(world.auditor).get("/api/v1/bilaterals/queue/").data["results"][1]["parts"][1]["checks"][-1]
    assert last["text"] == "12.000 MW is more than the 5.000 MW unobligated on Birch Station in June 2023"


def test_a_later_page_still_counts_the_deals_on_earlier_ones(world, deals, api, page, monkeypatch):
    last = api(world.auditor).get("/api/v1/bilaterals/queue/?grouped=false&page_size=1&page=3").data["results"]
    assert [(item["parts"][0]["bilateral"]["id"], item["passed"]) for item in last] == [(deals[2].pk, False)]
    monkeypatch.setattr("settlement.bilaterals.views.queue.SHORT_PAGE", 1)
    client, url = page(world.reviewer), "/bilaterals/queue/?grouped=false"
    assertContains(client.get(url), "of those on this page that pass")
    assert len(client.get(f"{url}&long=yes").context["queue"]) == 3


@pytest.mark.parametrize(("grouped", "birch"), [(True, 65), (False, 75)])
def test_bulk_approval_goes_in_order_and_takes_a_group_whole_or_not_at_all(world, deals, api, grouped, birch):
    first, _, third = deals
    refusals = approve(api(world.reviewer), deals[::-1], grouped=grouped)
    assert world.obligations()["B"] == birch
    assert refusals[first.pk] == (f"It is grouped with {third}." if grouped else "")
    assert "more than the 5.000 MW" in refusals[third.pk]
    assert Bilateral.objects.get(pk=third.pk).state == "confirmed"


def test_the_page_approves_what_is_ticked_unless_it_has_changed_since(world, deals, page):
    client, url = page(world.reviewer), "/bilaterals/queue/?grouped=false"
    ticked = [value for *_, value, is_ticked in client.get(f"{url}&all=yes").context["queue"] if is_ticked]
    edited = world.edit(deals[0], world.seller, mw=Decimal(1))
    world.move(edited, "confirm", world.buyer, version=edited.version)
    response = client.post(url, {"versions": ticked}, follow=True)
    assertContains(response, "Approved 1 bilateral.")
    assertContains(response, f"{edited} changed after you opened it")
    assert world.obligations() == {"A": 100, "B": 65, "C": 45}


def test_only_a_reviewer_approves_in_bulk(world, deals, page):
    assert (
        page(world.auditor).post("/bilaterals/queue/", {"versions": f"{deals[0].pk}:{deals[0].version}"}).status_code
        == 403
    )


def test_the_net_effect_on_each_zone_is_set_against_its_requirement_or_limit(world, api, page):
    zones = [*MARKET["zones"], "2023-24,CITY,import,2,100,95", "2023-24,NORTH,export,2,100,70"]
    world.load_tables(zones=zones, resources=[ALDER.replace("ROP", "CITY"), BIRCH.replace("ROP", "NORTH")])
    world.confirmed_bilateral(mw="10")
    back = world.bilateral("2", transferring_resource="B", acquiring_resource="A")
    world.move(back, "confirm", world.buyer)
    effects = api(world.reviewer).get("/api/v1/bilaterals/zones/").data["results"]
    assert [(row["zone"], row["net_mw"], row["after_mw"], row["margin_mw"]) for row in effects] == [
        ("CITY", "-8.000", "92.000", "-3.000"),
        ("NORTH", "8.000", "58.000", "12.000"),
    ]
    queue = page(world.reviewer).get("/bilaterals/queue/")
    assertContains(queue, "3.000 MW SHORT of its sourcing requirement of 95.000 MW")
    assertContains(queue, "12.000 MW below its limit of 70.000 MW")


def switch_off_the_lock(monkeypatch, kind):
    """Each approval then also waits between its checks and its write, so that the race does not rest on timing."""
    if connection.vendor != "postgresql":
        pytest.skip("SQLite lets in one writer at a time, so there is no lock to turn off.")
    all_checked, book = Barrier(20), RULES[kind].book
    monkeypatch.setattr(type(Period.objects), "lock", lambda self, period: None)
    monkeypatch.setattr(RULES[kind], "book", lambda deal, now: (all_checked.wait(60), book(deal, now)))


def approve_at_once(world, deals):
    results = all_at_once(*(partial(world.move, deal, "approve", world.reviewer) for deal in deals))
    return sum(not isinstance(result, Refusal) for result in results)


@pytest.mark.parametrize("is_locked", [True, False], ids=["locked", "control"])
@pytest.mark.parametrize(("birch_mw", "fits"), [(80, 3), (500, 10)], ids=["headroom", "obligation"])
def test_twenty_approvals_at_once_never_oversell(committed_world, monkeypatch, is_locked, birch_mw, fits):
    world = committed_world
    world.load_tables(resources=[ALDER, f"2023-24,B,Birch Station,GEN2,ROP,generator,{birch_mw},{birch_mw}"])
    deals = [world.confirmed_bilateral(mw="10") for _ in range(20)]
    if not is_locked:
        switch_off_the_lock(monkeypatch, "monthly")
    approved = fits if is_locked else 20
    assert approve_at_once(world, deals) == approved
    assert world.obligations() == {"A": 100 - 10 * approved, "B": 50 + 10 * approved}


def test_nor_shed_more_load_than_there_is(committed_world):
    world = committed_world
    deals = [world.move(load_deal(world, "40", last=JUNE), "confirm", world.buyer) for _ in range(20)]
    assert (approve_at_once(world, deals), LoadTransfer.objects.count()) == (3, 3)


def test_a_deal_that_passes_alone_shows_the_reviewer_that_it_fails_in_its_turn(world, deals, page):
    assertContains(
        page(world.reviewer).get(deals[2].get_absolute_url()), "In its turn, after those confirmed before it"
    )
