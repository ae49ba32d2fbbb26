from datetime import date, timedelta

import pytest
from pytest_django.asserts import assertContains

from portal import clock
from portal.dates import eastern_time
from qualification.assurance.credit import good_standing
from qualification.assurance.models import Account
from qualification.assurance.position import _sources
from qualification.assurance.steps import Step
from tests.assurance.helpers import awarded, subjects
from tests.cycle import D, fresh, refused
from tests.world import MAY, all_at_once

CURE_BY = eastern_time(date(2023, 5, 11), 8, 30)
CREDIT_WORDS = ("in use", "short", "default")


@pytest.fixture
def owe():
    """Raises a requirement, as a record of any kind would."""
    steps = []
    _sources.append(lambda company, now: [step for owner, step in steps if owner == company])
    yield lambda amount, company="GEN", at=MAY: steps.append((company, Step(at, D(amount), "A test", "")))
    _sources.pop()


@pytest.mark.parametrize(
    ("required", "notices"),
    [
        ("799.99", []),
        ("800", ["80% of the collateral is in use"]),
        ("899.99", ["80% of the collateral is in use"]),
        ("900", ["90% of the collateral is in use"]),
        ("1000", ["90% of the collateral is in use"]),
        ("1000.01", ["Collateral is short by $0.01: cure it by 11 May 2023, 08:30 ET"]),
    ],
)
def test_each_level_has_its_notice_once(cycle, world, owe, required, notices):
    owe(required)
    cycle.wire(1000)
    cycle.at(MAY + timedelta(hours=15))
    cycle.sweep()
    assert subjects(world.seller, *CREDIT_WORDS) == notices
    assert len(subjects(world.credit, *CREDIT_WORDS)) == len(notices)


def test_a_friday_shortfall_is_cured_by_monday_morning(cycle, owe):
    owe(1)
    cycle.at(date(2023, 5, 12))
    cycle.sweep()
    assert Account.objects.get(pk="GEN").cure_by == eastern_time(date(2023, 5, 15), 8, 30)


def test_a_suspended_company_cannot_trade_until_it_cures(cycle, world, owe, page):
    waiting, confirmed = world.bilateral(), world.confirmed_bilateral()
    owe(500, "GEN2")
    cycle.sweep()
    assertContains(page(world.buyer).get("/"), "Post $500.00 more collateral")
    cycle.at(CURE_BY)
    assert good_standing(world.buyer.organisation, clock.now()).passed
    cycle.at(CURE_BY, 1)  # before any sweep
    for deal, move, actor in ((waiting, "confirm", world.buyer), (confirmed, "approve", world.reviewer)):
        with refused("Bravo Power is suspended"):
            world.move(deal, move, actor)
    with refused("is suspended"):
        world.bilateral(actor=world.buyer)
    cycle.sweep()
    assert Account.objects.get(pk="GEN2").state == "suspended"

    cycle.wire("499.99", "GEN2")
    assert Account.objects.get(pk="GEN2").state == "suspended"
    cycle.wire("0.01", "GEN2")
    assert world.move(waiting, "confirm", world.buyer).state == "confirmed"
    assert subjects(world.buyer, *CREDIT_WORDS)[1:] == ["In default, and suspended", "The shortfall is cured"]


def test_credit_staff_are_told_what_to_chase(cycle, world, owe, page):
    owe(250)
    for later, words in ((0, ">Chase $250.00 of collateral"), (3, "It is suspended. Chase $250.00 of collateral")):
        cycle.at(MAY + timedelta(days=later))
        cycle.sweep()
        assert words in page(world.credit).get("/").text


def test_after_three_days_down_two_sweeps_at_once_do_each_thing_once(committed_world, cycle, owe):
    owe(1)
    cycle.sweep()
    owe(1, "GEN2", at=MAY + timedelta(days=1))
    cycle.at(MAY + timedelta(days=3))
    all_at_once(cycle.sweep, cycle.sweep)
    cycle.sweep()
    assert subjects(committed_world.seller, *CREDIT_WORDS)[1:] == ["In default, and suspended"]
    # Nobody is suspended without the time to cure.
    assert subjects(committed_world.buyer, *CREDIT_WORDS) == [
        "Collateral is short by $1.00: cure it by 15 May 2023, 08:30 ET"
    ]


def test_the_test_runs_as_a_step_falls_due(cycle, owe):
    owe(1, at=MAY + timedelta(hours=2))
    for hours, state in ((1, "good"), (2, "short")):
        cycle.at(MAY + timedelta(hours=hours))
        cycle.sweep()
        assert Account.objects.get(pk="GEN").state == state


def test_staff_see_companies_in_order_of_risk(cycle, world, owe, api, page):
    for company, required, at in (
        ("GEN", 50, MAY),
        ("GEN2", 101, MAY + timedelta(days=30)),
        ("LOAD", 101, MAY),
        ("OUT", 60, MAY),
    ):
        owe(required, company, at)
        cycle.wire(100, company)
    assert [row["id"] for row in api(world.credit).get("/api/v1/assurance/").data["results"]] == [
        "LOAD",
        "GEN2",
        "OUT",
        "GEN",
    ]
    assertContains(page(world.credit).get("/assurance/risk/"), "101.00%")


def test_an_uncured_instalment_makes_the_award_subject_to_termination(cycle):
    award = awarded(cycle, posted=100_000)
    for day, state in ((23, "monitored"), (26, "at_risk"), (27, "at_risk")):
        cycle.at(date(2024, 2, day))
        cycle.sweep()
        assert fresh(award).state == state
    assert award.history.filter(reason__contains="III.13.1.9.2.1").count() == 1
    cycle.move(award, "terminate", "reviewer", reason="In default", ruling="ER24-1")
    assert (award.forfeits.get().amount, Account.objects.get(pk="GEN").state) == (100_000, "good")


def test_a_default_is_recorded_even_if_it_is_cured_before_a_sweep(cycle, world, owe):
    owe(1)
    cycle.sweep()
    cycle.at(CURE_BY, 1)
    cycle.wire(1)
    assert subjects(world.seller, *CREDIT_WORDS)[1:] == [
        "In default from 11 May 2023, 08:30 ET",
        "The shortfall is cured",
    ]


@pytest.mark.parametrize("was_tested_today", [True, False])
def test_the_sweep_after_an_issue_tests_the_loads(cycle, world, was_tested_today):
    now = eastern_time(date(2023, 7, 10), 12)
    run = world.run()
    cycle.at(now)
    if was_tested_today:
        cycle.sweep()
    else:
        Account.objects.filter(pk="LOAD").delete()
    world.issue(run, now=now)
    cycle.sweep()
    # 150 MW at $2 a kW-month, with nothing posted.
    account = Account.objects.get(pk="LOAD")
    assert (account.state, account.short_by, account.cure_by) == (
        "short",
        300_000,
        eastern_time(date(2023, 7, 11), 8, 30),
    )
