"""A list's export goes back into the page that imports its records."""

from datetime import date, timedelta

import polars as pl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.dates import eastern_time
from portal.market.models import Period, Resource, Zone
from qualification.existing.models import Unit
from settlement.files.tables import MARKET_TABLES
from settlement.inputs.catalogue import store_of
from settlement.inputs.models import PeakLoad, Reading
from settlement.inputs.selectors import row_counts
from settlement.load_response.models import DayAheadOffer
from tests.bilaterals.helpers import EVENT, JULY_1
from tests.exports import export
from tests.journeys.test_imports import finished
from tests.response.provider import Provider, days_before
from tests.rules_2009.helpers import BASE, shortages
from tests.world import MARKET, MAY

UNCHANGED = "The portal already holds these tables. Nothing changed."
ODD = '2023-24,007,"=Rowan, ""No. 2""",GEN,ROP,on_peak_demand,-0.001,1234.5'
both_formats = pytest.mark.parametrize("file_format", ["csv", "xlsx"])
pytestmark = pytest.mark.slow


def send(client, file, url="/market-data/", **fields):
    return finished(client.post(url, {"file": file, **fields})).message


@both_formats
def test_resources_come_back_unchanged_and_then_with_a_change_and_a_new_row(world, page, file_format):
    world.load_tables(resources=[*MARKET["resources"], ODD])
    staff = page(world.settlements)
    exported = export(staff, "/resources/", file_format)
    assert send(staff, exported.file(), preview="") == UNCHANGED

    rowan = next(row for row in exported.rows if row["resource"] == "007")
    exported.rows = [rowan | {"summer_mw": "5"}, rowan | {"resource": "008"}]
    assert send(staff, exported.file()) == "resources: 1 added, 1 changed"
    stored = {resource.code: (resource.name, str(resource.summer_mw)) for resource in Resource.objects.all()}
    assert stored == {
        "A": ("Alder Station", "120.000"),
        "B": ("Birch Station", "80.000"),
        "007": ('=Rowan, "No. 2"', "5.000"),
        "008": ('=Rowan, "No. 2"', "-0.001"),
    }


def test_a_table_alone_is_checked_against_the_stored_ones_with_every_fault_at_once(world, page):
    staff = page(world.settlements)
    exported = export(staff, "/resources/")
    exported.rows[0] |= {"zone": "MAINE", "winter_mw": "1.2345"}
    exported.rows[1] |= {"participant": "NOBODY"}
    exported.name = "resources (1).csv"
    assert send(staff, exported.file()).splitlines()[1:] == [
        "resources (1).csv, row 2, column winter_mw: '1.2345' has more than 3 decimals",
        "resources (1).csv, row 2, column zone: no zone 'MAINE' is in zones",
        "resources (1).csv, row 3, column participant: no participant 'NOBODY' is in participants",
    ]


def test_a_column_that_a_table_alone_lacks_keeps_its_stored_values(world, page):
    world.load_tables(**EVENT)
    Reading.objects.update(reserve_mw=3)
    Period.objects.update(performance_rate=1234)
    staff, reading = page(world.settlements), Reading.objects.first()
    start = reading.interval_start.isoformat()
    for name, text in (
        (
            "performance",
            f"interval_start,resource,energy_mw\n{start},{reading.resource},8",
        ),
        ("periods", "period,rules,starting_price,peak_forecast_mw\n2023-24,2018,15,999"),
    ):
        assert send(staff, SimpleUploadedFile(f"{name}.csv", text.encode())) == f"{name}: 1 changed"
    assert Reading.objects.get(energy_mw=8).reserve_mw == 3
    assert Period.objects.get(peak_forecast_mw=999).performance_rate == 1234


@pytest.mark.parametrize("table", [table for table in MARKET_TABLES if table.key], ids=lambda table: table.name)
def test_the_stored_rows_of_any_table_with_a_key_can_be_looked_up(world, table):
    first = table.columns[table.names.index(table.key[0])]
    value = {"String": "1999-06", "Date": date(1999, 6, 1), "Datetime": eastern_time(date(1999, 6, 1))}
    cells = pl.Series(first.name, [value[first.kind.dtype.base_type().__name__]], first.kind.dtype)
    assert store_of(table).read_around(cells).is_empty()


def test_only_a_whole_market_replaces_one_or_brings_a_table_with_no_key(world, page):
    staff, before = page(world.settlements), row_counts()
    assert "is not a whole market" in send(staff, export(staff, "/resources/").file(), replace="on")
    assert "periods.csv: this table is required" in send(staff, export(staff, "/meter-data/").file())
    assert "holds no market table" in send(staff, SimpleUploadedFile("mine.csv", b"participant,name\nX,Y"))
    assert row_counts() == before


def test_zones_come_back_and_a_period_keeps_one_rest_of_pool(world, page):
    staff = page(world.settlements)
    exported = export(staff, "/periods/", "xlsx")
    assert send(staff, exported.file()) == UNCHANGED
    exported.rows[0]["zone"] = "CT"
    assert "row 2, column kind: period 2023-24 needs exactly one rest_of_pool" in send(staff, exported.file())
    exported.rows[0]["kind"] = "import"
    assert send(staff, exported.file()) == "zones: 1 added"
    assert Zone.objects.count() == 2


@both_formats
def test_each_load_response_list_comes_back_and_what_a_provider_entered_cannot_be_altered(world, page, file_format):
    desk, staff = Provider(world), page(world.settlements)
    asset = desk.enrol()
    desk.upload(asset, days_before(MAY.date(), 21), 2)
    desk.declare(MAY + timedelta(hours=1), MAY + timedelta(hours=2), block=1)
    desk.offer(asset, eastern_time(date(2023, 5, 11), 14), hours=2)
    desk.curtail(asset, "scheduled", date(2023, 5, 25))
    for name in ("terms", "assets", "events", "curtailments", "offers"):
        exported = export(staff, f"/load-response/{name}/", file_format)
        assert (len(exported.rows) > 0, send(staff, exported.file())) == (True, UNCHANGED), name
    exported.rows = [row | {"price": "200"} for row in exported.rows]
    assert send(staff, exported.file()).count("which was entered in the portal; restore that row") == 2
    assert set(DayAheadOffer.objects.values_list("price", flat=True)) == {100}


@both_formats
def test_the_fleets_resources_come_back(cycle, world, page, file_format):
    cycle.load(fleet=["007,Alder Station,GEN,generator,ct,,12.5,no,,3,2027-05-31"])
    reviewer = page(world.reviewer)
    exported = export(reviewer, "/fleet/", file_format)
    assert send(reviewer, exported.file(), "/fleet/load/", preview="") == "fleet: 1 unchanged"
    exported.rows[0]["location"] = "me"
    previewed = send(reviewer, exported.file(), "/fleet/load/", preview="")
    assert previewed == "fleet: 1 changed\n• In fleet, resource 007: location from ct to me"
    assert send(reviewer, exported.file(), "/fleet/load/") == "fleet: 1 changed"
    assert Unit.objects.values_list("code", "location").get() == ("007", "me")


@both_formats
def test_a_company_exports_only_its_own_meter_data_and_corrects_it(world, page, time_machine, file_format):
    world.load_tables(**EVENT, peak_loads=[*MARKET["peak_loads"], "GEN,ROP,2023-06,2024-05,7"])
    time_machine.move_to(JULY_1, tick=False)
    seller = page(world.seller)
    for table, column, figures in (("peak_loads", "peak_mw", [7]), ("performance", "energy_mw", [110, 70])):
        exported = export(seller, f"/meter-data/?table={table}&month=2023-06", file_format)
        assert [float(row[column]) for row in exported.rows] == figures
        assert send(seller, exported.file(), "/meter-data/", table=table) == UNCHANGED
        exported.rows[0][column] = "8"
        send(seller, exported.file(), "/meter-data/", table=table)
    assert sorted(PeakLoad.objects.values_list("peak_mw", flat=True)) == [8, 1000]
    assert sorted(Reading.objects.values_list("energy_mw", flat=True)) == [0, 8, 45, 70]


def test_a_months_spans_in_shortage_come_back(world, page):
    world.load_tables(**BASE, **shortages("2011-06-14T14:00", "2011-07-01T14:00"))
    staff = page(world.settlements)
    exported = export(staff, "/shortage-events/?month=2011-06&table=shortage_events", "xlsx")
    assert exported.rows == [{"zone": "", "start": "2011-06-14T14:00-04:00", "end": "2011-06-14T15:00-04:00"}]
    assert send(staff, exported.file(), "/meter-data/", table="shortage_events") == UNCHANGED
