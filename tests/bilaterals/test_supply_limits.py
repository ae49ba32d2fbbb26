from datetime import date, timedelta
from decimal import Decimal

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from portal.dates import Month, eastern_time, months_of
from portal.market.models import ObligationEntry, Outage, Resource
from portal.workflow.sweeps import run_sweeps
from qualification.monitoring.models import Commitment, Milestone
from qualification.sponsors.models import Registration
from settlement.bilaterals.services import review_held
from tests.bilaterals.helpers import A_TO_B, PERIOD, lines, refused, window
from tests.world import CLOSE, MARKET, MAY, SECOND

THIRD = "third_annual_bilateral"
ALDER, BIRCH = MARKET["resources"]


def annual(world, mw, **terms):
    return world.enter(mw, **{"kind": "annual", "period": PERIOD, **A_TO_B, **terms})


def seasonal(world, mw, season, **terms):
    return annual(world, mw, kind="seasonal", season=season, **terms)


def alder_by_month(world):
    return [world.obligations(month)["A"] for month in months_of(PERIOD)]


def test_an_annual_deal_moves_every_month_and_is_paid_each_month(world):
    window("first_annual_bilateral")
    world.agree(annual(world, "20", price=Decimal("1.5")))
    assert alder_by_month(world) == [80] * 12
    assert lines(world.run(Month("2024-02")), "bilateral_payment") == {"GEN": -30_000, "GEN2": 30_000}


@pytest.mark.parametrize(
    ("kind", "season", "held"),
    [
        ("generator", "summer", [90] * 4 + [100] * 8),
        ("generator", "winter", [100] * 4 + [90] * 8),
        ("active_demand", "summer", [90] * 6 + [100] * 4 + [90] * 2),
        ("active_demand", "winter", [100] * 6 + [90] * 4 + [100] * 2),
    ],
)
def test_a_season_is_that_of_the_resource_that_sheds(world, kind, season, held):
    world.load_tables(resources=[ALDER.replace("generator", kind), BIRCH])
    window(THIRD)
    world.agree(seasonal(world, "10", season))
    assert alder_by_month(world) == held


def test_where_seasons_differ_the_lowest_month_of_the_acquiring_resource_limits_it(world):
    """Birch, as demand, has its summer's 30 MW free in October, November, April and May of Alder's winter."""
    window(THIRD)
    assert world.move(seasonal(world, "45", "winter"), "confirm", world.buyer).state == "confirmed"
    world.load_tables(resources=[ALDER, BIRCH.replace("generator", "active_demand")])
    with refused("30.001 MW is more than the 30.000 MW unobligated on Birch Station in October 2023"):
        world.move(seasonal(world, "30.001", "winter"), "confirm", world.buyer)


def test_the_lowest_monthly_obligation_limits_what_is_shed(world):
    world.load_tables(obligations=[*MARKET["obligations"], "A,2024-01,2024-01,monthly_auction,-88,1"])
    window(THIRD)
    with refused(r"12.001 MW is more than the 12.000 MW obligation of Alder Station in January 2024 \(III.13.5.1\(b"):
        annual(world, "12.001")
    assert (annual(world, "12").state, seasonal(world, "100", "summer").state) == ("submitted", "submitted")


def test_a_seasonal_deal_needs_the_third_window_and_an_annual_one_takes_the_next(world):
    first = window("first_annual_bilateral")
    with refused("third annual window"):
        seasonal(world, "1", "summer")
    third = window(THIRD, opens_at=CLOSE + timedelta(days=1), closes_at=CLOSE + timedelta(days=3))
    assert [annual(world, "1", now=now).window for now in (CLOSE, CLOSE + SECOND)] == [first, third]
    with refused("closed at"):
        annual(world, "1", now=third.closes_at + SECOND)


def test_an_annual_window_closes_before_its_period(world, api):
    dates = {"kind": THIRD, "period": PERIOD, "opens_at": "2023-05-01T09:00"}
    late = api(world.reviewer).post("/api/v1/windows/", {**dates, "closes_at": "2023-06-01T09:00"})
    assertContains(late, "before June 2023 begins", status_code=400)


@pytest.mark.parametrize(("first", "last", "bars"), [("06-30", "07-09", True), ("07-01", "07-09", False)])
def test_an_approved_outage_bars_a_monthly_deal_only(world, api, first, last, bars):
    days = {"resource": "B", "first_day": f"2023-{first}", "last_day": f"2023-{last}"}
    assert api(world.buyer).post("/api/v1/outages/", days).status_code == 403
    assert api(world.reviewer).post("/api/v1/outages/", days).data["resource"] == "B"
    deal = world.bilateral()
    checks = api(world.buyer).get(f"/api/v1/bilaterals/{deal.pk}/moves/").data["results"][0]["checks"]
    assert [check["section"] for check in checks if not check["passed"]] == ["III.13.5.1(i)"] * bars
    window(THIRD)
    assert world.agree(annual(world, "10")).state == "approved"


def test_an_outage_recorded_after_confirmation_stops_the_approval_until_it_is_cancelled(world, page):
    deal, staff = world.confirmed_bilateral(), page(world.reviewer)
    staff.post("/outages/new/", {"resource": "B", "first_day": "2023-06-02", "last_day": "2023-06-03"})
    assertContains(page(world.buyer).get("/outages/"), "2 Jun 2023")
    assertNotContains(page(world.seller).get("/outages/"), "2 Jun 2023")
    with refused("approved outage in June 2023"):
        world.move(deal, "approve", world.reviewer)
    staff.post(f"/outages/{Outage.objects.get().pk}/cancel/")
    assert world.move(deal, "approve", world.reviewer).state == "approved"


def test_self_supply_may_be_shed_and_does_not_pass_to_the_other_resource(world):
    """Charlie's charge stays (150 − 100 MW of self-supply) × $2,000, and Birch is paid only the bilateral's price."""
    world.load_tables(replace=True, obligations=["A,2023-06,2024-05,self_supply,100,,LOAD", MARKET["obligations"][1]])
    world.approved_bilateral(mw="30", price="1")
    run = world.run()
    assert (lines(run, "load_charge"), lines(run, "bilateral_payment")["GEN2"]) == ({"LOAD": -100_000}, 30_000)
    assert not ObligationEntry.objects.filter(resource__code="B", source="self_supply").exists()


def test_a_sponsor_that_is_not_yet_a_market_participant_cannot_trade(world):
    Registration.objects.create(organisation_id="GEN2", created_at=MAY)
    with refused(r"Bravo Power is not a Market Participant \(III.1.4.3\(c\)\)"):
        world.confirmed_bilateral()


@pytest.fixture
def project(cycle, world):
    """Alpha's 50 MW project has cleared for 2027-28, and is not built."""
    proposal = cycle.qualified()
    cycle.wire(10**7)
    cycle.at("auction", 1)
    cycle.clear(proposal, 50)
    cycle.at(date(2027, 3, 1))
    world.load_tables(
        zones=[*MARKET["zones"], "2027-28,ROP,rest_of_pool,2,1000"],
        resources=[*MARKET["resources"], BIRCH.replace("2023-24", "2027-28")],
        obligations=[*MARKET["obligations"], "B,2027-06,2028-05,fca,50,2"],
    )
    now = eastern_time(date(2027, 3, 1), 12)
    run_sweeps(now)
    dates = {"opens_at": now - timedelta(days=9), "closes_at": now + timedelta(days=80), "period": "2027-28"}
    window("monthly_bilateral", "2027-06", **dates)
    return Resource.objects.get(code=proposal.entry.code)


def to_project(world, project, mw):
    sides = {"transferring_resource": "B", "acquiring_resource": project.code}
    return world.enter(mw, month=Month("2027-06"), **sides)


def shed_in_june(project, mw):
    project.obligations.create(
        mw=-mw, first_month="2027-06", last_month="2027-06", source="annual_auction", recorded_at=MAY
    )


def test_a_resource_that_is_not_commercial_takes_on_no_monthly_obligation(world, project):
    shed_in_june(project, 10)
    with refused(r"has not achieved Commercial Operation, so may take on nothing \(III.13.5.1\(j\)\)"):
        to_project(world, project, "1")
    Commitment.objects.update(commercial_on=date(2027, 2, 1))
    assert to_project(world, project, "1").state == "submitted"


def test_unless_it_is_to_bring_a_negative_obligation_up_to_zero(world, project):
    shed_in_june(project, 53)
    with refused("may take on only the 3.000 MW"):
        to_project(world, project, "3.001")
    assert to_project(world, project, "3").state == "submitted"


def test_a_late_project_is_covered_in_an_annual_window_with_four_business_days_of_notice(world, project):
    """The window opens on Monday 15 March, so Tuesday 9 March is the last day for notice."""
    Milestone.objects.filter(name=Milestone.OPERATION).update(planned_on=date(2027, 7, 15))
    opens_at = eastern_time(date(2027, 3, 15), 9)
    third = window(THIRD, opens_at=opens_at, closes_at=opens_at + timedelta(days=4), period="2027-28")
    terms = {"transferring_resource": project.code, "acquiring_resource": "B", "covers_project": True}
    with refused("four Business Days"):
        world.enter("10", month=Month("2027-07"), now=eastern_time(date(2027, 3, 10)), **terms)
    in_time = eastern_time(date(2027, 3, 9), 23)
    july, august = (world.enter("10", month=Month(month), now=in_time, **terms) for month in ("2027-07", "2027-08"))
    assert (july.state, july.window) == ("held", third)
    review_held(opens_at)
    for deal in (july, august):
        deal.refresh_from_db()
    assert (july.state, august.state) == ("submitted", "rejected")
