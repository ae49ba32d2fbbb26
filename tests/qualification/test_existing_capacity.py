from datetime import date
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from pytest_django.asserts import assertContains, assertNotContains

from portal.tables.faults import BadInput
from portal.tables.writer import zipped
from portal.workflow.jobs import run_job
from qualification.existing.models import ExistingCapacity, Rating, Unit
from tests.cycle import D, rated, sheets

WIND = "W,Wren Wind,GEN,intermittent,ct"


def figures(capacity):
    return capacity.summer_mw, capacity.winter_mw


def test_the_forums_five_ratings(cycle, world, page):
    capacity = cycle.existing([98, 101, 97, 100, 101], [103, 106, 108, 105, 105])
    assert figures(capacity) == (100, 105)
    shown = page(world.viewer).get(capacity.get_absolute_url())
    for text in ("7 Oct 2022", "7 Jun 2022", "97.000", "median of the positive ratings is 100.000 MW"):
        assertContains(shown, text)


def test_only_positive_ratings_count(cycle):
    assert cycle.existing([0, 101, -1, 100, 0]).base_summer_mw == D("100.5")


@pytest.mark.parametrize(("effective_on", "median"), [("2022-10-07", 110), ("2022-10-08", 100)])
def test_a_rating_is_read_on_the_fifth_business_day_of_october(cycle, effective_on, median):
    ratings = ["A,summer,2021-08-01,100", f"A,summer,{effective_on},120", "A,winter,2021-02-01,100"]
    assert cycle.existing(ratings=ratings).summer_mw == median


def test_the_forums_daily_cycle_hydro(cycle):
    months = [f"H,2021-{n:02},{mw}" for n, mw in enumerate([10, 12, 11, 11, 10, 9, 7, 7, 8, 11, 13, 14], 1)]
    capacity = cycle.existing(unit="H,Heron Falls,GEN,generator,me,,,yes", ratings=[], monthly_ratings=months)
    assert figures(capacity) == (D("7.75"), D("11.50"))


def test_the_forums_intermittent(cycle):
    output = []
    for year, summer, winter in zip(range(2018, 2023), [46, 24, 10, 15, 30], [25, 20, 12, 8, 0], strict=True):
        # Hours ending 14 to 18 count in summer, and 18 and 19 in winter. The 999s lie just outside them.
        hours = {"07-01 12": 999, "07-01 13": summer - 1, "07-01 15": summer, "07-01 17": summer + 9, "07-01 18": 999}
        hours |= {"01-10 16": 999, "01-10 17": winter - 1, "05-31 18": winter + 1, "01-10 19": 999}
        output += [f"W,{year}-{hour}:00,{mw}" for hour, mw in hours.items()]
    output += ["W,2017-07-01 13:00,999", "W,2022-10-01 17:00,999"]
    assert figures(cycle.existing(unit=WIND, ratings=[], hourly_output=output)) == (D("25.00"), D("13.00"))


@pytest.mark.parametrize(("kind", "median"), [("import", 20), ("export", 15)])
def test_scarcity_hours_count_and_a_zones_own_only_if_it_is_import_constrained(cycle, world, kind, median):
    world.load_tables(
        periods=["2022-23,2018,10,20000,,,1200"],
        zones=["2022-23,ROP,rest_of_pool,2,1000", "2022-23,CT,import,2,100"],
        resources=[],
        obligations=[],
        peak_loads=[],
        scarcity=["2022-07-01 09:05,ten_minute,,10,,1", "2022-07-01 10:55,zonal,CT,10,0,1"],
    )
    cycle.constrain(ct=kind)
    output = ["W,2022-07-01 09:00,20", "W,2022-07-01 10:00,90", "W,2022-07-01 11:00,999", "W,2022-07-01 13:00,10"]
    assert cycle.existing(unit=WIND, ratings=[], hourly_output=output).summer_mw == median


def test_demand_takes_its_latest_value_with_losses(cycle):
    assert figures(cycle.existing([5, 6, 7, 8, 10], 5, unit="E,Elm Savings,GEN,on_peak_demand,ct")) == (
        D("10.8"),
        D("5.4"),
    )


@pytest.mark.parametrize(("ends_on", "found"), [("2028-05-31", [80]), ("2028-05-30", [])])
def test_an_import_takes_the_lesser_of_contract_and_award_while_the_contract_lasts(cycle, ends_on, found):
    cycle.existing()
    cycle.load(fleet=[f"I,Ivy Tie,GEN,import,highgate,,,,,90,{ends_on}", "B,Birch,GEN,generator,ct"])
    cycle.load(awards=["I,2026-27,80"], ratings=rated("B", 1, 1))
    cycle.compute()
    assert [capacity.summer_mw for capacity in ExistingCapacity.objects.filter(code="I")] == found


@pytest.mark.parametrize(
    ("award", "summer"),
    [
        ("A,2025-26,15", 115),  # added to the median until it operates
        ("A,2025-26,130,,,yes", 130),  # a whole resource takes the place of what was there
        ("A,2021-22,15,,,,2021-06-01", 117),  # once it operates, earlier ratings are dropped
        ("A,2027-28,15", 100),  # this period's own auction has not been held
    ],
)
def test_what_cleared_as_new(cycle, award, summer):
    assert cycle.existing([100, 100, 100, 116, 118], awards=[award]).summer_mw == summer


def test_through_the_api_nothing_shows_until_it_is_notified(cycle, world, api):
    staff, lead, period = api(world.reviewer), api(world.seller), {"period": "2027-28"}
    files = {sheet.file: sheet.read() for sheet in sheets(fleet=["A,Alder,GEN,generator,ct"], ratings=rated("A", 9, 8))}
    upload = {"file": SimpleUploadedFile("fleet.zip", zipped(files))}
    run_job(staff.post("/api/v1/fleet/load/", upload, format="multipart").data["id"])
    assert lead.post("/api/v1/fleet/compute/", period).status_code == 403
    run_job(staff.post("/api/v1/fleet/compute/", period).data["id"])
    assert [client.get("/api/v1/qualified-capacity/").data["count"] for client in (staff, lead)] == [1, 0]

    assert staff.post("/api/v1/fleet/notify/", period).data == {"notified": 1}
    assert staff.post("/api/v1/fleet/notify/", period).status_code == 409
    [entry] = lead.get("/api/v1/qualified-capacity/").data["results"]
    assert (entry["summer_mw"], entry["winter_mw"]) == ("9.000", "8.000")
    assertContains(lead.get(f"/api/v1/qualified-capacity/{entry['id']}/working/"), "III.13.1.2.2.1.1")
    assert "challenge it by 17 May 2023, 17:00 ET" in world.seller.notices.get().subject
    assertNotContains(api(world.buyer).get("/api/v1/fleet/"), "Alder")


def test_a_notified_figure_outlasts_new_data(cycle):
    capacity = cycle.existing(100)
    cycle.existing(50, unit="B,Birch,GEN,generator,ct", ratings=[*rated("A", 90, 90), *rated("B", 50, 50)])
    assert ExistingCapacity.objects.get(code="A").summer_mw == capacity.summer_mw == 100


def test_a_faulty_fleet_loads_nothing_and_names_each_row(cycle):
    fleet = ["A,Alder,GEN,generator,ct", "B,Birch,NOBODY,generator,ct", "C,Cedar,GEN,import,ct"]
    with pytest.raises(BadInput) as refusal:
        cycle.load(fleet=fleet, ratings=["Z,summer,2022-08-01,5"], awards=["A,2025-26,5,7"])
    places = {(fault.file, fault.row, fault.column) for fault in refusal.value.faults}
    assert places == {
        ("fleet.csv", 3, "participant"),
        ("fleet.csv", 4, "location"),
        ("ratings.csv", 2, "resource"),
        ("awards.csv", 2, "later_periods"),
    }
    assert not Unit.objects.exists()


def test_a_second_load_corrects_rows_and_keeps_the_rest(cycle):
    cycle.load(fleet=[WIND], ratings=rated("W", 1, 2), hourly_output=["W,2022-07-01 13:00,4", "W,2022-07-01 14:00,5"])
    cycle.load(ratings=["W,summer,2018-08-01,3"], hourly_output=["W,2022-07-01 14:00,6"])
    assert dict(Rating.objects.values_list("effective_on", "mw")) == {date(2018, 8, 1): 3, date(2018, 2, 1): 2}
    assert sorted(Unit.objects.get().output.get().by_hour().values()) == [4, 6]


def test_the_command_loads_a_folder(cycle, tmp_path):
    with pytest.raises(CommandError, match="has none of the tables"):
        call_command("load_fleet", tmp_path)
    (tmp_path / "fleet.csv").write_bytes(sheets(fleet=[WIND])[0].read())
    call_command("load_fleet", tmp_path, stdout=(said := StringIO()))
    assert (said.getvalue(), Unit.objects.get().code) == ("fleet: 1 added\n", "W")


def test_a_blank_keeps_what_is_stored(cycle):
    cycle.load(fleet=[WIND], awards=["W,2025-26,10,6,10,yes"])
    cycle.load(awards=["W,2025-26,10,,,,2025-06-01"])
    award = Unit.objects.get().awards.get()
    assert (award.later_periods, award.renewable_mw, award.is_whole, award.commercial_on) == (
        6,
        10,
        True,
        date(2025, 6, 1),
    )
