"""What the auction manager sees of an open round: the offers that are missing, and the de-list bids to review."""

import re

import pytest
from django.core.management.sql import emit_post_migrate_signal
from pytest_django.asserts import assertContains, assertNotContains

from auctions.forward import status
from auctions.forward.models import ReachedBid
from auctions.forward.views import managing
from portal import clock
from tests.queries import queries_made

pytestmark = pytest.mark.slow


@pytest.fixture
def second_round(floor):
    """From $6 to $3, with four units of 100 MW."""
    floor.fleet(**dict.fromkeys("ABCE", ("GEN", 100, 110)))
    floor.start(100)
    floor.play(6)
    floor.open(3)
    return f"{floor.auction.get_absolute_url()}rounds/2/close/"


def bids_in(answer):
    return re.findall(r"Dynamic de-list bid of ([\d.]+) MW at \$([\d.]+)", answer.text)


def test_bids_come_from_the_highest_price_down_and_a_later_offer_replaces_one(floor, second_round, world, page):
    floor.offer("A", (3.5, 0))
    floor.offer("B", (5, 60))
    floor.offer("C", (4, 90))
    floor.offer("E", (4.5, 0))
    floor.offer("C", (5.25, 70))
    floor.offer("E")
    expected = [("30.000", "5.250"), ("40.000", "5.000"), ("100.000", "3.500")]
    assert bids_in(page(world.manager).get(second_round)) == expected


def test_bids_at_one_price_come_by_name_whenever_they_were_sent(floor, second_round, world, page):
    for code in "CAB":
        floor.offer(code, (4, 0))
    assert re.findall(r"Unit (\w) \(", page(world.manager).get(second_round).text) == list("ABC")


def test_a_bid_can_be_rejected_once_time_is_up_and_only_once(floor, second_round, world, page):
    floor.offer("A", (4, 0))
    floor.offer("B", (4, 0))
    assertNotContains(page(world.manager).get(second_round), "Reject: ")
    floor.end()
    floor.reject("A", "round 2")
    answer = page(world.manager).get(second_round)
    assert re.findall(r"Reject: ([\w ]+)", answer.text) == ["Unit B"]
    assertContains(answer, ">Rejected<", count=1)


def test_many_bids_are_paged(floor, second_round, world, page, monkeypatch):
    monkeypatch.setattr(managing, "REVIEW_ROWS", 2)
    for code, price in zip("ABC", (4, 5, 3), strict=True):
        floor.offer(code, (price, 0))
    first, second = (page(world.manager).get(second_round, {"page": number}) for number in (1, 2))
    assert [[price for _, price in bids_in(answer)] for answer in (first, second)] == [["5.000", "4.000"], ["3.000"]]
    assertContains(first, "1–2 of 3")
    assertNotContains(first, "Export")


def test_more_bids_cost_no_more_queries(floor, second_round, cycle, world, page):
    def queries_once_time_is_up():
        floor.end()
        client = page(world.manager)
        return queries_made(lambda: assertContains(client.get(second_round), "Reject: Unit A"))

    opened_at = clock.now()
    floor.offer("A", (4, 0))
    with_one = queries_once_time_is_up()
    cycle.at(opened_at)
    floor.offer("B", (4, 0))
    floor.offer("C", (4, 0))
    assert queries_once_time_is_up() == with_one


def test_listing_more_resources_in_a_round_costs_no_more_queries(floor, second_round, world, api):
    def queries_for(size):
        return queries_made(lambda: assertContains(client.get(f"/api/v1/auction-resources/?page_size={size}"), "turn"))

    client = api(world.manager)
    assert queries_for(4) == queries_for(1)


def test_a_round_that_an_earlier_release_opened_gets_its_agenda(floor, second_round, world, page):
    floor.offer("A", (4, 0))
    ReachedBid.objects.all().delete()
    emit_post_migrate_signal(verbosity=0, interactive=False, db="default")
    assert bids_in(page(world.manager).get(second_round)) == [("100.000", "4.000")]


def test_the_first_missing_offers_are_named_and_the_rest_counted(floor, cycle, world, page, monkeypatch):
    monkeypatch.setattr(status, "MOST_NAMED", 1)
    projects = [cycle.qualified(name=f"Battery {place}", queue_position=place) for place in (1, 2, 3, 4)]
    floor.start(150)
    floor.open(13)
    floor.offer(projects[0])
    client, url = page(world.manager), floor.auction.get_absolute_url()
    overview = client.get(url)
    assert re.findall(r"Battery \d", overview.text) == ["Battery 2"]
    assertContains(overview, "And 2 more")
    assertContains(client.get(f"{url}rounds/1/close/"), f"Battery 2 ({projects[1].code}), and 2 more.")
    assert re.findall(r"Battery (\d)", client.get(f"{url}resources/").text) == list("2341")
