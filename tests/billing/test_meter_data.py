import pytest
from pytest_django.asserts import assertContains

from portal.tables.faults import BadInput
from portal.tables.sources import Sheet
from settlement.inputs.leads import change_lead
from settlement.inputs.models import PeakLoad, Reading, Scarcity
from settlement.metering.services import load_table
from tests.bilaterals.helpers import EVENT, JULY_1, refused
from tests.billing.helpers import at, file_of, issue, upload
from tests.world import JUNE, MARKET


@pytest.fixture
def world(world, time_machine):
    time_machine.move_to(JULY_1, tick=False)
    return world


def test_a_participant_uploads_readings_and_sees_its_preliminary_scores(committed_world, page, api):
    world = committed_world
    events = file_of("Interval Start,Condition,Requirement MW,Balancing Ratio\n6/12/2023 17:00,ten_minute,0,0.8")
    api(world.settlements).post("/api/v1/meter-data/load/", {"table": "scarcity", "file": events}, format="multipart")
    readings = file_of("resource,interval_start,energy_mw\nA,6/12/2023 17:00,110", "June meters.csv")
    job = page(world.seller).post("/meter-data/", {"table": "performance", "file": readings}, follow=True)
    assertContains(job, "performance: 1 added")
    assertContains(page(world.viewer).get("/meter-data/"), "Scores trade by 5 Jul 2023, 12:00 ET")
    assertContains(page(world.viewer).get("/bilaterals/scores/2023-06/"), "30.000")


def test_anothers_resource_is_refused_like_one_that_does_not_exist(world):
    for code in "BZ":
        with pytest.raises(BadInput, match=f"row 3, column resource: no resource '{code}' is in your resources"):
            upload(world.seller, "performance", "2023-06-12 17:00,A,1", f"2023-06-12 17:00,{code},1")
    with pytest.raises(BadInput, match="no participant 'LOAD' is in your company"):
        upload(world.seller, "peak_loads", "LOAD,ROP,2023-06,2023-06,1")
    with refused("Choose one of: performance, peak_loads"):
        upload(world.seller, "scarcity", *EVENT["scarcity"])
    assert (Reading.objects.count(), Scarcity.objects.count()) == (0, 0)


def test_a_peak_contribution_replaces_only_its_own_months(world):
    world.add_person("retailer", "LOAD", "maintainer")
    world.load_tables(peak_loads=[*MARKET["peak_loads"], "GEN2,ROP,2023-06,2024-05,50"])
    issue(world, JUNE)
    for _ in range(2):
        upload(world.retailer, "peak_loads", "LOAD,ROP,2023-11,2023-12,900", now=at(11, 1))
    assert sorted(PeakLoad.objects.values_list("participant", "first_month", "last_month", "peak_mw")) == [
        ("GEN2", "2023-06", "2024-05", 50),
        ("LOAD", "2023-06", "2023-10", 1000),
        ("LOAD", "2023-11", "2023-12", 900),
        ("LOAD", "2024-01", "2024-05", 1000),
    ]
    with pytest.raises(BadInput, match="changes June 2023"):
        upload(world.retailer, "peak_loads", "LOAD,ROP,2023-06,2023-07,900", now=at(11, 1))


def test_a_column_that_the_file_lacks_keeps_its_stored_value(world):
    upload(world.seller, "performance", "2023-06-12 17:00,A,70,15")
    only_energy = b"interval_start,resource,energy_mw\n2023-06-12 17:00,A,75"
    load_table(actor=world.seller, table="performance", sheets=[Sheet("x", "x.csv", lambda: only_energy)], now=JULY_1)
    assert list(Reading.objects.values_list("energy_mw", "reserve_mw")) == [(75, 15)]


def test_a_months_readings_and_scores_stay_with_whoever_led_the_resource_then(world, api, page):
    world.load_tables(**EVENT)
    change_lead(actor=world.settlements, resource="A", participant="GEN2", now=at(7, 10))
    with pytest.raises(BadInput, match="did not lead resource 'A' in 2023-06"):
        upload(world.buyer, "performance", "2023-06-12 17:00,A,0")
    assert upload(world.seller, "performance", "2023-06-12 17:00,A,111")[0][0].changed == 1
    scored = api(world.buyer).get("/api/v1/bilaterals/scores/?month=2023-06").data["results"]
    assert [row["resource"] for row in scored] == ["B"]
    scenario = {"start": "2023-06-20T15:00", "minutes": 5, "balancing_ratio": "0", "output_mw": {"A": "0"}}
    assert api(world.buyer).post("/api/v1/forecasts/what-if/", scenario).status_code == 400
    with pytest.raises(BadInput, match="resource A passed from GEN to another lead on 10 Jul 2023"):
        world.load_tables()


def test_figures_that_are_hard_to_believe_raise_warnings(world):
    world.load_tables(**EVENT, peak_loads=[*MARKET["peak_loads"], "GEN2,ROP,2023-06,2024-05,50"])
    assert "Alder Station (A)" in upload(world.seller, "performance", "2023-06-12 17:00,A,11000")[1][0]
    assert "half as much again" in world.run().warnings[0]
    upload(world.settlements, "peak_loads", "LOAD,ROP,2023-07,2023-07,0")
    assert "ROP add up to 50.000 MW, against 1,050.000 MW" in world.run(JUNE.plus(1)).warnings[0]
    with pytest.raises(BadInput, match="has not begun"):
        upload(world.seller, "performance", "2023-07-12 17:00,A,1")


def test_a_reading_that_can_move_no_money_does_not_hold_up_the_issue(world):
    run = world.run()
    upload(world.seller, "performance", "2023-06-12 17:00,A,1")
    assert len(world.issue(run)) == 3
