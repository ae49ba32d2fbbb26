"""What enters by itself, and what approval writes."""

from datetime import date

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from auctions.forward import approval, bidding, services
from auctions.forward.filing import filing
from auctions.reconfiguration.models import Reconfiguration
from portal import clock
from portal.dates import Month, eastern_time
from portal.errors import Refusal
from portal.market.models import Resource, Zone
from qualification.assurance.position import Position
from qualification.existing.models import Departure
from qualification.offers.workflow import COMPOSITE_STARTER, SELF_SUPPLY_STARTER
from settlement.inputs.models import Export, NetworkLoad, PeakLoad, Retention
from tests.auctions.helpers import JANUARY, JULY, D, ledger, points
from tests.cycle import fresh, pairs, refused
from tests.world import MAY

pytestmark = pytest.mark.slow

# $10 at 100 MW, falling by ten cents a MW.
SLOPE = points((60, 14), (200, 0))


def determined(cycle, bid, **figures):
    cycle.at(bid.deadline(), 1)
    if figures:
        cycle.move(bid, "assess", "monitor", **figures)
    return cycle.move(bid, "determine", "monitor", "Reviewed")


def settled(floor, month):
    year = {"first_month": floor.cycle.period.months[0], "last_month": floor.cycle.period.months[-1]}
    for zone in Zone.objects.filter(period=month.period):
        PeakLoad.objects.create(participant_id="LOAD", zone=zone.name, peak_mw=100, **year)
    Zone.objects.update(peak_mw=100)
    NetworkLoad.objects.create(participant_id="OUT", region="CT", mw=1, **year)
    floor.cycle.at(month.end, 10 * 86400)
    lines = floor.world.run(month).lines.all()
    assert sum(line.amount for line in lines) == 0
    return {(line.resource or line.participant_id, line.item): line.amount for line in lines}


def test_approval_writes_the_ledger_and_starts_collateral_monitoring_and_reconfiguration(floor, cycle, world):
    floor.fleet(B=("GEN2", 80, 90))
    won, lost = cycle.qualified(), cycle.qualified(queue_position=8)
    floor.start(curve_points=SLOPE)
    floor.play(6, won, offers={lost: [(12, 0)]})
    assert ledger(JULY) == {}
    floor.approve()
    assert ledger(JULY) == ledger(JANUARY) == {("B", "fca", 7): 80, (won.code, "fca", 7): 50}
    assert [(each.state, each.cleared_mw) for each in map(fresh, (won, lost))] == [("closed", 50), ("closed", 0)]
    assert (fresh(won).commitment.state, hasattr(fresh(lost), "commitment")) == ("monitored", False)
    cycle.at(date(2024, 2, 20))
    assert Position("GEN", clock.now()).required() == 50 * 1000 * D("7.5")
    listed = Resource.objects.filter(period="2027-28").values_list("code", "summer_mw", "winter_mw")
    assert set(listed) == {("B", 80, 90), (won.code, 50, 50)}
    assert Reconfiguration.objects.filter(period="2027-28").count() == 15
    assert settled(floor, Month("2027-06"))[won.code, "fca_payment"] == 350_000


def test_the_supply_curve_counts_what_stayed_and_steps_where_a_project_left(floor, cycle):
    floor.fleet(A=("GEN", 30, 30), B=("GEN2", 50, 50))
    won, lost = cycle.qualified(), cycle.qualified(queue_position=8)
    floor.start(curve_points=SLOPE)
    floor.play(6, won, offers={lost: [(12, 0)]})
    offered = {D(price): D(mw) for mw, price in fresh(floor.auction).supply_curve}
    assert [offered[D(price)] for price in ("6", "11.999", "12.001", "14")] == [130, 130, 180, 180]


def test_approval_corrects_a_resource_that_the_period_already_lists(floor):
    floor.fleet(B=("GEN2", 80, 90))
    zone = Zone.objects.create(period_id="2027-28", name="Pool", kind="rest_of_pool", clearing_price=0, peak_mw=0)
    stale = {"name": "Old", "participant_id": "GEN", "type": "import", "summer_mw": 1, "winter_mw": 1}
    listed = Resource.objects.create(period_id="2027-28", code="B", zone=zone, **stale)
    floor.start()
    floor.play(13)
    floor.approve()
    listed = fresh(listed)
    assert (listed.participant_id, listed.type, listed.summer_mw, listed.winter_mw) == ("GEN2", "generator", 80, 90)
    assert [entry.mw for entry in listed.obligations.all()] == [80]


def test_whoever_cleared_it_cannot_approve_it_and_it_is_approved_once(floor, world):
    floor.fleet(B=("GEN2", 80, 80))
    world.add_person("both", "ISO", "auction_manager", "reviewer")
    world.manager = world.both
    floor.start()
    floor.play(13)
    with refused("someone else must approve"):
        approval.approve_results(actor=world.both, auction=floor.auction, now=clock.now())
    floor.approve()
    with refused("Approved"):
        floor.approve()
    assert ledger(JULY) == {("B", "fca", 14): 80}


def test_an_intermittent_projects_winter_follows_its_winter_capacity(floor, cycle):
    floor.fleet(B=("GEN2", 100, 100))
    wind = cycle.qualified("intermittent", {"is_rationable": True}, summer_mw=D(40), winter_mw=D(100))
    floor.start(curve_points=SLOPE)
    floor.play(6, offers={wind: [(7, 0)]})
    floor.approve()
    assert (ledger(JULY)[wind.code, "fca", 7], ledger(JANUARY)[wind.code, "fca", 7]) == (30, 75)


def test_self_supply_and_composite_offers_enter_and_are_booked(floor, cycle, world):
    units = floor.fleet(A=("GEN", 100, 70), B=("GEN2", 60, 100))
    cycle.at(date(2023, 6, 1))
    supply = cycle.submit(SELF_SUPPLY_STARTER, units["A"], partner=world.load.organisation, load_zone="ct", mw=D(25))
    composite = cycle.submit(COMPOSITE_STARTER, units["A"], partner=world.buyer.organisation, mw=D(30))
    cycle.move(supply, "confirm", "utility")
    cycle.move(composite, "confirm", "buyer", winter_entry=units["B"])
    floor.start(curve_points=SLOPE)
    floor.open(4)
    with refused("self-supply"):
        floor.offer("A", (5, 24))
    floor.offer("A", (5, 25))
    floor.close()
    floor.approve()
    assert ledger(JULY) == {("A", "self_supply", 0): 25, ("A", "fca", 5): 65, ("B", "fca", 5): 60}
    assert ledger(JANUARY) == {("A", "self_supply", 0): 25, ("A", "fca", 5): 45, ("B", "fca", 5): 80}


def test_a_multi_year_award_enters_the_next_auction_at_its_own_indexed_price(floor, cycle):
    floor.fleet(B=("GEN2", 80, 80))
    project = cycle.qualified(package={"later_periods": 2})
    floor.start(curve_points=SLOPE)
    floor.play(6, project)
    floor.approve()
    cycle.next_period()
    cycle.set(construction_cost_index=D("1.1"))
    cycle.compute()
    bound, load = cycle.period.entries.get(code=project.code), cycle.world.load.organisation
    with refused("multi-year awards, 0.000 MW"):
        cycle.submit(SELF_SUPPLY_STARTER, bound, partner=load, load_zone="ct", mw=D(1))
    floor.start(curve_points=points((30, 14), (170, 0)))
    floor.open(3)
    with refused("no capacity left that an offer could withdraw"):
        floor.offer(project.code, (5, 0))
    floor.close()
    floor.approve()
    cycle.sweep()
    assert ledger(Month("2028-07")) == {("B", "fca", 4): 80, (project.code, "fca", 7.7): 50}


def test_a_project_leaves_at_its_offer_floor(floor, cycle):
    floor.fleet(B=("GEN2", 110, 110))
    cycle.set(trigger_prices=[{"offer_type": "storage", "price": D(9)}])
    plain = cycle.qualified()
    floor.start(curve_points=SLOPE)
    floor.open(5)
    with refused("below its offer floor"):
        floor.offer(plain, (5, 50))
    assert floor.offer(plain).pairs == [(9, 50)]
    floor.close()
    assert (floor.entrant(plain).cleared_mw, floor.prices()) == (0, {"Rest-of-Pool": 9})


def test_a_renewable_project_has_no_floor(floor, cycle):
    floor.fleet(B=("GEN2", 110, 110))
    cycle.set(trigger_prices=[{"offer_type": "storage", "price": D(9)}])
    answers = {"renewable_mw": D(50), "renewable_revenue": "A contract", "renewable_standard": "Class I"}
    green = cycle.move(cycle.qualified(), "elect_renewable", **answers)
    floor.start(curve_points=SLOPE)
    floor.play(3, green)
    assert (floor.entrant(green).cleared_mw, floor.prices()) == (50, {"Rest-of-Pool": 4})


def test_an_import_follows_its_own_prices_and_its_interface(floor, cycle):
    floor.fleet(B=("GEN2", 100, 100))
    asked = {"wants_low_offer": True, "offer_pairs": pairs((6, 50), (2, 20))}
    package = cycle.package(cycle.pay(cycle.interest("import")), **asked)
    tie = cycle.qualify(cycle.move(package, "review_offer", "monitor", monitor_floor=D(2), monitor_explanation="Fair"))
    floor.start(curve_points=SLOPE, transfer_limits=[{"interface": "new_york_ac", "import_mw": D(25)}])
    assert [told.has_concluded for told in floor.play(7)] == [True, False]
    floor.play(5)
    floor.approve()
    assert ledger(JULY) == {("B", "fca", 7.5): 100, (tie.code, "fca", 6): 25}


def test_a_repowering_that_clears_replaces_its_resource_and_carries_its_self_supply(floor, cycle):
    units = floor.fleet(A=("GEN", 30, 30), B=("GEN2", 100, 100))
    project = cycle.qualified("repowering", existing=units["A"], was_capacity_resource=True)
    cycle.at(date(2023, 6, 1))
    terms = {"partner": cycle.world.load.organisation, "load_zone": "ct", "mw": D(20)}
    cycle.move(cycle.submit(SELF_SUPPLY_STARTER, units["A"], **terms), "confirm", "utility")
    floor.start(curve_points=SLOPE)
    floor.play(4, project)
    floor.approve()
    assert ledger(JULY) == {("A", "self_supply", 0): 20, ("A", "fca", 5): 30, ("B", "fca", 5): 100}
    assert Resource.objects.get(period="2027-28", code="A").summer_mw == 50


def test_a_conditional_project_is_named_in_the_filing(floor, cycle):
    floor.fleet(B=("GEN2", 80, 80))
    first, second = (cycle.package(cycle.pay(cycle.interest(queue_position=place))) for place in (1, 2))
    cycle.wire(10**8)
    cycle.at("show_of_interest", 1)
    for proposal in (first, second):
        cycle.move(proposal, "record_finding", "reviewer", deliverable_mw=D(50), overlap="A line", overlap_mw=D(50))
    cycle.move(first, "qualify", "reviewer")
    cycle.move(second, "qualify_on_condition", "reviewer", "No room")
    floor.start(curve_points=SLOPE)
    assert floor.play(10, first, second)[0].excess_mw == 30
    floor.play(6, second, offers={first: [(9, 0)]})
    rows = [(row.resource, row.status) for row in filing(fresh(floor.auction))]
    assert rows == [("B", "Existing"), (second.code, "Conditional Qualified New Resource")]


def test_the_filing_is_shown_a_page_at_a_time_and_exported_whole(floor, world, page, monkeypatch):
    monkeypatch.setattr("auctions.forward.views.reading.FILING_ROWS", 1)
    floor.fleet(A=("GEN", 40, 40), B=("GEN2", 40, 40))
    floor.start()
    floor.play(13)
    floor.approve()
    client, url = page(world.outsider), f"/auctions/{floor.auction.pk}/results/"
    shown = [client.get(url + query).getvalue().decode() for query in ("", "?page=2", "?page=2&export=csv")]
    assert [("Unit A" in text, "Unit B" in text) for text in shown] == [(True, False), (False, True), (True, True)]


def test_a_rejected_bid_is_told_when_the_clock_reaches_it_and_paid_its_price(floor, cycle, world, page):
    units = floor.fleet(A=("GEN", 100, 100), B=("GEN2", 60, 60))
    bid = determined(cycle, cycle.bid(units["A"], "static", (8, 100)))
    floor.start(curve_points=SLOPE)
    floor.reject("A", f"bid {bid.pk}")
    url, own = floor.entrant("A").get_absolute_url(), page(world.bidder)
    floor.play(9)
    assertNotContains(own.get(url), "Voltage support")
    assert floor.play(7)[0].excess_mw == 30
    assertContains(own.get(url), "Voltage support")
    assert world.seller.notices.filter(subject__endswith="is rejected for reliability").count() == 1
    floor.play(3)
    floor.approve()
    public = page(world.outsider).get(f"/auctions/{floor.auction.pk}/results/")
    assertContains(public, "Voltage support")
    assertNotContains(public, "$8.000")
    assert (fresh(bid).state, fresh(bid).cleared_mw, fresh(bid).retained_mw) == ("closed", 0, 100)
    assertContains(own.get(f"/auctions/{floor.auction.pk}/results/"), "100.000 MW retained at $8.000")
    lines = settled(floor, Month("2027-06"))
    assert [lines["A", item] for item in ("fca_payment", "reliability_payment")] == [400_000, 400_000]
    assert lines["OUT", "reliability_charge"] == -400_000


def test_a_dynamic_bid_is_reviewed_once_its_round_has_ended(floor, world, page):
    floor.fleet(A=("GEN", 100, 100), B=("GEN2", 80, 80))
    floor.start(curve_points=SLOPE)
    floor.open(3)
    floor.offer("A", (5, 0))
    with refused("nothing that can be rejected now"):
        floor.reject("A", "round 1")
    floor.end()
    review = page(world.manager).get(f"/auctions/{floor.auction.pk}/rounds/1/close/")
    assertContains(review, "Dynamic de-list bid of 100.000 MW at $5.000")
    floor.reject("A", "round 1")
    assert floor.close()[0].excess_mw == 10


def test_an_export_that_clears_is_recorded_for_settlement_up_to_its_interfaces_limit(floor, cycle):
    units = floor.fleet(A=("GEN", 100, 100), B=("GEN2", 80, 80))
    bid = determined(cycle, cycle.bid(units["A"], "export", (5, 40), interface="cross_sound"))
    floor.start(curve_points=SLOPE, transfer_limits=[{"interface": "cross_sound", "import_mw": 0, "export_mw": D(15)}])
    floor.play(3)
    floor.approve()
    assert (ledger(JULY)["A", "fca", 3.5], fresh(bid).cleared_mw) == (85, 15)
    assert list(Export.objects.values_list("resource", "interface_zone", "mw")) == [("A", "Rest-of-Pool", 15)]


def test_a_retained_import_is_paid_its_bid_although_its_interface_is_cheaper(floor, cycle):
    units = floor.fleet(A=("GEN", 100, 100), B=("GEN2", 100, 100), C=("GEN2", 30, 30))
    bid = determined(cycle, cycle.bid(units["A"], "static", (8, 100)))
    cycle.period.entries.exclude(code="B").update(type="import", location="new_york_ac")
    floor.start(
        curve_points=points((160, 14), (300, 0)), transfer_limits=[{"interface": "new_york_ac", "import_mw": D(50)}]
    )
    floor.reject("A", f"bid {bid.pk}")
    floor.play(0)
    floor.approve()
    lines = settled(floor, Month("2027-06"))
    assert lines.get(("A", "fca_payment"), 0) + lines["A", "reliability_payment"] == 800_000


@pytest.mark.parametrize(("kind", "winter", "remains"), [("generator", 70, (20, 20)), ("intermittent", 250, (20, 50))])
def test_what_remains_after_a_partial_retirement(floor, cycle, world, kind, winter, remains):
    cycle.at(date(2023, 3, 1))
    units = floor.fleet(A=("GEN", 100, winter), B=("GEN2", 120, 100))
    determined(cycle, cycle.bid(units["A"], "retirement", (12, 80)), monitor_price=D(12))
    cover = cycle.submit(COMPOSITE_STARTER, units["B"], who="buyer", partner=world.seller.organisation, mw=D(1))
    with pytest.raises(Refusal, match="has bid to leave for good"):
        cycle.move(cover, "confirm", winter_entry=units["A"])
    cycle.period.entries.filter(code="A").update(type=kind)
    floor.start(curve_points=SLOPE)
    floor.play(5)
    floor.approve()
    assert Resource.objects.values_list("summer_mw", "winter_mw").get(period="2027-28", code="A") == remains
    assert Departure.objects.get().remaining_mw == 20


class TestLeavingForGood:
    @pytest.fixture
    def bid(self, floor, cycle):
        """To retire 30 MW at $12, which the monitor lowers to $3."""
        cycle.at(date(2023, 3, 1))
        units = floor.fleet(A=("GEN", 30, 30), B=("GEN2", 100, 100))
        return determined(cycle, cycle.bid(units["A"], "retirement", (12, 30)), monitor_price=D(3))

    def hold(self, floor, cycle):
        cycle.at(MAY)
        project = cycle.qualified(package={"is_rationable": True})
        floor.start(curve_points=SLOPE)
        floor.play(5, offers={project: [(8, 0)]})
        floor.approve()
        return project.code

    def test_with_no_election_it_stays_above_the_monitors_price(self, floor, cycle, bid):
        self.hold(floor, cycle)
        assert (ledger(JULY), Departure.objects.count()) == ({("A", "fca", 7): 30, ("B", "fca", 7): 100}, 0)

    def test_under_conditional_treatment_a_second_run_replaces_it(self, floor, cycle, bid):
        cycle.move(bid, "elect_conditional", wants_reliability_review=False)
        project = self.hold(floor, cycle)
        assert ledger(JULY) == {("B", "fca", 7): 100, (project, "fca", 8): 20}
        assert list(Departure.objects.values_list("unit__code", "remaining_mw")) == [("A", 0)]
        assert not Resource.objects.filter(period="2027-28", code="A").exists()

    @pytest.mark.parametrize(("has_benefit", "price"), [(True, 7), (False, 8)])
    def test_a_retirement_has_a_proxy_only_for_a_portfolio_benefit(self, floor, cycle, bid, has_benefit, price):
        cycle.move(bid, "elect_retirement", wants_reliability_review=False)
        cycle.move(bid, "test_portfolio", "monitor", "Tested", has_portfolio_benefit=has_benefit)
        project = self.hold(floor, cycle)
        assert ledger(JULY) == {("B", "fca", price): 100, (project, "fca", 8): 20}


def test_at_the_floor_each_resource_gives_up_price_or_mw(floor, cycle, world):
    cycle.at(eastern_time(date(2011, 3, 1)))
    cycle.schedule("2015-16", date(2012, 4, 2), starting_price=D(14), peak_forecast_mw=D(20000))
    cycle.constrain(me="export")
    units = [f"{code},Unit {code},GEN,generator,ct" for code in "ABC"]
    sizes = {"A": 50, "B": 50, "C": 25}
    ratings = [f"{code},{season},2009-01-01,{mw}" for code, mw in sizes.items() for season in ("summer", "winter")]
    cycle.load(fleet=units, ratings=ratings)
    cycle.compute()
    floor.start(100)
    assert services.tariff_floor(cycle.period) == D("4.5")
    with refused("no lower than $4.500"):
        floor.open("4.499")
    floor.play("4.5")
    bidding.elect_proration(actor=world.bidder, entrant=floor.entrant("B"), prorates_mw=True, now=clock.now())
    floor.reject("C", "proration")
    floor.approve()
    # 100 MW × $4.50 in all, and the rest of C's price as a retention.
    assert ledger(Month("2015-07")) == {("A", "fca", 3.6): 50, ("B", "fca", 4.5): 40, ("C", "fca", 3.6): 25}
    assert list(Retention.objects.values_list("resource", "mw", "price")) == [("C", 25, D("4.5"))]
    # Maine's limit did not bind, so in this period it is part of Rest-of-Pool.
    assert list(cycle.period.zones.values_list("name", "clearing_price")) == [("Rest-of-Pool", D("3.6"))]
