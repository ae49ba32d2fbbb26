from datetime import timedelta

import pytest

from qualification.delists.workflow import BID_STARTER
from tests.cycle import END, D, fresh, pairs, refused

WITH_MINIMUM = "A,Alder Station,GEN,generator,ct,,30"


@pytest.fixture
def alder(cycle):
    cycle.at("retirement")
    return cycle.existing(unit=WITH_MINIMUM)


@pytest.mark.parametrize(
    ("kind", "allowed", "not_allowed", "section"),
    [
        ("static", [("5.5", 10)], [("5.499", 10)], "III.13.1.2.3.1.1"),
        ("static", [(14, 10)], [("14.001", 10)], "III.13.1.2.3.1.1"),
        ("static", [(8, 100)], [(8, "100.001")], "III.13.1.2.3.1"),
        (
            "static",
            [(8, 70)],
            [(8, "70.001")],
            "Economic Minimum Limit of 30.000 MW. Bid less, or bid it all (III.13.1.2.3.1.1",
        ),
        ("static", [(9, 10), (8, "10.001")], [(9, 10), (8, "9.999")], "III.13.1.2.3.1.1"),
        ("static", [(9, 10), ("8.999", 20)], [(9, 10), (9, 20)], "III.13.1.2.3.1.1"),
        (
            "static",
            [(14 - n, n) for n in range(1, 6)],
            [(14 - n, n) for n in range(1, 7)],
            "at most 5 rows (III.13.1.2.3.1)",
        ),
        ("export", [("13.999", 10)], [(14, 10)], "III.13.1.2.3.1.3"),
        ("permanent", [(20, 70)], [(20, "70.001")], "III.13.1.2.3.1.5"),
        ("retirement", [(20, 100)], [(20, "99.999")], "III.13.1.2.3.1.5"),
    ],
)
def test_a_curve_on_each_side_of_a_limit(cycle, alder, kind, allowed, not_allowed, section):
    with refused(section):
        cycle.bid(alder, kind, *not_allowed)
    assert cycle.bid(alder, kind, *allowed).state == "submitted"


@pytest.mark.parametrize(("kind", "deadline"), [("static", "existing_qualification"), ("permanent", "retirement")])
def test_a_second_late_is_refused_before_the_sweep_and_lapses_with_it(cycle, alder, kind, deadline):
    late, on_time = (cycle.start(BID_STARTER, alder, kind, pairs=pairs((8, 10))) for _ in range(2))
    cycle.at(deadline, 1)
    with refused("The deadline passed", "III.13.1.2.3.1"):
        cycle.move(late, "submit")
    cycle.at(deadline)
    cycle.move(on_time, "submit")
    cycle.at(deadline, 1)
    cycle.sweep()
    assert (fresh(late).state, fresh(on_time).state) == ("lapsed", "submitted")


def test_an_ambient_air_bid_is_limited_to_what_the_heat_takes(cycle, alder):
    with refused("III.13.1.2.3.2.4"):
        cycle.bid(alder, "ambient", (14, "4.001"), rating_at_100_mw=D(96))
    assert not cycle.bid(alder, "ambient", (14, 4), rating_at_100_mw=D(96)).needs_review()


def test_an_administrative_exports_contract_lasts_the_period(cycle, alder):
    with refused("III.13.1.2.3.1.4"):
        cycle.bid(alder, "administrative", quantity_mw=D(10), contract_ends_on=END - timedelta(days=1))
    assert cycle.bid(alder, "administrative", quantity_mw=D(10)).mw == 10


def test_bids_that_combine(cycle, alder):
    cycle.bid(alder, "static", (8, 60))
    for points, answers, fault in [
        ([(8, 10)], {}, "already has the price $8.000"),
        ([(4, 10)], {"is_rationable": True}, "rationing election"),
        ([(4, "10.001")], {}, "Economic Minimum Limit"),
        ([(4, "40.001")], {}, "The bids total 100.001 MW"),
    ]:
        with refused(fault, "III.13.1.2.3.1"):
            cycle.bid(alder, "export", *points, **answers)
    for kind in ("static", "retirement"):
        with refused("cannot be combined", "III.13.1.2.3.1"):
            cycle.bid(alder, kind, (9, 5))
    assert cycle.bid(alder, "export", (4, 40)).state == "submitted"


def test_withdrawing_one_bid_cannot_strand_the_rest_below_the_minimum(cycle, alder):
    small = cycle.bid(alder, "export", (4, 20))
    cycle.bid(alder, "static", (8, 80))
    with refused("Economic Minimum Limit"):
        cycle.move(small, "withdraw")


@pytest.mark.parametrize(
    ("unit", "awards", "section"),
    [
        ("A,Alder,GEN,intermittent,ct", ["A,2025-26,10"], "III.13.1.2.3.1.3"),
        ("A,Alder,GEN,active_demand,ct", [], "III.13.1.2.3.1.3"),
        ("A,Alder,GEN,generator,ct", ["A,2025-26,10,0,10"], "III.13.1.1.1.7"),
    ],
)
def test_who_cannot_export(cycle, unit, awards, section):
    entry = cycle.existing(unit=unit, awards=awards)
    with refused(section):
        cycle.bid(entry, "export", (4, 5))
    assert cycle.bid(entry, "static", (8, 5)).state == "submitted"


def test_a_multi_year_election_binds_its_capacity_through_its_last_period(cycle):
    bound = cycle.existing(awards=["A,2025-26,20,2"])
    free = cycle.existing(unit="B,Birch,GEN,generator,ct", awards=["B,2025-26,20,1"])
    with refused("binds 20.000 MW", "III.13.1.2.3.1"):
        cycle.bid(bound, "static", (8, "100.001"))
    assert [cycle.bid(bound, "static", (8, 100)).mw, cycle.bid(free, "static", (8, 120)).mw] == [100, 120]


def test_a_bid_changes_until_its_deadline_and_a_retirement_is_never_withdrawn(cycle, alder):
    bid = cycle.bid(alder, "retirement", (8, 20))
    with refused("III.13.1.2.3.1.5(c)"):
        cycle.move(bid, "withdraw")
    assert cycle.move(bid, "amend", pairs=pairs((9, 20))).state == "submitted"
    assert cycle.move(bid, "amend", pairs=pairs((9, "20.001"))).state == "information_requested"  # now reviewed
    cycle.at("retirement", 1)
    with refused("The deadline passed"):
        cycle.move(bid, "amend", pairs=pairs((9, 20)))
    assert cycle.move(cycle.fill(fresh(bid)), "resubmit").state == "submitted"


def test_a_static_bid_is_withdrawn_only_until_its_deadline(cycle, alder):
    bid = cycle.bid(alder, "static", (8, 20))
    cycle.at("existing_qualification", 1)
    with refused("III.13.1.2.3.1"):
        cycle.move(bid, "withdraw")
    cycle.at("existing_qualification")
    assert cycle.move(bid, "withdraw").state == "withdrawn"


def test_which_bids_the_monitor_reviews(cycle, alder):
    birch, cedar = (cycle.existing(unit=f"{code},Plant,GEN,generator,ct") for code in "BC")
    exports = [cycle.start(BID_STARTER, alder, "export", pairs=pairs((price, 5))) for price in ("5.499", "5.5")]
    assert [bid.needs_review() for bid in exports] == [False, True]
    assert not cycle.bid(cedar, "retirement", ("5.5", 100)).needs_review()
    first = cycle.bid(alder, "permanent", (6, 20))
    assert not first.needs_review()
    assert [cycle.bid(birch, "retirement", (6, "0.001")).needs_review(), first.needs_review()] == [True, True]
