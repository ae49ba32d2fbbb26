"""Alder holds 100 MW. Birch holds 50 MW of its 80 MW in summer and 95 MW in winter."""

from functools import partial
from uuid import uuid4

import pytest
from django.core.exceptions import PermissionDenied
from pytest_django.asserts import assertContains, assertNotContains

from portal.dates import Month
from portal.errors import Conflict, Refusal
from portal.market.models import Window
from portal.workflow import tasks
from settlement.bilaterals.models import Bilateral
from tests.world import CLOSE, JUNE, MARKET, MAY, SECOND, all_at_once

TERMS = {"month": "2023-06", "transferring_resource": "A", "acquiring_resource": "B", "mw": "12.5", "attested": True}


def test_through_the_api_approval_moves_the_obligation_for_one_month(world, api):
    created = api(world.seller).post("/api/v1/bilaterals/", TERMS)
    assert (created.status_code, created.data["state"], created.data["price"]) == (201, "submitted", "0.000")
    moves = f"/api/v1/bilaterals/{created.data['id']}/moves/"

    assert "attested" in api(world.buyer).post(moves, {"move": "confirm"}).data["errors"]
    assert api(world.buyer).post(moves, {"move": "confirm", "attested": True}).data["state"] == "confirmed"
    assert world.obligations() == {"A": 100, "B": 50}

    assert api(world.reviewer).post(moves, {"move": "approve"}).data["state"] == "approved"
    assert world.obligations() == {"A": 87.5, "B": 62.5}
    assert world.obligations(JUNE.plus(1)) == {"A": 100, "B": 50}
    assert api(world.reviewer).post(moves, {"move": "approve"}).status_code == 409
    ledger = api(world.buyer).get("/api/v1/obligations/?source=bilateral").data["results"]
    assert [(entry["resource"], entry["mw"]) for entry in ledger] == [("B", "12.500")]


def test_the_side_that_takes_on_may_submit_and_a_double_click_makes_one(world, page):
    form = {"direction": "take_on", "own": "B", "other": "A", "mw": "5", "attested": "on", "request_key": uuid4()}
    for _ in range(2):
        page(world.buyer).post("/bilaterals/new/monthly/2023-06/", form)
    deal = world.move(Bilateral.objects.get(), "confirm", world.seller)
    world.move(deal, "approve", world.reviewer)
    assert world.obligations() == {"A": 95, "B": 55}


def test_a_rejection_needs_a_reason_and_moves_nothing(world):
    deal = world.confirmed_bilateral()
    with pytest.raises(Refusal, match="Give a reason"):
        world.move(deal, "reject", world.reviewer, reason=" ")
    world.move(deal, "reject", world.reviewer, reason="Needed for reliability")
    assert world.obligations() == {"A": 100, "B": 50}
    assert all("Needed for reliability" in person.notices.first().body for person in (world.seller, world.buyer))


@pytest.mark.parametrize(
    ("move", "person"), [("confirm", "seller"), ("confirm", "reviewer"), ("withdraw", "buyer"), ("lapse", "reviewer")]
)
def test_a_move_belongs_to_one_party(world, move, person):
    with pytest.raises(PermissionDenied):
        world.move(world.bilateral(), move, getattr(world, person))


def test_nothing_is_approved_before_it_is_confirmed(world):
    with pytest.raises(Conflict, match="Awaiting confirmation"):
        world.move(world.bilateral(), "approve", world.reviewer)


def test_a_resource_sheds_at_most_its_obligation(world):
    with pytest.raises(Refusal, match=r"100.001 MW is more than the 100.000 MW obligation .* \(III.13.5.1\(b\)\)"):
        world.bilateral("100.001")
    assert not Bilateral.objects.exists()
    assert world.bilateral("100").state == "submitted"


@pytest.mark.parametrize(
    ("month", "tables", "free"),
    [
        ("2023-09", {}, "30"),
        ("2023-10", {}, "45"),
        ("2023-10", {"resources": [row.replace("generator", "active_demand") for row in MARKET["resources"]]}, "30"),
        ("2023-09", {"exports": ["B,ROP,2023-09,2023-09,8"]}, "22"),
    ],
)
def test_a_resource_takes_on_at_most_its_unobligated_capacity_for_the_season(world, month, tables, free):
    world.load_tables(**tables)
    Window.objects.create(kind="monthly_bilateral", period_id="2023-24", month=month, opens_at=MAY, closes_at=CLOSE)
    with pytest.raises(Refusal, match=f"{free}.001 MW is more than the {free}.000 MW unobligated"):
        world.confirmed_bilateral(mw=f"{free}.001", month=Month(month))
    assert world.confirmed_bilateral(mw=free, month=Month(month)).state == "confirmed"


def test_neither_side_learns_the_others_position(world, page, api):
    deal = world.bilateral("99")
    buyers_page = page(world.buyer).get(deal.get_absolute_url())
    assertContains(buyers_page, "30.000 MW unobligated")
    assertNotContains(buyers_page, "100.000")
    for response in (
        page(world.seller).get(deal.get_absolute_url()),
        page(world.seller).get("/bilaterals/new/monthly/2023-06/"),
        api(world.seller).get(f"/api/v1/bilaterals/{deal.pk}/moves/"),
        api(world.seller).get("/api/v1/bilaterals/counterparties/?month=2023-06"),
    ):
        assertNotContains(response, "30.000")
        assertNotContains(response, "50.000")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"mw": "0"}, "greater than or equal to 0.001"),
        ({"mw": "1.0001"}, "no more than 3 decimal places"),
        ({"price": "-1"}, "greater than or equal to 0"),
        ({"prcie": "2"}, "no such field"),
        ({"month": "June"}, "is not a month"),
        ({"month": "2023-07"}, "has not scheduled a bilateral window for July 2023"),
        ({"acquiring_resource": "A"}, "two different resources"),
        ({"acquiring_resource": "Z"}, "no resource 'Z'"),
        ({"attested": False}, "III.1.4.3"),
    ],
)
def test_bad_terms_are_refused(world, api, change, expected):
    assertContains(api(world.seller).post("/api/v1/bilaterals/", {**TERMS, **change}), expected, status_code=400)
    assert not Bilateral.objects.exists()


def test_a_company_cannot_trade_other_companies_resources(world):
    world.load_tables(resources=[*MARKET["resources"], "2023-24,C,Cedar,OUT,ROP,generator,1,1"])
    with pytest.raises(Refusal, match="must be the lead participant"):
        world.bilateral(actor=world.outsider)


def test_a_second_late_is_too_late_whether_or_not_the_sweep_has_run(world):
    with pytest.raises(Refusal, match="closed at"):
        world.bilateral(now=CLOSE + SECOND)
    deal = world.bilateral(now=CLOSE)
    with pytest.raises(Refusal, match="closed at"):
        world.move(deal, "confirm", world.buyer, now=CLOSE + SECOND)
    assert world.move(deal, "confirm", world.buyer, now=CLOSE).state == "confirmed"


def test_an_unconfirmed_deal_lapses_once(world, time_machine):
    waiting, confirmed = world.bilateral(), world.confirmed_bilateral()
    for moment, state in ((CLOSE, "submitted"), (CLOSE + SECOND, "lapsed"), (CLOSE + 2 * SECOND, "lapsed")):
        time_machine.move_to(moment, tick=False)
        tasks.sweep()
        assert dict(Bilateral.objects.values_list("pk", "state")) == {waiting.pk: state, confirmed.pk: "confirmed"}
    assert world.seller.notices.filter(subject__contains="Lapsed").count() == 1


def test_approval_must_come_before_the_month_begins(world):
    deal = world.confirmed_bilateral()
    with pytest.raises(Refusal, match="June 2023 has begun"):
        world.move(deal, "approve", world.reviewer, now=JUNE.start)
    assert world.move(deal, "approve", world.reviewer, now=JUNE.start - SECOND).state == "approved"


def test_going_back_and_changing_the_terms_is_not_taken_for_a_double_click(world, page):
    form = {"direction": "shed", "own": "A", "other": "B", "mw": "1", "attested": "on", "request_key": uuid4()}
    client, url = page(world.seller), "/bilaterals/new/monthly/2023-06/"
    client.post(url, form)
    warned = client.post(url, {**form, "mw": "7"})
    assertContains(warned, "with other answers")
    client.post(url, warned.context["form"].data)
    assert sorted(Bilateral.objects.values_list("mw", flat=True)) == [1, 7]


def test_a_repeated_request_makes_one_deal_whether_at_once_or_after_the_window(committed_world):
    enter = partial(committed_world.bilateral, request_key=uuid4())
    deals = [*all_at_once(enter, enter, enter), enter(now=CLOSE + SECOND)]
    assert deals == [Bilateral.objects.get()] * 4
    assert (deals[0].revisions.count(), committed_world.buyer.notices.count()) == (1, 1)


def test_among_too_many_resources_to_list_the_other_is_suggested_and_typed(world, page, monkeypatch):
    monkeypatch.setattr("settlement.bilaterals.forms.counterparty.MOST_LISTED", 1)
    client, url = page(world.buyer), "/bilaterals/new/monthly/2023-06/"
    assertNotContains(client.get(url), "Alder Station")
    suggested = client.get(url, {"other": "alpha sta"}, headers={"HX-Request": "true"})
    assertContains(suggested, '<option value="A">Alder Station (A), ROP, of Alpha Power (GEN)</option>', html=True)
    assertNotContains(suggested, "Birch")
    form = {"direction": "take_on", "own": "B", "mw": "5", "attested": "on"}
    assertContains(client.post(url, {**form, "other": "Z"}), "No resource that you can trade with here has the ID")
    client.post(url, {**form, "other": "A"})
    assert Bilateral.objects.get().transferring.code == "A"
