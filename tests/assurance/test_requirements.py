from datetime import date, timedelta

import pytest
from pytest_django.asserts import assertContains

from portal.accounts.models import Organisation
from portal.dates import Month, eastern_time
from qualification.assurance.instalments import Change, Due, Terms, Verification, ramp_up
from qualification.assurance.models import Account
from qualification.assurance.steps import as_steps, total_at
from qualification.offers.workflow import COMPOSITE_STARTER
from qualification.proposals.models import Proposal
from tests.assurance.helpers import awarded, position, timeline, verify
from tests.billing.helpers import pay
from tests.cycle import KW, D, fresh, refused

pytestmark = pytest.mark.slow

NEW_PERIOD = {"starting_price": D(15), "peak_forecast_mw": D(20000)}


def on(*day):
    return eastern_time(date(*day), 17)


def test_the_forums_first_example(cycle, world, page):
    cycle.at(date(2008, 12, 1))
    for period, auction in (("2014-15", (2011, 6, 6)), ("2013-14", (2010, 8, 2)), ("2012-13", (2009, 10, 5))):
        cycle.schedule(period, date(*auction), **NEW_PERIOD)
    start = date(2012, 6, 1)
    cycle.at("show_of_interest")
    proposal = cycle.pay(cycle.interest(summer_mw=D(100), winter_mw=D(100), commercial_operation_on=start))
    path = {
        **dict.fromkeys(("financing_on", "construction_on", "commissioning_on"), start),
        "permits": [{"name": "Air", "agency": "The state", "applied_on": start, "approved_on": start}],
        "components": [{"name": "Turbine", "ordered_on": start, "delivered_on": start, "tested_on": start}],
    }
    cycle.package(proposal, **path)
    cycle.at(date(2009, 6, 5))
    cycle.qualify(fresh(proposal))
    cycle.wire(200_000)
    cycle.at(date(2009, 10, 14))
    award = cycle.clear(proposal, 100).commitment
    shown = page(world.viewer).get("/assurance/", follow=True)
    assertContains(shown, "Second instalment, 15 days before the next auction: 100.000 MW × $7.500/kW × 2")
    assertContains(shown, "<svg")

    cycle.at(date(2012, 6, 7))
    cycle.move(award, "record_operation", "reviewer", commercial_on=start)
    assert position().required() == 2_250_000
    cycle.move(award, "record_audit", "reviewer", audited_mw=D(100))
    assert timeline() == [
        ("2009-06-19", 200_000),
        ("2009-10-21", 750_000),
        ("2010-07-18", 1_500_000),
        ("2011-05-22", 2_250_000),
        ("2012-06-07", 0),
    ]


def test_a_result_before_the_deposit_is_due_leaves_no_negative_requirement():
    terms = Terms(D(95), on(2027, 4, 30), changes=[Change(on(2027, 4, 26), D(0), "It did not clear")])
    steps = list(as_steps("A late project", terms.levels()))
    assert [total_at(steps, on(2027, 4, day)) for day in (25, 27, 30)] == [0, 0, 0]


def test_a_late_project_that_did_not_clear_lends_no_deposit_to_another(cycle):
    cycle.posts_collateral = False
    first, second = cycle.qualified(), cycle.qualified(queue_position=8)
    Proposal.objects.update(deposit_by=cycle.period.deadline("auction") + timedelta(days=5))
    cycle.at("auction", 1)
    cycle.clear(fresh(second), 0)
    with refused("Its FCM Deposit is not posted"):
        cycle.clear(fresh(first), 50)
    cycle.wire(50 * 1000 * 2)
    assert cycle.clear(fresh(first), 50).cleared_mw == 50


def test_the_forums_second_example():
    """In the order of its rows. Its dates are out of order, so the first release is dated after the instalment."""
    instalments = [Due(on(2009, 10, 21), "First"), Due(on(2010, 7, 18), "Second"), Due(on(2011, 5, 22), "Third")]
    verified = [
        Verification(at, D(mw), D(mw), at)
        for at, mw in ((on(2010, 8, 2), 3), (on(2011, 5, 2), 6), (on(2012, 6, 1), 10))
    ]
    terms = Terms(D(10), on(2009, 6, 19), D(10), D("7.5"), instalments, list(ramp_up(D(10), verified)))
    assert [level.amount for level in terms.levels()] == [20_000, 75_000, 150_000, 105_000, 60_000, 90_000, 0]


@pytest.mark.parametrize(
    ("first", "second", "held"),
    [
        ("3", "6", [7, 4]),
        ("2.25", "4.5", [D("7.75"), D("5.5")]),
        ("2.249", "4.499", []),  # below 75% of each target, with nothing to reinstate
        ("4", "3", [6]),  # below 75% of the target, and at 75% of what it had achieved
        ("4", "2.999", [6, 10]),
    ],
)
def test_the_75_percent_rules(first, second, held):
    verified = [
        Verification(on(2010, 1, 1), D(target), D(mw), on(2010, 1, 8)) for target, mw in ((3, first), (6, second))
    ]
    assert [change.mw for change in ramp_up(D(10), verified)] == held


def test_a_verified_target_releases_collateral_and_a_collapse_reinstates_it(cycle):
    # 50 MW with losses is 54, so an instalment is $405,000, and each target of 40% is 21.6 MW.
    award = awarded(cycle, "on_peak_demand", 54)
    cycle.next_period()
    verify(
        cycle, award, date(2025, 1, 2), {"First target date": {"achieved_on": date(2024, 12, 30), "achieved_mw": D(20)}}
    )
    verify(
        cycle,
        award,
        date(2026, 1, 2),
        {"Second target date": {"achieved_on": date(2025, 12, 29), "achieved_mw": D(14)}},
    )
    assert timeline()[:5] == [
        ("2023-10-16", 108_000),
        ("2024-02-22", 405_000),
        ("2025-01-02", 255_000),
        ("2025-01-19", 510_000),
        ("2026-01-09", 810_000),
    ]


def test_an_instalment_never_falls_due_for_an_auction_that_is_not_scheduled(cycle):
    awarded(cycle)
    cycle.at(date(2026, 6, 1))
    assert (position().required(), timeline()[-1]) == (375_000, ("2026-07-01", 1_125_000))


def test_a_deposit_ends_when_nothing_clears_and_an_existing_import_has_none(cycle):
    cycle.qualified("import")
    proposal = cycle.qualified()
    cycle.at(date(2024, 2, 14))
    cycle.clear(proposal, 0)
    assert timeline() == [("2023-10-16", 100_000), ("2024-02-14", 0)]


@pytest.mark.parametrize(
    ("posted", "states"),
    [("200000", ["qualified"] * 2), ("199999.99", ["qualified", "withdrawn"]), ("1", ["withdrawn"] * 2)],
)
def test_a_missed_deposit_keeps_a_project_out_of_the_auction(cycle, world, posted, states):
    proposals = [cycle.qualified(), cycle.qualified()]
    cycle.at("fcm_deposit", -1)
    cycle.wire(posted)
    cycle.at("fcm_deposit", 1)
    cycle.sweep()
    assert [fresh(proposal).state for proposal in proposals] == states
    assert [fresh(proposal).entry.fca_mw for proposal in proposals] == [
        50 if state == "qualified" else None for state in states
    ]
    assert not world.seller.notices.filter(subject__contains="short").exists()


@pytest.mark.parametrize(("seconds", "state"), [(0, "qualified"), (1, "withdrawn")])
def test_collateral_meets_the_deadline_by_when_it_was_sent(cycle, seconds, state):
    proposal, cash = cycle.qualified(), cycle.instrument("cash", 100_000)
    cycle.at("fcm_deposit", seconds)
    cycle.move(cash, "submit")
    cycle.at("fcm_deposit", 60)
    cycle.sweep()
    cycle.move(cash, "accept", "credit")
    cycle.sweep()
    assert fresh(proposal).state == state


def to_the_auction(cycle):
    for company in ("GEN", "GEN2"):
        cycle.wire(10**6, company)
    cycle.at(date(2024, 2, 14))
    cycle.sweep()


def composite(cycle, summer, posts_all):
    """With a new winter resource of another company, which has 50 MW of its own and covers 20 more."""
    winter = cycle.qualified(who="buyer", name="Winter Works", winter_mw=D(80))
    terms = {"partner": Organisation.objects.get(pk="GEN2"), "mw": D(20), "summer_posts_all": posts_all}
    return winter, cycle.move(
        cycle.submit(COMPOSITE_STARTER, summer, **terms), "confirm", "buyer", winter_entry=winter.entry
    )


@pytest.mark.parametrize(
    ("is_new", "posts_all", "mw"),
    [(False, False, (0, 70)), (False, True, (20, 50)), (True, False, (100, 70)), (True, True, (100, 50))],
)
def test_a_composite_offer_under_both_options(cycle, is_new, posts_all, mw):
    new = cycle.qualified(summer_mw=D(100), winter_mw=D(80)) if is_new else None
    winter, _ = composite(cycle, new.entry if new else cycle.existing(100, 80), posts_all)
    to_the_auction(cycle)
    assert [position(company).required() for company in ("GEN", "GEN2")] == [2_000 * each for each in mw]
    for proposal, cleared in ((winter, 50), (new, 100)):
        if proposal:
            cycle.clear(proposal, cleared)
    cycle.at(date(2024, 3, 1))
    assert [position(company).required() for company in ("GEN", "GEN2")] == [7_500 * each for each in mw]


def test_a_summer_resource_that_posts_for_all_waits_for_all(cycle):
    summer = cycle.qualified(summer_mw=D(100), winter_mw=D(80))
    winter, _ = composite(cycle, summer.entry, posts_all=True)
    to_the_auction(cycle)
    awards = [cycle.clear(summer, 100).commitment, cycle.clear(winter, 50).commitment]
    cycle.at(date(2024, 3, 1))
    for award, required in zip(awards, (750_000, 0), strict=True):
        cycle.move(award, "record_operation", "reviewer", commercial_on=date(2024, 3, 1))
        cycle.move(award, "record_audit", "reviewer", audited_mw=award.mw)
        assert position().required() == required


def test_cover_whose_deposit_is_missed_is_void_and_its_project_stays(cycle):
    winter, offer = composite(cycle, cycle.existing(100, 80), posts_all=True)
    cycle.wire(100_000, "GEN2")
    cycle.at("fcm_deposit", 1)
    cycle.sweep()
    assert (fresh(offer).state, fresh(winter).state, fresh(offer).entry.fca_mw) == ("lapsed", "qualified", 80)


@pytest.mark.parametrize(("retiring", "amount"), [(100, 750_000), (20, 150_000)])
def test_a_retiring_resource_posts_two_and_a_half_monthly_payments(cycle, world, retiring, amount):
    world.load_tables(
        periods=["2026-27,2018,14,20000"],
        zones=["2026-27,ROP,rest_of_pool,3,1000"],
        resources=["2026-27,A,Alder Station,GEN,ROP,generator,100,110"],
        obligations=["A,2026-06,2027-05,fca,100,3"],
        peak_loads=[],
    )
    cycle.at("retirement")
    bid = cycle.bid(cycle.existing(), "retirement", (5, retiring))
    cycle.at(date(2023, 6, 20))
    cycle.move(bid, "determine", "monitor", reason="Not reviewed")
    cycle.move(bid, "elect_retirement", wants_reliability_review=False)
    # Five Business Days before Monday 1 June 2026, over Memorial Day.
    assert timeline() == [("2026-05-22", amount), ("2027-06-01", 0)]


def test_a_load_posts_the_average_of_its_last_two_invoices(cycle, world):
    # $300,000 a month, and $20,000 more in July for 10 MW at $2.
    world.load_tables(
        obligations=[
            "A,2023-06,2024-05,fca,100,2",
            "B,2023-06,2024-05,fca,50,2",
            "B,2023-07,2023-07,monthly_auction,10,2",
        ]
    )
    required = []
    for month in Month("2023-06").through(Month("2023-09")):
        cycle.at(month.end + timedelta(days=10))
        pay(world, world.issue(world.run(month), now=month.end + timedelta(days=10))["LOAD"])
        required.append(position("LOAD").required())
    assert (required, position("GEN").required()) == ([300_000, 310_000, 310_000, 300_000], 0)
    cycle.sweep()
    assert world.load.organisation.account.cure_by is not None


def test_an_audit_that_falls_short_forfeits_that_part(cycle):
    award = awarded(cycle)
    cycle.at(date(2024, 3, 1))
    cycle.move(award, "record_operation", "reviewer", commercial_on=date(2024, 3, 1))
    cycle.move(award, "record_audit", "reviewer", audited_mw=50 - KW)
    assert (award.forfeits.get().amount, position().required(), position().posted()) == (
        D("7.50"),
        0,
        10**7 - D("7.50"),
    )


def test_a_verified_figure_is_bounded_waits_for_its_date_and_can_be_corrected(cycle):
    award = awarded(cycle, "on_peak_demand", 54)

    def achieve(day, mw):
        verify(cycle, award, day, {"First target date": {"achieved_on": date(2024, 3, 30), "achieved_mw": D(mw)}})

    with refused("more than the award", "III.13.3.2.1"):
        achieve(date(2024, 4, 1), 54 + KW)
    achieve(date(2024, 4, 1), 54)
    assert (position().required(), position().required(on(2024, 12, 30))) == (405_000, 0)
    achieve(date(2024, 7, 1), 20)
    assert position().required(on(2024, 12, 30)) == 255_000


def test_an_auction_that_is_scheduled_late_leaves_five_business_days(cycle):
    awarded(cycle, posted=375_000)
    cycle.at(date(2025, 1, 24))
    cycle.sweep()
    cycle.at(on(2025, 1, 24))
    cycle.next_period()
    cycle.sweep()
    assert Account.objects.get(pk="GEN").short_from == on(2025, 1, 31)


def test_neither_a_token_submission_nor_cash_that_never_came_secures_a_project(cycle):
    first, second = cycle.qualified(), cycle.qualified()
    wire = cycle.wire(100_000)
    cycle.move(cycle.instrument("cash", 1), "submit")
    cycle.at("auction", 1)
    with refused("III.13.1.9.1"):
        cycle.clear(second, 50)
    cycle.sweep()
    assert [fresh(proposal).state for proposal in (first, second)] == ["qualified", "withdrawn"]
    cycle.move(wire, "revoke", "credit", reason="It never came")
    cycle.sweep()
    assert fresh(first).state == "withdrawn"


def test_a_question_on_collateral_that_came_in_time_does_not_make_it_late(cycle):
    proposal, letter = cycle.qualified(), cycle.move(cycle.instrument("letter", 100_000), "submit")
    cycle.at("fcm_deposit", 1)
    for move, who in (("request_information", "credit"), ("resubmit", "seller"), ("accept", "credit")):
        cycle.move(letter, move, who, reason="Which branch?")
        cycle.sweep()
    assert fresh(proposal).state == "qualified"


@pytest.mark.parametrize(
    ("posts_all", "fails", "forfeits", "left"),
    [(True, 1, {"GEN": 150_000, "GEN2": 375_000}, [600_000, 0]), (False, 0, {"GEN": 750_000}, [0, 375_000])],
)
def test_a_composite_offer_one_of_whose_resources_is_terminated(cycle, posts_all, fails, forfeits, left):
    summer = cycle.qualified(summer_mw=D(100), winter_mw=D(80))
    winter, _ = composite(cycle, summer.entry, posts_all)
    to_the_auction(cycle)
    award = [cycle.clear(summer, 100).commitment, cycle.clear(winter, 50).commitment][fails]
    cycle.at(date(2024, 3, 1))
    cycle.move(award, "withdraw", ("seller", "buyer")[fails], reason="No financing")
    cycle.move(award, "terminate", "reviewer", reason="Withdrawn")
    assert dict(award.forfeits.values_list("participant", "amount")) == forfeits
    assert [position(company).required() for company in ("GEN", "GEN2")] == left
