from datetime import date, timedelta
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from pytest_django.asserts import assertContains

from portal.append_only import AppendOnlyError
from portal.dates import eastern_time
from qualification.assurance.models import Account, Movement
from tests.assurance.helpers import position, subjects
from tests.cycle import D, fresh, refused
from tests.queries import queries_made
from tests.world import all_at_once

CENT = D("0.01")
CAPS = {"net_worth_limit": D(10**9), "total_due": D(10**9)}
POLICY = "Financial Assurance Policy"


def offer(cycle, kind, amount=1000, **answers):
    return cycle.move(cycle.instrument(kind, amount, **answers), "submit")


def post(cycle, kind, amount=1000, **answers):
    return cycle.move(offer(cycle, kind, amount, **answers), "accept", "credit", **(CAPS if kind == "guaranty" else {}))


@pytest.fixture
def profile(cycle, world, api):
    Account.objects.create(pk="GEN")

    def change(**answers):
        assert api(world.credit).patch("/api/v1/assurance/GEN/", answers).status_code == 200

    change(pays_well_since="2022-11-10")
    return change


def test_through_the_api_cash_is_posted_and_returned(cycle, world, api):
    company, credit = api(world.seller), api(world.credit)
    for kind, answers in (("cash", {"amount": "1000", "wire_reference": "W-9"}), ("return", {"amount": "400"})):
        url = f"/api/v1/collateral/{company.post('/api/v1/collateral/', {'kind': kind}).data['id']}/"
        company.patch(url, answers)
        company.post(f"{url}moves/", {"move": "submit"})
        assert company.post(f"{url}moves/", {"move": "accept"}).status_code == 403
        assert api(world.reviewer).get(url).status_code == 404
        assert credit.post(f"{url}moves/", {"move": "accept"}).data["state"] == "accepted"
    assert [line["amount"] for line in company.get("/api/v1/collateral-ledger/").data["results"]] == [
        "1000.00",
        "-400.00",
    ]
    shown = company.get("/api/v1/assurance/GEN/position/").data
    assert (shown["posted"], shown["free"], shown["is_in_good_standing"]) == ("600.00", "600.00", True)
    wire = {"amount": "1000", "wire_reference": "W-9"}
    assertContains(credit.post("/api/v1/assurance/GEN/wires/", wire), "already posted", status_code=400)
    assert company.post("/api/v1/assurance/GEN/wires/", {**wire, "wire_reference": "Mine"}).status_code == 403
    with pytest.raises(AppendOnlyError):
        Movement.objects.update(amount=0)


@pytest.mark.parametrize(
    ("kind", "allowed", "not_allowed", "fault"),
    [
        ("cash", {"amount": CENT}, {"amount": 0}, "more than zero"),
        ("letter", {}, {"sp_rating": "BBB+"}, "A- or better"),
        ("letter", {"fitch_rating": "AAA"}, {"moodys_rating": "BBB+"}, "A- or better"),
        ("letter", {}, {"sp_rating": ""}, "A- or better"),
        ("letter", {}, {"is_us_bank": False}, "US bank"),
        ("letter", {"expires_on": date(2023, 5, 10)}, {"expires_on": date(2023, 5, 9)}, "expired"),
        ("guaranty", {"sp_rating": "BBB-"}, {"sp_rating": "BB+"}, "BBB- or better"),
        ("guaranty", {"amount": 75_000_000}, {"amount": 75_000_000 + CENT}, "$75,000,000.00"),
        (
            "guaranty",
            {"amount": 10**7, "is_foreign": True},
            {"amount": 10**7 + CENT, "is_foreign": True},
            "$10,000,000.00",
        ),
    ],
)
def test_an_instrument_on_each_side_of_a_limit(cycle, profile, kind, allowed, not_allowed, fault):
    with refused(fault, POLICY):
        offer(cycle, kind, **not_allowed)
    assert post(cycle, kind, **allowed).state == "accepted"


@pytest.mark.parametrize(
    "change", [{"pays_well_since": "2022-11-11"}, {"pays_well_since": None}, {"is_demand_response_only": True}]
)
def test_who_cannot_post_a_guaranty(cycle, profile, change):
    profile(**change)
    with refused(POLICY):
        offer(cycle, "guaranty")


@pytest.mark.parametrize(("cap", "enough"), [("net_worth_limit", 1500), ("total_due", 7500)])
def test_the_caps_hold_over_all_of_a_companys_guaranties(cycle, profile, cap, enough):
    post(cycle, "guaranty", 500)
    second = offer(cycle, "guaranty", 1000)
    with refused("$1,500.00", "$1,499.99"):
        cycle.move(second, "accept", "credit", **{**CAPS, cap: enough - CENT})
    cycle.move(second, "accept", "credit", **{**CAPS, cap: D(enough)})
    assert position().posted() == 1500


def test_a_letter_is_warned_of_and_stops_counting_on_time(cycle, world):
    letter, end = post(cycle, "letter", expires_on=date(2023, 9, 30)), eastern_time(date(2023, 10, 1))
    for days in (61, 60, 45, 30, 29):
        cycle.at(end - timedelta(days=days))
        cycle.sweep()
    assert subjects(world.seller, "expires") == ["Letter of credit of $1,000.00 expires after 30 Sep 2023"] * 2
    for seconds, posted in ((-1, 1000), (0, 0)):
        cycle.at(end, seconds)
        assert position().posted() == posted
    cycle.at(end, 3600)
    cycle.sweep()
    assert (fresh(letter).state, [move.amount for move in letter.movements.all()], position().posted()) == (
        "expired",
        [1000, -1000],
        0,
    )


def test_a_revocation_is_a_reversing_entry(cycle):
    letter = post(cycle, "letter")
    post(cycle, "return", 300, source=letter)
    cycle.move(letter, "revoke", "credit", reason="Downgraded")
    assert [move.amount for move in letter.movements.all()] == [1000, -300, -700]


def test_interest_is_on_each_days_closing_balance_and_paid_once(cycle, world, api):
    post(cycle, "cash", 365_000)
    post(cycle, "letter", 10**6)
    cycle.at(date(2023, 5, 22))
    post(cycle, "return", 182_500)
    credit, may = api(world.credit), {"month": "2023-05", "percent": "4"}
    assertContains(credit.post("/api/v1/assurance/interest/", may), "has not ended", status_code=400)
    cycle.at(date(2023, 6, 1))
    assert [credit.post("/api/v1/assurance/interest/", may).status_code for _ in range(2)] == [201, 409]
    # Twelve days at $40, and ten at $20.
    assert Movement.objects.get(kind="interest").amount == 680


def test_a_return_leaves_enough_for_what_falls_due_in_ten_business_days(cycle):
    cycle.qualified()  # $100,000 is due on 16 October
    cycle.wire(150_000)
    cycle.at(date(2023, 9, 28))
    cycle.move(offer(cycle, "return", 150_000), "withdraw")
    cycle.at(date(2023, 9, 29))
    with refused("$50,000.00", POLICY):
        offer(cycle, "return", 50_000 + CENT)
    assert post(cycle, "return", 50_000).state == "accepted"


def test_a_return_is_checked_again_when_it_is_accepted(cycle):
    cycle.wire(100_000)
    request = offer(cycle, "return", 1)
    cycle.qualified()
    cycle.at(date(2023, 10, 2))
    with refused("what is free"):
        cycle.move(request, "accept", "credit")


def test_a_return_comes_only_from_what_the_company_holds(cycle):
    letter = post(cycle, "letter")
    with refused("what is left of that collateral"):
        offer(cycle, "return", 1)
    with refused("what is left of that collateral"):
        offer(cycle, "return", 1000 + CENT, source=letter)
    with pytest.raises(PermissionDenied):
        cycle.instrument("cash", who="viewer")


def test_two_returns_at_once_cannot_take_the_same_collateral(committed_world, cycle):
    cycle.wire(1000)
    drafts = [cycle.instrument("return", 600) for _ in range(2)]
    results = all_at_once(*(lambda draft=draft: cycle.move(draft, "submit") for draft in drafts))
    assert sorted(isinstance(result, ValidationError) for result in results) == [False, True]


@pytest.mark.parametrize("is_locked", [True, False])
def test_two_acceptances_at_once_cannot_either_and_the_lock_is_why(committed_world, cycle, monkeypatch, is_locked):
    if not is_locked and connection.vendor != "postgresql":
        pytest.skip("SQLite lets in one writer at a time, so there is no lock to turn off.")
    cycle.wire(1000)
    spare = cycle.wire(200)
    requests = [offer(cycle, "return", 600) for _ in range(2)]
    cycle.move(spare, "revoke", "credit", reason="Never arrived")
    if not is_locked:
        both_checked = Barrier(2)
        enter = Movement.objects.create
        monkeypatch.setattr(type(Account.objects), "lock", lambda self, company: self.get(pk=company))
        monkeypatch.setattr(Movement.objects, "create", lambda **entry: (both_checked.wait(10), enter(**entry)))
    all_at_once(*(lambda request=request: cycle.move(request, "accept", "credit") for request in requests))
    assert position().posted() == (400 if is_locked else -200)


def test_staff_are_told_to_draw_a_letter_that_will_leave_a_gap(cycle, world, page):
    cycle.qualified()
    letter = post(cycle, "letter", 100_000, expires_on=date(2023, 10, 31))
    cycle.at(date(2023, 10, 20))
    assertContains(page(world.credit).get("/"), "Draw it, unless Alpha Power replaces it")
    cycle.move(letter, "draw", "credit", reason="Not replaced")
    cycle.at(date(2023, 11, 2))
    assert position().in_force() == {None: 100_000}


def test_letters_to_draw_cost_no_query_each_and_cash_takes_them_off_the_list(cycle, world, page):
    def to_draw():
        return client.get("/").text.count("Draw it")

    cycle.qualified()
    for day in (date(2023, 10, 31), date(2023, 11, 25), date(2023, 11, 25)):
        post(cycle, "letter", 10_000, expires_on=day)
    cycle.wire(70_000)  # of the $100,000 that is due
    seen = []
    for day in (date(2023, 10, 20), date(2023, 10, 31)):
        cycle.at(day)
        client = page(world.credit)
        seen.append((to_draw(), queries_made(to_draw)))
    assert seen == [(1, seen[0][1]), (3, seen[0][1])]
    cycle.wire(30_000)
    assert to_draw() == 0


def test_a_letter_that_cash_has_replaced_is_returned_in_its_last_days(cycle):
    cycle.qualified()
    letter = post(cycle, "letter", 100_000, expires_on=date(2023, 10, 31))
    cycle.wire(100_000)
    cycle.at(date(2023, 10, 25))
    assert post(cycle, "return", 100_000, source=letter).state == "accepted"
