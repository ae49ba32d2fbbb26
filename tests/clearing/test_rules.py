from decimal import Decimal

import pytest

from auctions.clearing.auction import CannotClear, Interface
from auctions.clearing.engine import clear
from tests.clearing.helpers import auction, bid, curve, exact, need, offer, outcome, whole, zone

# $10 at 100 MW, falling by ten cents a MW.
SLOPE = curve((100, 10), (200, 0))


def test_the_curve_sets_the_price_between_two_offers():
    result = clear(auction([offer("A", 140, 2), offer("B", 50, 7)], SLOPE))
    assert (result.cleared_mw, result.system.price) == ({"A": 140, "B": 0}, 6)
    # 100 × 10 + 40 × 8 under the curve, less 140 × 2, in thousands.
    assert result.surplus == Decimal("1040000.00")


def test_a_rationed_offer_sets_the_price():
    assert outcome([offer("A", 120, 2), offer("B", 50, 7)], SLOPE) == ({"A": 120, "B": 10}, {"Pool": 7})


def test_a_curve_is_flat_beyond_its_ends():
    assert outcome([offer("A", 500, 1)], curve((100, 10), (200, 3))) == ({"A": 500}, {"Pool": 3})


def test_a_whole_offer_that_clears_lifts_the_price_above_the_curve():
    # From 120 to 150 MW the curve averages $6.50, and ends at $5.
    assert outcome([offer("A", 120, 2), whole("B", 30, 6)], SLOPE) == ({"A": 120, "B": 30}, {"Pool": 6})


def test_a_whole_offer_below_the_price_may_be_passed_over():
    # From 120 to 180 MW the curve averages $5.
    assert outcome([offer("A", 120, 2), whole("B", 60, 6)], SLOPE) == ({"A": 120}, {"Pool": 8})


def test_an_offer_is_not_rationed_below_its_minimum():
    assert outcome([offer("A", 120, 2), offer("B", 60, 6, minimum=30)], SLOPE) == ({"A": 120, "B": 30}, {"Pool": 6})


@pytest.mark.parametrize("make", [offer, whole])
def test_a_requirement_met_exactly_takes_the_highest_price_that_does_so(make):
    offers = [make("A", 7000, 6), make("B", 750, 6.5)]
    assert outcome(offers, need(30000), [zone("Pool", held=23000)]) == ({"A": 7000}, {"Pool": 6.5})


def test_too_little_supply_clears_at_the_top_of_the_curve():
    assert outcome([whole("A", 60, 3)], need(100)) == ({"A": 60}, {"Pool": 15})


def test_zonal_curves_add_to_the_price_and_take_from_it():
    zones = [zone("City", curve=curve((0, 4), (40, 0))), zone("North", curve=curve((10, 0), (50, -4)))]
    offers = [offer("P", 500, 5), offer("C", 100, 6, "City"), offer("N", 100, 3, "North")]
    # City's curve gives $1 at 30 MW, North's −$2 at 30 MW, and the system's $5 at 150 MW.
    assert outcome(offers, SLOPE, zones) == ({"P": 90, "C": 30, "N": 30}, {"Pool": 5, "City": 6, "North": 3})


def test_limits_part_the_prices_only_when_they_bind():
    offers = [offer("P", 500, 5), offer("C", 20, 8, "City"), offer("D", 20, 9, "City"), offer("N", 40, 3, "North")]
    tight = [zone("City", minimum=20), zone("North", maximum=25)]
    assert outcome(offers, need(100), tight) == ({"P": 55, "C": 20, "N": 25}, {"Pool": 5, "City": 8, "North": 3})
    loose = [zone("City", held=30, minimum=20), zone("North", maximum=50)]
    assert outcome(offers, need(100), loose) == ({"P": 30, "N": 40}, {"Pool": 5, "City": 5, "North": 5})


def test_an_import_zone_is_never_cheaper_and_an_export_zone_never_dearer():
    offers = [offer("C", 120, 2, "City"), whole("N", 30, 6, "North")]
    assert outcome(offers, SLOPE, [zone("City"), zone("North")])[1] == {"Pool": 6, "City": 6, "North": 6}


def test_prices_stay_between_zero_and_the_starting_price():
    zones = [zone("City", curve=curve((0, 9))), zone("North", held=10, curve=curve((0, -12)))]
    assert outcome([], SLOPE, zones, starting_price=exact(15))[1] == {"Pool": 10, "City": 15, "North": 0}


def test_with_no_curve_supply_equals_demand():
    offers = [offer("A", 30, 2), offer("B", 30, 4), bid("X", 40, 6), bid("Y", 40, 3)]
    assert outcome(offers) == ({"A": 30, "B": 10, "X": 40}, {"Pool": 4})


def test_an_offer_and_a_bid_at_one_price_trade():
    assert outcome([offer("A", 10, 4), bid("X", 10, 4)]) == ({"A": 10, "X": 10}, {"Pool": 4})


def test_a_whole_bid_pays_no_more_than_its_price():
    offers = [whole("A", 100, 3), bid("X", 100, 5, minimum=100), bid("Y", 10, 8)]
    assert outcome(offers) == ({"A": 100, "X": 100}, {"Pool": 5})


def test_a_full_interface_has_its_own_price_and_contracts_go_first():
    offers = [offer("P", 500, 5), offer("Contract", 20, 1, interface="Tie", priority=1)]
    offers += [offer("Small", 20, 1, interface="Tie"), offer("Huge", 900, 1, interface="Tie")]
    cleared, prices = outcome(offers, need(100), interfaces=[Interface("Tie", "Pool", exact(60))])
    # 40 MW is shared 20 to 60, as what is offered beyond the limit does not count.
    assert (cleared, prices) == ({"P": 40, "Contract": 20, "Small": 10, "Huge": 30}, {"Pool": 5, "Tie": 1})


def test_a_later_block_waits_for_the_one_before():
    offers = [whole("First", 80, 4), offer("Second", 20, 4.5, after="First"), offer("Other", 50, 5)]
    assert outcome(offers, need(20))[0] == {"Other": 20}
    assert outcome(offers, need(90))[0] == {"First": 80, "Second": 10}


def test_one_offer_of_a_group_clears():
    offers = [whole("Old", 40, 1, group="site"), whole("New", 60, 2, group="site"), offer("Other", 100, 5)]
    assert outcome(offers, need(100))[0] == {"New": 60, "Other": 40}


class TestTies:
    def test_rationable_offers_share_in_proportion_across_zones(self):
        offers = [offer("A", 30, 4), offer("B", 90, 4, "City")]
        assert outcome(offers, need(40), [zone("City")])[0] == {"A": 10, "B": 30}

    def test_shares_add_up_to_the_kw(self):
        assert outcome([offer(name, 10, 4) for name in "ABC"], need(10))[0] == {"A": 3.334, "B": 3.333, "C": 3.333}

    def test_a_share_honours_each_minimum(self):
        offers = [offer("A", 50, 4, minimum=30), offer("B", 50, 4, minimum=5), offer("C", 50, 4)]
        assert outcome(offers, need(60))[0] == {"A": 30, "B": 15, "C": 15}

    @pytest.mark.parametrize(("large", "small"), ["AB", "BA"])
    def test_the_smaller_market_share_clears(self, large, small):
        offers = [whole(large, 20, 4, participant="Big"), whole(small, 20, 4, "City", participant="Little")]
        fleet = whole("Fleet", 80, 0, participant="Big")
        assert outcome([*offers, fleet], need(100), [zone("City")])[0] == {"Fleet": 80, small: 20}

    def test_two_small_offers_of_a_small_participant_beat_one_large(self):
        offers = [whole("A", 30, 4, participant="Big"), whole("Fleet", 70, 0, participant="Big")]
        offers += [whole("B", 10, 4, participant="Little"), whole("C", 20, 4, participant="Little")]
        assert outcome(offers, need(100))[0] == {"Fleet": 70, "B": 10, "C": 20}

    def test_queue_priority_comes_before_market_share(self):
        offers = [whole("A", 20, 4, group="site", participant="Little"), whole("Fleet", 80, 0, participant="Big")]
        first_in_queue = whole("B", 20, 4, group="site", participant="Big", priority=1)
        assert outcome([*offers, first_in_queue], need(100))[0] == {"Fleet": 80, "B": 20}

    def test_a_whole_offer_at_the_clearing_price_clears(self):
        assert outcome([whole("A", 300, 0), whole("B", 50, 0)], SLOPE) == ({"A": 300, "B": 50}, {"Pool": 0})


@pytest.mark.parametrize(
    ("impossible", "message"),
    [
        (
            auction([offer("C", 30, 4, "City")], SLOPE, [zone("City", 10, minimum=50), zone("North", maximum=9)]),
            "the minimum of 50.000 MW in City: the most that it can have is 40.000 MW.",
        ),
        (
            auction([bid("N", 5, 4, "North")], SLOPE, [zone("North", held=60, maximum=50)]),
            "the maximum of 50.000 MW in North: the least that it can have is 55.000 MW.",
        ),
        (
            auction([offer("C", 30, 4, "City"), bid("X", 5, 9)], None, [zone("City", minimum=10)]),
            "the minimum of 10.000 MW in City together with the rule that cleared supply equals cleared demand.",
        ),
        (
            auction([whole("C", 30, 4, "City")], SLOPE, [zone("City", minimum=10, maximum=20)]),
            "the maximum of 20.000 MW in City together with the minimum of 10.000 MW in City.",
        ),
        (
            auction([], SLOPE, [zone("Pool", held=9)], interfaces=[Interface("Tie", "Pool", exact(5), exact(9))]),
            "the limit of 5.000 MW on the interface Tie: the least that it can have is 9.000 MW.",
        ),
    ],
)
def test_an_infeasible_auction_names_the_limits_at_fault(impossible, message):
    with pytest.raises(CannotClear) as refusal:
        clear(impossible)
    assert str(refusal.value) == f"No choice of offers meets {message}"
