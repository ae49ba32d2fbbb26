from datetime import date
from fractions import Fraction

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from portal.dates import eastern_time
from qualification.delists import formulas
from qualification.delists.review import Review
from qualification.existing.models import ExistingCapacity
from qualification.offers.capacity import fca_capacity
from tests.cycle import D, fresh, letter_of, pairs, refused


@pytest.fixture
def alder(cycle):
    cycle.at("retirement")
    return cycle.existing()


def determine(cycle, bid):
    cycle.at(date(2023, 6, 20))
    return cycle.move(bid, "determine", "monitor", reason="As calculated")


def year(profit, price=0, capital=0, terminal=0):
    return {
        "operating_profit": profit,
        "capacity_price": price,
        "capital_expenditure": capital,
        "terminal_value": terminal,
    }


@pytest.mark.parametrize(
    ("ages", "rate"),
    [
        ((1, 5), "0.106"),
        ((6, 10), "0.110"),
        ((11, 15), "0.117"),
        ((16, 20), "0.131"),
        ((21, 25), "0.163"),
        ((26, 60), "0.264"),
    ],
)
def test_capital_recovery_reproduces_the_tariffs_table(ages, rate):
    assert [formulas.capital_recovery(age) for age in ages] == [D(rate)] * 2


def test_going_forward_costs(cycle, alder):
    cycle.set(inflation_percent=D(10))
    costs = {"going_forward_cost": 5_000_000, "inframarginal_rent": 1_270_000, "peak_energy_rent": 100_000}
    costs |= {"capital_expenditure": 10_000_000, "risk_premium": 60_000, "opportunity_cost": 40_500}
    performance = {"scarcity_hours": 10, "balancing_percent": 80, "performance_percent": 70}
    bid = cycle.bid(alder, "static", (9, 100), leaves_energy_market=True, **costs, **performance)
    # (5,000,000 + 0.117 × 10,000,000 − 1,270,000 + 100,000) × 1.1⁴ = 7,320,500. Performance is 10 h × 10% × 100 MW
    # × $5,455 = 545,500. With risk and opportunity costs, 7,966,500 ÷ 1,200,000 kW-months = 6.63875.
    assert Review(bid, is_monitors=True).price == D("6.639")


def test_another_cost_of_capital_counts_only_if_the_monitor_takes_it(cycle, alder):
    costs = {"going_forward_cost": 0, "capital_expenditure": 12_000_000, "age_years": 30}
    bid = cycle.bid(alder, "static", (9, 100), cost_of_capital_percent=D(20), **costs)
    # 0.2 ÷ (1 − 1.2⁻⁵) = 0.334
    assert [Review(bid, is_monitors).price for is_monitors in (False, True)] == [D("3.34"), D("2.64")]
    assert Review(cycle.move(bid, "assess", "monitor", monitor_cost_of_capital_percent=D(20)), True).price == D("3.34")


def test_the_monitor_lowers_what_the_costs_do_not_support_and_keeps_its_figures_until_then(
    cycle, alder, world, page, api
):
    bid = cycle.bid(alder, "static", (9, 40), ("7.001", 60), (7, 80), (6, 100))
    cycle.move(bid, "assess", "monitor", monitor_going_forward_cost=D(8_400_000))
    with refused("must wait until", "III.13.1.2.4"):
        cycle.move(bid, "determine", "monitor", reason="Early")
    url = f"/api/v1/de-list-bids/{bid.pk}/"
    for response in (
        page(world.seller).get(bid.get_absolute_url()),
        *map(api(world.seller).get, (url, f"{url}working/")),
    ):
        assertNotContains(response, "8,400,000")
        assertNotContains(response, "8400000")
    assertContains(page(world.monitor).get(bid.get_absolute_url()), "$8,400,000.00")

    assert determine(cycle, bid).curve() == [(7, 80), (6, 100)]
    assert "in place of $9,600,000.00" in letter_of(bid)
    assertContains(page(world.seller).get(bid.get_absolute_url()), "$8,400,000.00")


def test_a_determination_waits_for_the_inflation_figure(cycle, alder):
    bid = cycle.bid(alder, "static", (9, 100))
    cycle.set(inflation_percent=None)
    with refused("III.13.1.2.3.2.1.2.A"):
        determine(cycle, bid)


def test_seven_days_to_lower_or_withdraw_pairs(cycle, alder):
    bid = determine(cycle, cycle.bid(alder, "static", (8, 50), (7, 100)))
    for points, fault in [([("8.001", 50)], "cannot rise"), ([(8, 49)], "is new"), ([("5.499", 100)], "threshold")]:
        with refused(fault, "III.13.1.2.3.1.1"):
            cycle.move(bid, "revise", pairs=pairs(*points))
    deadline = eastern_time(date(2023, 6, 27), 17)
    cycle.at(deadline, 1)
    with refused("The deadline passed"):
        cycle.move(bid, "revise", pairs=[])
    cycle.at(deadline)
    assert cycle.move(bid, "revise", pairs=pairs(("5.5", 100))).curve() == [(D("5.5"), 100)]
    assert cycle.move(bid, "revise", pairs=[]).state == "withdrawn"


def test_net_present_value_over_the_economic_life(cycle, alder):
    years = [year(-10_000_000, capital=2_000_000), year(-1_500_000, price=4, terminal=-1_210_000), year(-60_000_000)]
    review = Review(cycle.bid(alder, "retirement", (9, 100), years=years), is_monitors=True)
    # With $16,800,000 at the starting price: 4,800,000; + 3,300,000 ÷ 1.1 − 1,210,000 ÷ 1.21; and less than nothing.
    assert [row[1] for row in review.grids[1].rows] == ["$4,800,000.00", "$6,800,000.00", "−$41,786,776.86"]
    # Over two years, 12,000,000 − 3,000,000 + 1,000,000 is needed, on 1,200,000 kW-months.
    assert review.price == D("8.333")


@pytest.mark.parametrize(("price", "accepted"), [("11", "11"), ("11.001", "10")])
def test_a_retirement_bid_stands_within_ten_percent(cycle, alder, price, accepted):
    assert determine(cycle, cycle.bid(alder, "retirement", (price, 100))).curve() == [(D(accepted), 100)]


def test_a_station_shares_its_common_costs():
    assets = [formulas.Asset(code, D(100), Fraction(own * 1_200_000)) for code, own in (("A", 2), ("B", 9), ("C", 4))]
    # With $6 of common costs on one asset's size: all three average 7, C and A average 6, and A alone costs 8.
    assert formulas.station_costs(assets, Fraction(7_200_000)) == [("B", 9, 7, 9), ("C", 4, 6, 6), ("A", 2, 8, 6)]


def test_a_bid_at_a_station_is_priced_at_its_composite_cost(cycle, alder):
    assets = [{"code": code, "mw": 100, "cost": own * 1_200_000} for code, own in (("A", 2), ("B", 9), ("C", 4))]
    station = {"has_common_costs": True, "common_cost": 7_200_000}
    with refused("III.13.1.2.3.1.6.1"):
        cycle.bid(alder, "static", (9, 100), assets=assets[1:], **station)
    assert determine(cycle, cycle.bid(alder, "static", (9, 100), assets=assets, **station)).curve() == [(6, 100)]


def test_ten_business_days_to_elect_and_then_the_prices_are_final(cycle, alder):
    bid = determine(cycle, cycle.bid(alder, "retirement", (9, 100)))
    cycle.at(eastern_time(date(2023, 7, 5), 17), 1)
    with refused("5 Jul 2023, 17:00 ET", "III.13.1.2.4.1"):
        cycle.move(bid, "elect_retirement", wants_reliability_review=False)
    cycle.sweep()
    assert (fresh(bid).state, fresh(alder).leaving_mw) == ("accepted", 0)


def test_an_election_to_retire_part_lowers_this_period_and_later_ones(cycle, alder):
    bid = determine(cycle, cycle.bid(alder, "retirement", (9, 15)))
    cycle.at(bid.respond_by)
    assert cycle.move(bid, "elect_retirement", wants_reliability_review=False).state == "leaving"
    assert fca_capacity(fresh(alder))[0] == 85
    cycle.next_period()
    cycle.load(awards=["A,2027-28,3"])
    cycle.compute()
    assert ExistingCapacity.objects.get(period="2028-29").summer_mw == 85 + 3


def test_conditional_treatment_goes_to_the_auction_with_the_submitted_price_on_file(cycle, alder):
    bid = determine(cycle, cycle.bid(alder, "permanent", (13, 100)))
    bid = cycle.move(bid, "elect_conditional", wants_reliability_review=False)
    assert (bid.state, bid.curve(), bid.submitted_pairs) == ("accepted", [(10, 100)], [["13.000", "100.000"]])


@pytest.mark.parametrize(("price", "state"), [("13.999", "accepted"), ("14", "reliability_review")])
def test_a_bid_at_the_starting_price_is_reviewed_for_reliability(cycle, alder, price, state):
    bid = determine(cycle, cycle.bid(alder, "permanent", (price, 20)))
    cycle.at(bid.respond_by, 1)
    cycle.sweep()
    assert fresh(bid).state == state


@pytest.mark.parametrize(
    ("finding", "declines", "state", "resource"),
    [
        ("find_not_needed", False, "leaving", "leaving"),
        ("find_needed", True, "leaving", "leaving"),
        ("find_needed", False, "retained", "qualified"),
    ],
)
def test_reliability_retention(cycle, alder, finding, declines, state, resource):
    bid = determine(cycle, cycle.bid(alder, "retirement", (9, 100)))
    cycle.move(bid, "elect_retirement", wants_reliability_review=True)
    bid = cycle.move(bid, finding, "reviewer", reason="The study says so")
    if declines:
        cycle.at(bid.respond_by, 1)
        with refused("III.13.1.2.3.1.5.1(d)"):
            cycle.move(bid, "decline")
        cycle.at(bid.respond_by)
        cycle.move(bid, "decline")
    cycle.at(date(2023, 8, 1))
    cycle.sweep()
    assert (fresh(bid).state, fresh(alder).state) == (state, resource)


def test_cash_flows_are_spread_over_the_whole_resource(cycle, alder):
    assert determine(cycle, cycle.bid(alder, "retirement", (13, 50))).curve() == [(10, 50)]


def test_a_bid_shrinks_with_its_resource(cycle):
    cycle.at("retirement")
    bid = cycle.bid(
        cycle.existing([100, 100, 100, 100, 60]), "static", (14, 70), (13, 100), going_forward_cost=7_200_000
    )
    cycle.at("retirement", 1)
    cycle.sweep()
    assert determine(cycle, bid).curve() == [(10, 60)]


def test_the_monitor_can_price_a_bid_whose_company_does_not_answer(cycle, alder):
    bid = cycle.move(cycle.bid(alder, "retirement", (9, 100)), "request_information", "monitor", reason="Proof?")
    with refused("III.13.1.2.3.2.1.1"):
        determine(cycle, bid)
    cycle.move(bid, "assess", "monitor", monitor_price=D(6))
    bid = determine(cycle, bid)
    assert (bid.state, bid.curve()) == ("determined", [(6, 100)])


def test_a_lowered_price_cannot_meet_that_of_the_resources_export_bid(cycle, alder):
    cycle.bid(alder, "export", (6, 10))
    bid = determine(cycle, cycle.bid(alder, "static", (8, 50)))
    with refused("already has the price", "III.13.1.2.3.1"):
        cycle.move(bid, "revise", pairs=pairs((6, 50)))
