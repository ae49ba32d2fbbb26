from datetime import timedelta
from decimal import Decimal

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from portal.errors import Conflict
from portal.workflow.sweeps import run_sweeps
from settlement.bilaterals.models import Bilateral
from tests.bilaterals.helpers import JULY, refused, window
from tests.world import CLOSE, MARKET, MAY, SECOND, reloaded

OPENS = MAY + timedelta(days=2)


def state(deal):
    return Bilateral.objects.get(pk=deal.pk).state


def test_an_edit_cancels_the_confirmation(world, api):
    deal = world.confirmed_bilateral()
    edited = api(world.seller).patch(f"/api/v1/bilaterals/{deal.pk}/", {"mw": "12", "attested": True}).data
    assert (edited["state"], edited["confirmed_at"], edited["mw"], edited["price"]) == (
        "submitted",
        None,
        "12.000",
        "3.000",
    )
    with pytest.raises(Conflict):
        world.move(deal, "approve", world.reviewer)
    assert [revision.number for revision in deal.revisions.all()] == [1, 2]


def test_the_counterparty_that_edits_becomes_the_submitter_and_is_checked_on_its_own_side(world):
    deal = world.bilateral("40")
    with refused("31.000 MW is more than the 30.000 MW unobligated"):
        world.edit(deal, world.buyer, mw=Decimal(31))
    assert Bilateral.objects.get().mw == 40
    deal = world.edit(deal, world.buyer, mw=Decimal(30))
    assert (deal.submitter.pk, deal.counterparty.pk) == ("GEN2", "GEN")
    world.agree(deal)
    assert world.obligations() == {"A": 70, "B": 80}


def test_saving_the_same_terms_leaves_the_confirmation(world):
    assert world.edit(world.confirmed_bilateral(), world.seller, mw=Decimal("10.0")).state == "confirmed"


def test_nobody_confirms_terms_that_they_have_not_read(world):
    read = world.bilateral()
    world.edit(read, world.seller, price=Decimal(0))
    with pytest.raises(Conflict, match="changed after you opened it"):
        world.move(read, "confirm", world.buyer, version=read.version)
    with refused("give the version that you have read"):
        world.move(read, "confirm", world.buyer)


def test_an_edit_needs_the_attestation_and_a_party(world, api):
    url = f"/api/v1/bilaterals/{world.bilateral().pk}/"
    assert api(world.seller).patch(url, {"mw": "2", "attested": False}).status_code == 400
    assert [api(p).patch(url, {"mw": "2", "attested": True}).status_code for p in (world.viewer, world.reviewer)] == [
        403
    ] * 2
    assert Bilateral.objects.get().mw == 10


@pytest.mark.parametrize(
    ("move", "person", "ends"), [("withdraw", "seller", "withdrawn"), ("decline", "buyer", "declined")]
)
def test_either_side_may_back_out_of_a_confirmed_deal_until_the_window_closes(world, move, person, ends):
    deal, actor = world.confirmed_bilateral(), getattr(world, person)
    with refused("closed at"):
        world.move(deal, move, actor, now=CLOSE + SECOND, reason="No")
    with pytest.raises(Conflict, match="no longer be edited"):
        world.edit(deal, actor, now=CLOSE + SECOND, mw=Decimal(1))
    assert world.move(deal, move, actor, now=CLOSE, reason="No").state == ends


@pytest.fixture
def early(world):
    """July's window opens in two days."""
    window("monthly_bilateral", JULY, opens_at=OPENS)
    return world


def test_an_early_entry_is_held_and_checked_when_the_window_opens(early):
    deal = early.bilateral("110", month=JULY)
    run_sweeps(OPENS - SECOND)
    assert state(deal) == "held"
    early.load_tables(obligations=[*MARKET["obligations"], "A,2023-07,2023-07,annual_auction,10,1"])
    run_sweeps(OPENS)
    assert state(deal) == "submitted"


def test_a_held_deal_may_be_confirmed_and_waits_for_the_window_all_the_same(early):
    deal = early.confirmed_bilateral(month=JULY)
    with pytest.raises(Conflict):
        early.move(deal, "approve", early.reviewer)
    run_sweeps(OPENS)
    assert (state(deal), Bilateral.objects.get().confirmed_at) == ("confirmed", MAY)


def test_only_the_side_that_fails_at_the_opening_is_told_why(early, page):
    deal = early.confirmed_bilateral(mw="35", month=JULY)
    for _ in range(2):
        run_sweeps(OPENS)
    assert state(deal) == "rejected"
    told = [person.notices.filter(body__contains="30.000").count() for person in (early.buyer, early.seller)]
    assert told == [1, 0]
    sellers_page = page(reloaded(early.seller)).get(deal.get_absolute_url())
    assertContains(sellers_page, "Failed a check when the window opened")
    assertNotContains(sellers_page, "30.000")
    assertContains(page(early.buyer).get(deal.get_absolute_url()), "more than the 30.000 MW unobligated")


def test_after_a_long_stop_one_sweep_releases_and_then_lapses(early):
    unconfirmed, confirmed = early.bilateral(month=JULY), early.confirmed_bilateral(month=JULY)
    run_sweeps(CLOSE + SECOND)
    assert (state(unconfirmed), state(confirmed)) == ("lapsed", "confirmed")


def test_once_the_window_is_open_a_confirmation_is_checked_whether_or_not_the_sweep_has_run(early):
    with refused("30.000 MW unobligated"):
        early.move(early.bilateral("35", month=JULY), "confirm", early.buyer, now=OPENS)


def test_a_side_cannot_confirm_its_own_edit_by_sending_both_at_once(world):
    read_before_the_edit = world.bilateral()
    edited = world.edit(read_before_the_edit, world.buyer, price=Decimal(900))
    with pytest.raises(Conflict):
        world.move(read_before_the_edit, "confirm", world.buyer, version=edited.version)


def test_the_api_makes_an_edit_only_with_new_terms(world, api):
    deal = world.confirmed_bilateral()
    response = api(world.buyer).post(f"/api/v1/bilaterals/{deal.pk}/moves/", {"move": "counter", "attested": True})
    assert (response.status_code, state(deal)) == (400, "confirmed")


def test_a_former_lead_no_longer_sees_the_resources_position(world, page):
    deal, client = world.confirmed_bilateral(), page(world.seller)
    world.load_tables(resources=[row.replace(",GEN,", ",OUT,") for row in MARKET["resources"]])
    assertNotContains(client.get(deal.get_absolute_url()), "100.000")
    assert client.get(f"/bilaterals/{deal.pk}/moves/edit/").status_code == 403
    with refused("Alpha Power no longer leads Alder Station"):
        world.move(deal, "approve", world.reviewer)
