"""The descending clock, without the portal."""

from dataclasses import replace
from decimal import Decimal

import pytest

from auctions.clearing.auction import Auction, Interface
from auctions.clock.conclusion import Proration, conclude
from auctions.clock.lots import Block, Cause, Lot
from auctions.clock.offers import Turn
from auctions.clock.rounds import outcome_of_round
from auctions.clock.supply import Clock
from tests.clearing.helpers import curve, exact, zone

D = Decimal


def pairs(*points):
    return [(D(str(price)), D(str(mw))) for price, mw in points]


def existing(name, mw, *points, zone="Pool", **terms):
    return Lot(name, name, zone, (Block(D(mw)),), **terms).with_pairs(pairs(*points), Cause.DYNAMIC, "round")


def new(name, mw, *points, zone="Pool", is_rationable=False, **terms):
    lot = Lot(name, name, zone, (Block(D(mw)),), is_new=True, must_offer=True, is_rationable=is_rationable, **terms)
    return lot.with_pairs(pairs(*points), Cause.OFFER)


def bidding(name, mw, cause, price, lot_zone="Pool", **terms):
    return Lot(name, name, lot_zone, (), (Block(D(mw), cause, D(str(price)), bid="bid", **terms),))


def hold(lots, demand, *ends, zones=(), ties=(), floor=0):
    """`demand` is a curve or a requirement. Gives each round's announcements, and the conclusion."""
    wanted = {"minimum_mw": exact(demand)} if isinstance(demand, int) else {"curve": demand}
    model = Auction([zone("Pool"), *zones], [], interfaces=ties, starting_price=exact(15), **wanted)
    clock, start, told = Clock(model, lots, lowest_price=D(floor)), D(15), []
    for end in (D(str(end)) for end in ends):
        told.append({each.area: each for each in outcome_of_round(clock, start, end)})
        closing = {area: end for area, each in told[-1].items() if each.has_concluded}
        clock, start = replace(clock, closed_at={**clock.closed_at, **closing}), end
    assert clock.open_areas == []
    return told, conclude(clock)


def cleared(conclusion):
    return {name: float(award.mw) for name, award in conclusion.awards.items() if award.mw}


def prices(conclusion):
    return {name: float(area.price) for name, area in conclusion.areas.items()}


def concluded(told):
    return [sorted(area for area, each in announcements.items() if each.has_concluded) for announcements in told]


# $10 at 100 MW, falling by ten cents a MW.
SLOPE = curve((50, 15), (200, 0))


def test_a_requirement_is_met_even_by_a_far_larger_offer():
    _, end = hold([existing("Old", 99), new("Huge", 900, (12, 0))], 100, 10)
    assert (cleared(end), prices(end)) == ({"Old": 99, "Huge": 900}, {"Pool": 12})


def test_too_little_supply_clears_at_the_starting_price():
    _, end = hold([existing("Old", 60), new("New", 30, (12, 0))], 100, 14)
    assert (cleared(end), prices(end)) == ({"Old": 60, "New": 30}, {"Pool": 15})


def test_an_offer_at_the_end_of_round_price_has_left_but_a_floor_there_has_not():
    floored = Lot("Floored", "F", "Pool", (Block(D(7), Cause.FLOOR, D(8)),))
    told, _ = hold([existing("Old", 130), new("New", 20, (8, 0)), floored], SLOPE, 8, 0)
    assert told[0]["Pool"].excess_mw == 130 + 7 - 120


def test_dynamic_bids_at_one_price_share_pro_rata_above_their_minimum():
    lots = [existing("Base", 100), existing("A", 60, (4, 0)), existing("B", 20, (4, 0))]
    assert cleared(hold(lots, SLOPE, 3)[1]) == {"Base": 100, "A": 45, "B": 15}
    lots[2] = replace(lots[2], economic_minimum_mw=D(18))
    assert cleared(hold(lots, SLOPE, 3)[1]) == {"Base": 100, "A": 42, "B": 18}


def test_a_project_is_rationed_no_lower_than_it_elected():
    lots = [existing("Base", 120), new("New", 40, (7, 0), is_rationable=True)]
    assert cleared(hold(lots, SLOPE, 6)[1])["New"] == 10
    lots[1] = replace(lots[1], rationing_mw=D(15))
    assert cleared(hold(lots, SLOPE, 6)[1])["New"] == 15


def test_an_import_zone_concludes_first_and_at_a_higher_price():
    lots = [existing("Base", 110), existing("Town", 10, zone="City"), new("Peaker", 20, (9, 0), zone="City")]
    lots.append(new("Plant", 50, (5, 0), is_rationable=True))
    told, end = hold(lots, SLOPE, 10, 8, 4, zones=[zone("City", minimum=25)])
    assert concluded(told) == [[], ["City"], ["Pool"]]
    # After round 2 the system counts the 15 MW that City still needs: 110 + 25 + 50, less 120.
    assert (told[1]["Pool"].excess_mw, told[0]["City"].excess_mw) == (65, None)
    assert (cleared(end)["Peaker"], cleared(end)["Plant"], prices(end)) == (20, 10, {"Pool": 5, "City": 9})


def test_an_export_zone_goes_on_after_the_pool_has_concluded():
    lots = [
        existing("Base", 100),
        new("Plant", 40, (7, 0), is_rationable=True),
        existing("Hydro", 50, (2, 0), zone="North"),
    ]
    told, end = hold(lots, SLOPE, 6, 3, 1, zones=[zone("North", maximum=20)])
    assert (concluded(told), told[1]["North"].excess_mw) == ([["Pool"], [], ["North"]], 30)
    assert (cleared(end), prices(end)) == ({"Base": 100, "Plant": 10, "Hydro": 20}, {"Pool": 7, "North": 2})


def test_imports_beyond_an_interface_are_rationed_at_zero():
    lots = [existing("Base", 100), existing("A", 30, interface="Tie"), existing("B", 10, interface="Tie")]
    told, end = hold(lots, SLOPE, 7, 0, ties=[Interface("Tie", "Pool", exact(30))])
    assert (concluded(told), told[0]["Tie"].excess_mw) == ([["Pool"], ["Tie"]], 10)
    assert (cleared(end), prices(end)) == ({"Base": 100, "A": 22.5, "B": 7.5}, {"Pool": 7, "Tie": 0})


def test_a_surplus_behind_an_export_constraint_clears_without_lowering_the_pools_price():
    lots = [existing("Base", 80), bidding("Bid", 20, Cause.STATIC, 6), existing("Hydro", 60, zone="North")]
    _, end = hold(lots, SLOPE, 7, 0, zones=[zone("North", maximum=20)])
    assert (cleared(end), prices(end)) == ({"Base": 80, "Bid": 20, "Hydro": 60}, {"Pool": 8, "North": 0})


def test_no_price_is_below_that_of_the_last_round():
    # City's large project leaves the system with more than it needs.
    lots = [existing("Base", 100), existing("Town", 10, zone="City"), new("Plant", 60, (12, 0), zone="City")]
    assert prices(hold(lots, 125, 10, zones=[zone("City", minimum=25)])[1]) == {"Pool": 10, "City": 12}


def test_at_a_floor_a_crowded_interface_is_filled_with_what_is_retained_first():
    needed = replace(bidding("Needed", 10, Cause.STATIC, 9), interface="Tie").with_retained(["bid"])
    lots = [existing("Base", 110), needed, existing("A", 30, interface="Tie"), existing("B", 10, interface="Tie")]
    _, end = hold(lots, 100, 3, ties=[Interface("Tie", "Pool", exact(30))], floor=3)
    assert cleared(end) == {"Base": 110, "Needed": 10, "A": 15, "B": 5}


@pytest.mark.parametrize(("bid", "exported"), [(7, 0), (10, 10)])
def test_an_export_clears_against_the_zone_of_its_interface(bid, exported):
    lots = [
        existing("Base", 130),
        existing("Town", 20, zone="City"),
        bidding("Out", 10, Cause.EXPORT, bid, zone="City"),
    ]
    lots.append(new("Peaker", 40, (9, 0), zone="City", is_rationable=True))
    _, end = hold(lots, SLOPE, 1, zones=[zone("City", minimum=25)])
    # The pool's price is far below either bid. City buys for the export as well as for itself.
    assert (end.awards["Out"].delisted_mw, cleared(end)["Peaker"]) == ({"bid": exported}, 5 + exported)
    assert prices(end)["City"] == 9


class TestRepowering:
    def lots(self, leaves_at, mw=40):
        return [existing("Base", 100), existing("Old", 30, replaced_by="New"), new("New", mw, (leaves_at, 0))]

    def test_it_takes_the_existing_resources_place(self):
        told, end = hold(self.lots(2), SLOPE, 8, 5)
        assert (told[0]["Pool"].excess_mw, cleared(end), prices(end)) == (20, {"Base": 100, "New": 40}, {"Pool": 6})

    def test_the_existing_resource_returns_when_it_leaves(self):
        _, end = hold(self.lots(9), SLOPE, 5)
        assert (cleared(end), prices(end)) == ({"Base": 100, "Old": 30}, {"Pool": 7})

    def test_it_clears_if_it_was_still_offered_at_the_price(self):
        assert cleared(hold(self.lots(5.5), SLOPE, 5)[1]) == {"Base": 100, "New": 40}

    def test_rounds_go_on_while_a_larger_resource_may_return(self):
        # With the repowering's 5 MW the clock would stop at $9.50.
        told, end = hold(self.lots(8, mw=5), SLOPE, 9, 6)
        assert (concluded(told), cleared(end), prices(end)) == ([[], ["Pool"]], {"Base": 100, "Old": 30}, {"Pool": 7})


@pytest.mark.parametrize(("first_leaves_at", "winner"), [(2, "First"), (9, "Second"), (6, "First")])
def test_a_conditional_project_clears_only_in_place_of_the_one_ahead(first_leaves_at, winner):
    lots = [existing("Base", 100), new("First", 30, (first_leaves_at, 0)), new("Second", 30, behind=("First",))]
    told, end = hold(lots, SLOPE, 10, 6)
    assert (told[0]["Pool"].excess_mw, cleared(end)) == (30, {"Base": 100, winner: 30})


class TestProxies:
    def held(self, proxy_price, own_price):
        proxy = bidding("Going", 30, Cause.PROXY, proxy_price, own_price=own_price and D(own_price))
        return hold([existing("Base", 100), proxy, new("New", 50, (8, 0), is_rationable=True)], SLOPE, 5)[1]

    @pytest.mark.parametrize("own_price", [None, 7])
    def test_the_second_run_replaces_it_and_leaves_the_price(self, own_price):
        end = self.held(3, own_price)
        added = end.awards["New"]
        assert (cleared(end), prices(end), end.had_second_run) == ({"Base": 100, "New": 20}, {"Pool": 7}, True)
        assert (added.second_run_mw, added.second_run_price, end.awards["Base"].price) == (20, 8, 7)

    def test_a_conditional_resource_stays_if_the_price_is_above_its_own(self):
        end = self.held(3, 6)
        assert (cleared(end), end.had_second_run) == ({"Base": 100, "Going": 30}, False)

    def test_a_proxy_that_clears_needs_no_second_run(self):
        end = self.held(9, 12)
        assert (cleared(end), prices(end), end.had_second_run) == ({"Base": 100, "New": 20}, {"Pool": 8}, False)


@pytest.mark.parametrize(("bid", "is_paid_its_bid"), [(9, True), (4, False)])
def test_a_rejected_bid_stays_and_is_retained_only_if_it_would_have_left(bid, is_paid_its_bid):
    _, end = hold([existing("Base", 120), bidding("Needed", 30, Cause.STATIC, bid).with_retained(["bid"])], SLOPE, 3)
    assert (cleared(end)["Needed"], prices(end), bool(end.awards["Needed"].retained)) == (
        30,
        {"Pool": 5},
        is_paid_its_bid,
    )


def test_the_clock_stops_at_the_floor_with_everything_that_stayed():
    _, end = hold([existing("A", 90), existing("B", 35), new("New", 10, (4, 0))], 100, 3, floor=3)
    assert (cleared(end), prices(end)) == ({"A": 90, "B": 35}, {"Pool": 3})
    proration = Proration(D(100), D(125))
    assert (proration.price(D(3)), proration.mw(D(90))) == (D("2.4"), 72)


@pytest.mark.parametrize(
    ("lot", "sent", "fault"),
    [
        (new("N", 50), [], "one to 5"),
        (new("N", 50), [(price, 50) for price in (6.9, 6.8, 6.7, 6.6, 6.5, 6.4)], "one to 5"),
        (new("N", 50), [(7, 0)], "not below the Start-of-Round Price of $7.000"),
        (new("N", 50), [(3.999, 0)], "below the End-of-Round Price of $4.000"),
        (new("N", 50), [(6, 30), (6, 20)], "Two pairs have the price $6.000"),
        (new("N", 50), [(6, 30), (5, 31)], "rises from 30.000 MW to 31.000 MW"),
        (new("N", 50, (8, 40)), [(6, 41)], "more than the 40.000 MW that is still in"),
        (new("N", 50, economic_minimum_mw=D(20)), [(6, 19.999)], "below its Economic Minimum Limit of 20.000 MW"),
        (replace(new("N", 50), open_blocks=(Block(D(50), Cause.FLOOR, D(5)),)), [(4.999, 1)], "below its offer floor"),
        (existing("E", 50), [(5.5, 0)], "not below the Dynamic De-List Bid Threshold of $5.500"),
        (existing("E", 50, bound_mw=D(10)), [(5, 9)], "self-supply or a multi-year election binds"),
        (existing("E", 50, bid_blocks=(Block(D(5), Cause.EXPORT, D(5)),)), [(5, 9)], "already has the price $5.000"),
    ],
)
def test_each_rule_of_an_offer(lot, sent, fault):
    [found] = Turn(lot, 3, D(7), D(4), D("5.5")).faults(pairs(*sent))
    assert fault in found


def test_offers_on_each_limit_pass():
    turn = Turn(new("N", 50, economic_minimum_mw=D(20)), 3, D(7), D(4), D("5.5"))
    assert list(turn.faults(pairs((6.999, 50), (6, 20), (5, 20), (4.5, 0), (4, 0)))) == []
    assert list(replace(turn, lot=existing("E", 50, bound_mw=D(10))).faults(pairs((5.499, 10)))) == []
