"""What stands between a reconfiguration auction and its clearing or approval. In 2023-24, A owes 100 MW."""

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from auctions.reconfiguration.clearing import clearing_checks
from tests.cycle import fresh
from tests.world import JUNE

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("season", "rating", "waits"), [("summer", 80, 0), ("summer", 79, 1), ("winter", 79, 1)])
def test_clearing_waits_while_a_resource_that_fell_by_over_a_fifth_may_send_a_plan(desk, season, rating, waits):
    desk.cycle.load(fleet=["A,Alder Station,GEN,generator,ct"], ratings=[f"A,{season},2021-12-01,{rating}"])
    desk.open("third")
    auction = fresh(desk.auction)
    while_open, after = (str(list(clearing_checks(auction, now))) for now in (auction.notified_at, auction.closes_at))
    assert while_open.count("Alder Station (A) may send a plan") == waits
    assert "may send a plan" not in after


def test_the_sweep_tells_both_desks_that_a_clearing_is_outdated(desk, world, cycle, page):
    def both_pages_after_a_sweep():
        cycle.sweep()
        return page(world.reviewer).get(f"{desk.auction.get_absolute_url()}approve/"), page(world.manager).get("/")

    deal = world.confirmed_bilateral(mw="25")
    desk.open("monthly", JUNE)
    desk.place("A", ("demand", 30, 5))
    desk.place("B", ("supply", 30, 1))
    desk.clear()
    for answer in both_pages_after_a_sweep():
        assertNotContains(answer, "lear it again")
    world.move(deal, "approve", world.reviewer)
    for answer in both_pages_after_a_sweep():
        assertContains(answer, "lear it again")
    desk.clear()
    assertNotContains(page(world.manager).get("/"), "lear it again")
