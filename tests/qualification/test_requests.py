from datetime import date, timedelta

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from portal.dates import eastern_time
from qualification.existing.workflow import REQUEST_STARTER
from tests.cycle import KW, START, D, fresh, letter_of, refused

SAVINGS = "E,Elm Savings,GEN,on_peak_demand,ct"


@pytest.fixture
def ask(cycle):
    cycle.at("existing_notification")
    return lambda entry, kind, **answers: cycle.submit(REQUEST_STARTER, entry, kind, **answers)


def test_a_challenge_has_five_business_days_and_corrects_the_figures(cycle, ask):
    capacity = cycle.existing()
    draft = cycle.start(REQUEST_STARTER, capacity, "challenge", summer_mw=D(104), winter_mw=D(110))
    deadline = eastern_time(date(2023, 3, 3), 17)
    cycle.at(deadline, 1)
    with refused("3 Mar 2023, 17:00 ET", "III.13.1.2.3"):
        cycle.move(draft, "submit")
    cycle.at(deadline)
    cycle.move(draft, "submit")
    with refused("There is one already"):
        ask(capacity, "challenge")
    cycle.move(draft, "accept", "reviewer", granted_summer_mw=D(103), granted_winter_mw=D(110))
    assert fresh(capacity).summer_mw == 103
    assert "Summer Qualified Capacity 103.000 MW" in letter_of(draft)


@pytest.mark.parametrize(("qualified", "limit"), [(100, 80), (500, 460)], ids=["20%", "40 MW"])
def test_a_decrease_is_significant_beyond_the_lesser_of_20_percent_and_40_mw(cycle, ask, qualified, limit):
    on_limit = cycle.existing([qualified] * 4 + [limit])
    beyond = cycle.existing([qualified] * 4 + [limit - KW], unit="B,Birch,GEN,generator,ct")
    with refused("III.13.1.2.2.4(a)"):
        ask(on_limit, "decrease")
    cycle.move(ask(beyond, "decrease"), "accept", "reviewer")
    assert (fresh(on_limit).summer_mw, fresh(beyond).summer_mw) == (qualified, limit - KW)


def test_with_no_election_capacity_falls_at_the_deadline(cycle, ask, world, page):
    capacity = cycle.existing([100, 100, 100, 100, 70])
    assertContains(page(world.seller).get("/"), "Elect to accept or repair")
    for seconds, mw in ((0, 100), (1, 70)):
        cycle.at("retirement", seconds)
        cycle.sweep()
        assert fresh(capacity).summer_mw == mw
    with refused("The deadline passed", "III.13.1.2.2.4(c)"):
        ask(capacity, "repair")


@pytest.mark.parametrize(("decision", "mw"), [("accept", 100), ("reject", 70)])
def test_a_repair_that_is_under_review_at_the_deadline_waits_for_its_decision(cycle, ask, decision, mw):
    capacity = cycle.existing([100, 100, 100, 100, 70])
    with refused("must end by 1 Jun 2027", "III.13.1.2.2.4(c)"):
        ask(capacity, "repair", works=[{"milestone": "Done", "due_on": START + timedelta(days=1)}])
    repair = ask(capacity, "repair")
    cycle.at("retirement", 1)
    cycle.sweep()
    assert fresh(capacity).summer_mw == 100
    cycle.move(repair, decision, "reviewer", reason="As found")
    assert fresh(capacity).summer_mw == mw


@pytest.mark.parametrize(
    ("allowed", "not_allowed"),
    [(("2.001", 0), ("2", 0)), (("40", 0), ("40.001", 0)), (("10", "1999999.99"), ("10", "2000000"))],
)
def test_an_increase_is_elected_between_its_limits(cycle, ask, allowed, not_allowed):
    capacity = cycle.existing()

    def elect(mw, investment):
        return ask(capacity, "increase", added_summer_mw=D(mw), added_winter_mw=D(1), investment=D(investment))

    with refused("III.13.1.2.2.5"):
        elect(*not_allowed)
    cycle.move(elect(*allowed), "accept", "reviewer")
    assert (fresh(capacity).summer_mw, fresh(capacity).winter_mw) == (100 + D(allowed[0]), 111)


def test_passive_demand_updates_its_plan_and_certifies(cycle, ask, world, page):
    savings, generator = cycle.existing(unit=SAVINGS), cycle.existing()
    for kind in ("plan_update", "certification"):
        with refused("III.13.1.4"):
            ask(generator, kind)
    cycle.move(ask(savings, "plan_update", new_type="seasonal_peak_demand"), "accept", "reviewer")
    assert fresh(savings).type == "seasonal_peak_demand"
    assertContains(page(world.seller).get("/"), "Certify that")
    ask(savings, "certification")
    assertNotContains(page(world.seller).get("/"), "Certify that")


def test_a_deactivated_resource_returns_by_a_plan(cycle, ask):
    idle = cycle.existing(unit="A,Alder Station,GEN,generator,ct,,,,yes")
    with refused("not qualified: deactivated"):
        cycle.bid(idle, "static", (8, 100))
    cycle.at("reactivation", 1)
    with refused("III.13.1.1.1.6(b)"):
        ask(idle, "reactivation")
    cycle.at("reactivation")
    cycle.move(ask(idle, "reactivation"), "accept", "reviewer")
    assert (fresh(idle).state, fresh(idle).unit.is_deactivated) == ("qualified", False)


def test_an_increase_is_limited_in_winter_and_never_also_new(cycle, ask):
    capacity, increase = cycle.existing(), {"added_summer_mw": D(10), "investment": D(0)}
    with refused("III.13.1.2.2.5"):
        ask(capacity, "increase", added_winter_mw=40 + KW, **increase)
    election = ask(capacity, "increase", added_winter_mw=D(40), **increase)
    cycle.at(date(2023, 5, 10))
    cycle.interest("incremental", existing=capacity, summer_mw=D(10))
    with refused("already proposes", "III.13.1.2.2.5"):
        cycle.move(election, "accept", "reviewer")


def test_a_challenge_can_correct_the_rating_behind_a_decrease(cycle, ask):
    capacity = cycle.existing([100, 100, 100, 100, 10])
    challenge = ask(capacity, "challenge", summer_mw=D(100), winter_mw=D(110))
    cycle.move(
        challenge, "accept", "reviewer", granted_summer_mw=D(100), granted_winter_mw=D(110), granted_latest_mw=D(100)
    )
    cycle.at("retirement", 1)
    cycle.sweep()
    assert fresh(capacity).summer_mw == 100


def test_a_repair_whose_questions_go_unanswered_lapses(cycle, ask):
    capacity = cycle.existing([100, 100, 100, 100, 70])
    cycle.move(ask(capacity, "repair"), "request_information", "reviewer", reason="Which parts?")
    for seconds, mw in ((0, 100), (1, 70)):
        cycle.at("determination", seconds)
        cycle.sweep()
        assert fresh(capacity).summer_mw == mw


def test_a_decrease_that_is_notified_after_the_deadline_applies_at_once(cycle):
    cycle.sweep()
    assert cycle.existing([100, 100, 100, 100, 70]).summer_mw == 70
