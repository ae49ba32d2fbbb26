"""In 2023-24, A has 120 MW in summer and 130 in winter and owes 100. B has 80 and 95, and owes 50."""

import re
from datetime import date

import pytest
from django.core.files.base import ContentFile
from django.test import Client
from pytest_django.asserts import assertContains, assertNotContains

from auctions.clearing.auction import Side
from auctions.reconfiguration import clearing, orders, scheduling
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import Reconfiguration
from auctions.reconfiguration.uploads import upload_orders
from portal import clock
from portal.dates import Month, eastern_time
from portal.errors import Refusal
from portal.market.outages import record_outage
from qualification.assurance.models import Account
from tests.auctions.helpers import JULY, D, points
from tests.cycle import fresh, refused
from tests.exports import export
from tests.world import JUNE, MARKET

pytestmark = pytest.mark.slow


def with_zone(world, kind, limit, period="2023-24"):
    """C is in it, with 40 MW, and owes 30."""
    world.load_tables(
        zones=[*MARKET["zones"], f"{period},Z,{kind},4,100,{limit}"],
        resources=[*MARKET["resources"], f"{period},C,Cedar Station,GEN2,Z,generator,40,40"],
        obligations=[*MARKET["obligations"], "C,2023-06,2024-05,fca,30,4"],
    )


def test_a_period_has_three_annual_auctions_and_one_each_month(desk, cycle):
    desk.open("first")
    deadlines = [Month.of(auction.closes_at) for auction in Reconfiguration.objects.all()]
    assert deadlines == ["2021-06", "2022-08", "2023-03", *Month("2023-05").through(Month("2024-04"))]
    with refused("scheduled already"):
        desk.as_manager(scheduling.schedule_auctions, period=desk.auction.period)
    third = Reconfiguration.objects.get(kind="third")
    cycle.at(date(2023, 1, 10))
    dates = {"opens_at": eastern_time(date(2023, 2, 1)), "closes_at": eastern_time(date(2023, 2, 8), 17)}
    with refused("needs its notice", "9 Feb 2023"):
        desk.as_manager(scheduling.change_terms, auction=third, answers=dates)


def test_a_monthly_auction_reaches_the_ledger_and_the_statement(desk, world):
    desk.open("monthly", JUNE)
    assert "offer up to 20.000 MW, or bid up to 100.000 MW" in world.seller.notices.first().body
    desk.place("A", ("demand", 10, 3), ("demand", 15, "1.5"))
    desk.place("B", ("supply", 8, 1), ("supply", 20, "2.25"))
    assert desk.traded() == {("A", 2.25): -10, ("B", 2.25): 10}
    assert (world.obligations(), world.obligations(JUNE.plus(1))) == ({"A": 90, "B": 60}, {"A": 100, "B": 50})
    assert world.issue()["GEN2"].lines.get(item="reconfiguration_payment").amount == 22_500


def test_many_orders_are_shown_a_page_at_a_time(desk, world, page, monkeypatch):
    monkeypatch.setattr("auctions.reconfiguration.views.reading.ORDERS_A_PAGE", 1)
    desk.open("monthly", JUNE)
    desk.place("A", ("demand", 11, 3), ("demand", 17, "1.5"))
    shown = [page(world.seller).get(desk.auction.get_absolute_url(), {"page": number}).text for number in (1, 2)]
    assert [("17.000" in text, "11.000" in text) for text in shown] == [(True, False), (False, True)]
    assert [text.count("export=csv") for text in shown] == [1, 1]


def test_each_limit_on_what_a_resource_sends(desk, world, cycle):
    desk.open("monthly", "2024-01")
    assert (desk.limits("A"), desk.limits("B")) == ([30, 100], [45, 50])
    for lines, words in (
        ([("supply", 20, 1), ("supply", "10.001", 2)], "more than the 30.000 MW that is unobligated in January 2024"),
        ([("demand", "100.001", 1)], "more than the 100.000 MW that it is obligated to"),
        ([("supply", 1, price) for price in range(6)], "at most 5 supply offers"),
        ([("supply", 1, 2), ("demand", 1, 2)], "trade with itself"),
        ([("demand", 1, "10.001")], "a price from $0 to $10.000"),
    ):
        with refused(words):
            desk.place("A", *lines)
    days = {"first_day": date(2024, 1, 31), "last_day": date(2024, 2, 2)}
    record_outage(actor=world.reviewer, resource="A", now=clock.now(), **days)
    with refused("approved outage"):
        desk.place("A", ("supply", 1, 1))
    cycle.at(desk.auction.closes_at)
    desk.place("A", ("demand", 100, 10))
    cycle.at(desk.auction.closes_at, 1)
    with refused("The deadline passed"):
        desk.place("A")
    with refused("the terms stand"):
        desk.as_manager(scheduling.change_terms, auction=desk.auction, answers={"closes_at": Month("2024-01").start})


def test_an_annual_offer_is_limited_by_the_tightest_month_and_by_exports(desk, world):
    world.load_tables(exports=["A,ROP,2023-12,2023-12,18"])
    desk.open("first")
    assert (desk.limits("A"), desk.limits("B")) == ([12, 100], [30, 50])


@pytest.mark.parametrize(
    ("kind", "month", "summer", "winter"),
    [("first", "", 125, 130), ("second", "", 125, 130), ("third", "", 110, 128), ("monthly", "2023-10", 110, 140)],
)
def test_qualified_capacity_follows_the_ratings_that_each_auction_reads(desk, cycle, kind, month, summer, winter):
    ratings = ["A,summer,2018-08-01,150", "A,summer,2019-08-01,125", "A,summer,2022-08-01,110"]
    ratings += ["A,winter,2019-02-01,128", "A,winter,2023-02-01,140"]
    cycle.load(fleet=["A,Alder Station,GEN,generator,ct"], ratings=ratings)
    desk.open(kind, month)
    assert (desk.capacity("A").summer_mw, desk.capacity("A").winter_mw) == (summer, winter)


def test_a_zone_keeps_its_requirement_and_has_its_own_price(desk, world):
    with_zone(world, "import", 26)
    desk.open("monthly", JUNE)
    desk.place("A", ("supply", 20, 1))
    desk.place("C", ("demand", 10, 6))
    assert desk.traded() == {("A", 1): 4, ("C", 6): -4}


def test_the_demand_curve_trades_in_an_annual_auction(desk):
    # At the 150 MW that are held the curve is at $5, and it falls by ten cents a MW.
    desk.open("second", curve_points=points((100, 10), (200, 0)))
    desk.place("A", ("supply", 20, 4))
    assert desk.traded() == {("A", 4): 10}


def test_the_iso_bids_for_a_zones_shortfall_at_the_starting_price(desk, world):
    with_zone(world, "import", 36)
    desk.open("first")
    assert "the ISO will bid for 6.000 MW in Z" in world.seller.notices.first().body
    desk.place("A", ("supply", 20, 1))
    desk.place("C", ("supply", 10, 7))
    assert desk.traded() == {("C", 7): 6}
    assert desk.auction.areas.get(name="Z").capacity_mw == 36
    assert fresh(desk.auction).iso_results == ["Of the ISO's bid for 6.000 MW in Z, 6.000 MW cleared."]


@pytest.mark.parametrize(
    ("kind", "bid", "shed"), [("third", 2, 5), ("third", 3, 10), ("third", 1, 0), ("second", 3, 0)]
)
def test_the_iso_releases_a_surplus_along_its_curve(desk, world, kind, bid, shed):
    # Z cleared at $4, so none of the 10 MW is offered at $1, half at $2 and all at $3.
    with_zone(world, "export", 20)
    desk.open(kind)
    desk.place("C", ("demand", 30, bid))
    assert desk.traded() == ({("C", bid): -shed} if shed else {})


@pytest.mark.parametrize(("requirement", "traded"), [(60, {("B", 1): 10}), (30, {("B", 0.75): -5})])
def test_before_demand_curves_the_iso_trades_for_the_system(desk, world, requirement, traded):
    world.load_tables(
        periods=["2017-18,2009,10,20000"],
        zones=["2017-18,ROP,rest_of_pool,2,1000"],
        resources=["2017-18,B,Birch Station,GEN2,ROP,generator,80,95"],
        obligations=["B,2017-06,2018-05,fca,50,2"],
        peak_loads=["LOAD,ROP,2017-06,2018-05,1000"],
    )
    desk.open("third", period="2017-18", requirement_mw=D(requirement))
    desk.place("B", ("supply", 30, 1), ("demand", 30, "0.75"))
    assert desk.traded() == traded


class TestShortfalls:
    def open(self, desk, rating):
        desk.cycle.load(fleet=["A,Alder Station,GEN,generator,ct"], ratings=[f"A,summer,2022-08-01,{rating}"])
        desk.open("third")
        desk.place("B", ("supply", 30, 3))

    @pytest.mark.parametrize(("rating", "shed"), [("80", 0), ("79.999", 20.001)])
    def test_a_decrease_of_over_a_fifth_is_bid_for(self, desk, rating, shed):
        self.open(desk, rating)
        assert desk.traded().get(("A", 3), 0) == -shed

    @pytest.mark.parametrize(("is_accepted", "shed"), [(True, 0), (False, 25)])
    def test_unless_its_plan_is_accepted(self, desk, world, cycle, is_accepted, shed):
        self.open(desk, 75)
        plan = {"actor": world.seller, "capacity": desk.capacity("A"), "plan": "A new rotor in April."}
        with refused("The deadline passed"):
            orders.send_plan(now=clock.now(), **plan)
        orders.send_plan(now=desk.auction.notifies_at, **plan)
        with refused("must decide on the plan"):
            desk.clear()
        decision = {"capacity": desk.capacity("A"), "is_accepted": is_accepted, "reason": "Seen"}
        orders.decide_plan(actor=world.reviewer, now=clock.now(), **decision)
        assert desk.traded().get(("A", 3), 0) == -shed

    def test_a_late_project_is_bid_for_and_cannot_offer_in_a_month(self, desk, floor, cycle):
        floor.fleet(B=("GEN2", 100, 100))
        project = cycle.qualified()
        floor.start(120)
        floor.play(4, project, offers={"B": [(5, 0)]})
        floor.approve()
        fresh(project).commitment.milestones.filter(name="Commercial operation").update(planned_on=date(2027, 8, 1))
        desk.open("third", period="2027-28")
        desk.place("B", ("supply", 30, 6))
        assert desk.traded() == {(project.code, 14): -30, ("B", 14): 30}
        desk.open("monthly", JULY, period="2027-28")
        assert desk.limits(project.code) == [0, 20]


def test_a_terminated_increment_and_an_unbuilt_repowering_have_nothing_to_offer(desk, floor, cycle):
    units = floor.fleet(A=("GEN", 100, 100), C=("GEN", 30, 30))
    size = {"summer_mw": D(15), "winter_mw": D(15), "was_capacity_resource": True}
    increment = cycle.qualified("incremental", existing=units["A"], **size)
    repowering = cycle.qualified("repowering", existing=units["C"], was_capacity_resource=True, queue_position=8)
    floor.start(165)
    floor.play(13, increment, repowering)
    floor.approve()
    cycle.move(cycle.move(fresh(increment).commitment, "withdraw", reason="No money"), "terminate", "reviewer", "Gone")
    desk.open("first", period="2027-28", curve_points=points((0, 1), (1, 0)))
    assert desk.limits("A") == [0, 100]
    desk.open("monthly", JULY, period="2027-28")
    assert "before Commercial Operation" in Limits(desk.auction).of(desk.capacity("C"), Side.SUPPLY).why


def test_a_rejection_clears_again_and_is_told_only_after_approval(desk, world, page, api):
    with_zone(world, "import", 0)
    desk.open("monthly", JUNE)
    desk.place("A", ("demand", 10, 5))
    desk.place("B", ("supply", 20, "1.111"))
    desk.place("C", ("supply", 10, 2), ("demand", 1, 0))
    desk.clear()
    with refused("would otherwise clear"):
        desk.as_manager(clearing.reject_orders, capacity=desk.capacity("C"), side="supply", reason="No")
    desk.as_manager(clearing.reject_orders, capacity=desk.capacity("B"), side="supply", reason="A weak line")
    url, listed = desk.auction.get_absolute_url(), f"/api/v1/reconfiguration-auctions/{desk.auction.pk}/"
    assertNotContains(page(world.buyer).get(url), "A weak line")
    assert {order["rejection"] for order in api(world.buyer).get(f"{listed}orders/").data["results"]} == {None}
    assert api(world.buyer).get(listed).data["areas"] == []
    with refused("cleared again since you looked"):
        desk.approve(seen=1)
    desk.approve()
    assert world.obligations() == {"A": 90, "B": 50, "C": 40}
    assert "Rejected for reliability: A weak line" in world.buyer.notices.first().body
    for address in (
        url,
        f"{url}resources/",
        f"{url}download/",
        f"{listed}orders/",
        "/api/v1/reconfiguration-resources/",
    ):
        text = page(world.seller).get(address).getvalue().decode()
        assert [secret for secret in ("1.111", "Birch", "A weak line") if secret in text] == []
    assertContains(page(world.manager).get(url), "Supply against demand")


def test_a_bilateral_in_between_cuts_an_order_and_voids_a_clearing(desk, world, cycle):
    deal = world.confirmed_bilateral(mw="25")
    desk.open("monthly", JUNE)
    desk.place("A", ("demand", 30, 5))
    desk.place("B", ("supply", 30, 1))
    desk.clear()
    world.move(deal, "approve", world.reviewer)
    with refused("must clear it again"):
        desk.approve()
    assert desk.traded() == {("A", 5): -5, ("B", 5): 5}
    assert desk.auction.orders.get(side="supply").note.startswith("Cut to 5.000 MW")


def test_a_company_that_is_suspended_at_the_deadline_is_left_out(desk):
    desk.open("monthly", JUNE)
    desk.place("A", ("demand", 10, 5))
    desk.place("B", ("supply", 10, 1))
    Account.objects.update_or_create(pk="GEN2", defaults={"cure_by": clock.now()})
    desk.cycle.at(clock.now(), 1)
    with refused("suspended"):
        desk.place("B", ("supply", 5, 1))
    desk.cycle.at(desk.auction.closes_at, 60)
    desk.cycle.wire(1, "GEN2")
    assert Account.objects.get(pk="GEN2").cure_by is None
    assert desk.traded() == {}


def test_an_auction_that_is_not_approved_in_time_lapses(desk, cycle):
    desk.open("monthly", JUNE)
    desk.clear()
    cycle.at(JUNE.start)
    with refused("June 2023 has begun"):
        desk.approve()
    cycle.sweep()
    assert fresh(desk.auction).state == "lapsed"


def test_a_file_is_taken_whole_or_not_at_all_and_comes_back_the_same(desk, world, page):
    desk.open("monthly", JUNE)

    def upload(rows, **options):
        file = ContentFile(f"Resource,Side,MW,Price\n{rows}".encode(), name="june bids.csv")
        return upload_orders(actor=world.seller, auction=desk.auction, file=file, now=clock.now(), **options)

    assert upload('A,Demand,10,$1.50\nA,supply,"5",3').placed == 2
    with refused("row 3, column mw"):
        upload("A,demand,1,1\nA,demand,lots,1")
    with refused("You lead no resource 'B'"):
        upload("A,demand,1,1\nB,demand,1,1")
    with pytest.raises(Refusal) as refusal:
        upload("A,demand,101,1\nA,sideways,1,1\nB,demand,lots,1\n,demand,1,1")
    expected = [
        r"row 2, column resource: .*101\.000 MW in demand bids is more than the 100\.000 MW",
        "row 3, column side: 'sideways' is not one of",
        "row 4, column mw: 'lots'",
        "row 4, column resource: You lead no resource 'B'",
        "row 5, column resource: a value is needed",
    ]
    for fault, pattern in zip(refusal.value.messages, expected, strict=True):
        assert re.match(f"june bids.csv, {pattern}", fault)
    before = "demand bid of 10.000 MW at $1.500, supply offer of 5.000 MW at $3.000"
    change = f"Alder Station (A): from {before} to demand bid of 1.000 MW at $1.000."
    assert upload("A,demand,1,1", preview=True)[:3] == (1, [change], [])
    download = page(world.seller).get(f"{desk.auction.get_absolute_url()}download/").getvalue().decode()
    assert download == "resource,side,mw,price\nA,demand,10.000,1.500\nA,supply,5.000,3.000\n"


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_the_pages_export_of_offers_and_bids_uploads_again(desk, world, page, file_format):
    desk.open("monthly", JUNE)
    desk.place("A", ("demand", 10, 1.5), ("supply", 5, 3))
    desk.place("B", ("supply", 7, 2))
    seller, url, sent = page(world.seller), desk.auction.get_absolute_url(), list(desk.auction.orders.values())
    assertContains(seller.get(url), "Export XLSX")
    exported = export(seller, url, file_format)
    for buttons in ({"preview": ""}, {}):
        answer = seller.post(f"{url}upload/", {"file": exported.file(), **buttons}, follow=True)
        assertContains(answer, "Nothing is added or changed")
    assert list(desk.auction.orders.values()) == sent

    exported.rows[0]["mw"] = "9"
    seller.cookies["progress"] = watcher = "a" * 32
    previewed = seller.post(f"{url}upload/", {"file": exported.file(), "preview": ""})
    assertContains(previewed, "to demand bid of 9.000 MW")
    assert list(desk.auction.orders.values()) == sent
    assert Client().get(f"/progress/{watcher}/").json() == {"doing": "Placing", "done": 0, "total": 1}
    seller.post(f"{url}upload/", {"previewed": re.search('name="previewed" value="([^"]*)"', previewed.text)[1]})
    assert sorted(desk.auction.orders.standing().values_list("mw", flat=True)) == [5, 7, 9]


def test_an_auction_through_the_api(desk, world, cycle, api):
    cycle.at(date(2023, 5, 1))
    manager, seller, buyer = map(api, (world.manager, world.seller, world.buyer))
    june = manager.post("/api/v1/reconfiguration-auctions/schedule/", {"period": "2023-24"}).data["results"][0]
    url = f"/api/v1/reconfiguration-auctions/{june['id']}/"
    bid = {"resources": [{"resource": "A", "orders": [{"side": "demand", "mw": "7", "price": "3"}]}]}
    assert "not taken until" in seller.post(f"{url}orders/", bid).data["detail"]
    cycle.at(date(2023, 5, 24))
    assert seller.post(f"{url}orders/", bid).data["count"] == 1
    assert buyer.get("/api/v1/reconfiguration-resources/").data["results"][0]["may_offer"]["mw"] == "30.000"
    file = ContentFile(b"resource,side,mw,price\nB,supply,9,2", name="orders.csv")
    assert buyer.post(f"{url}upload/", {"file": file}, format="multipart").data["placed"] == 1
    cycle.at(date(2023, 5, 26))
    assert manager.post(f"{url}clear/").data["areas"][0]["price"] == "2.000"
    api(world.reviewer).post(f"{url}approve/", {"clearing": 1})
    assert buyer.get(f"{url}orders/").data["results"][0]["cleared_mw"] == "7.000"
