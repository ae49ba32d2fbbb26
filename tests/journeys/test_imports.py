"""Previews, templates and ISO New England's own files, by page and by API."""

from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import TestCase
from django.urls import reverse
from pytest_django.asserts import assertContains

from portal.accounts.models import Organisation
from portal.tables.sources import sheets_in
from portal.tables.writer import zipped
from portal.workflow.jobs import run_job
from portal.workflow.models import AuditEntry, Job
from portal.workflow.uploads import forget_old_previews
from qualification.existing.models import Unit
from settlement.inputs.models import EnergyPrice, PeakLoad
from settlement.inputs.selectors import row_counts
from tests.files.published import SYSTEM_LOAD, TAGS, capability, prices
from tests.markets import csv_files
from tests.response.provider import Provider, days_before, meter_file
from tests.world import MARKET, MAY


def finished(response):
    """The job that a page or the API has just started, once it has run."""
    assert response.status_code in (202, 302), response.content
    with TestCase.captureOnCommitCallbacks(execute=True):
        run_job((job := Job.objects.latest("pk")).pk)
    return Job.objects.get(pk=job.pk)


def upload(client, route, name, content, **fields):
    file = SimpleUploadedFile(name, content if isinstance(content, bytes) else content.encode())
    return finished(client.post(f"/api/v1/{route}/", {"file": file, **fields}, format="multipart"))


def changed_market():
    rows = ["GEN,Alpha Renamed", *MARKET["participants"][1:], "NEW,Newcomer"]
    return zipped({f"{name}.csv": content for name, content in csv_files(MARKET, participants=rows).items()})


def test_a_preview_names_the_changes_saves_nothing_and_is_loaded_once(world, api):
    staff, before = api(world.settlements), (row_counts(), AuditEntry.objects.filter(action__icontains="load").count())
    preview = upload(staff, "market/load", "market.zip", changed_market(), preview=True)
    assert "participants: 1 added, 1 changed" in preview.message
    assert all(name in preview.message for name in ("Alpha Power", "Alpha Renamed", "NEW"))
    assert (row_counts(), AuditEntry.objects.filter(action__icontains="load").count()) == before

    confirm = f"/api/v1/jobs/{preview.pk}/confirm/"
    assert api(world.approver).post(confirm).status_code == 403
    assert finished(staff.post(confirm)).message == "participants: 1 added, 1 changed"
    assert Organisation.objects.get(pk="GEN").name == "Alpha Renamed"
    assert staff.post(confirm).status_code == 409
    assert not default_storage.exists(preview.arguments["path"])


def test_a_preview_that_is_left_loses_its_file_after_a_day(world, api):
    staff = api(world.settlements)
    preview = upload(staff, "market/load", "market.zip", changed_market(), preview=True)
    forget_old_previews(MAY + timedelta(hours=23))
    assert default_storage.exists(preview.arguments["path"])
    forget_old_previews(MAY + timedelta(hours=25))
    assert not default_storage.exists(preview.arguments["path"])
    assert staff.post(f"/api/v1/jobs/{preview.pk}/confirm/").status_code == 409


def test_a_faulty_preview_lists_every_fault_and_cannot_be_loaded(world, api):
    seller, text = api(world.seller), "interval_start,resource,energy_mw\n5/9/2023 1:03,A,1\n5/9/2023 1:00,A,x"
    preview = upload(seller, "meter-data/load", "readings.csv", text, table="performance", preview=True)
    assert "row 2, column interval_start" in preview.message
    assert "row 3, column energy_mw" in preview.message
    assert seller.post(f"/api/v1/jobs/{preview.pk}/confirm/").status_code == 409


def test_load_response_meter_data_has_a_preview(world, api):
    asset, seller = Provider(world).enrol(), api(world.seller)
    text = meter_file(asset.code, days_before(MAY.date(), 1), "2")
    for _ in range(2):  # had the first been saved, the second would find no day to load
        preview = upload(seller, "response-assets/upload", "meters.csv", text, preview=True)
        assert f"1 day of 1 asset would be loaded.\n• {asset}: Added 2023-05-09" in preview.message
    seller.post(f"/api/v1/jobs/{preview.pk}/confirm/")
    run_job(Job.objects.first().pk)
    text = meter_file(asset.code, days_before(MAY.date(), 2), "1")
    preview = upload(seller, "response-assets/upload", "meters.csv", text, preview=True)
    assert preview.message.splitlines()[1:3] == [f"• {asset}: Added 2023-05-08", f"• {asset}: Corrected 2023-05-09"]


def test_a_reviewer_previews_and_imports_the_capability_workbook_on_its_page(world, page):
    reviewer = page(world.reviewer)
    form = {"file": SimpleUploadedFile("scc.xlsx", capability()), "preview": ""}
    preview = finished(reviewer.post("/iso-files/", form))
    assertContains(reviewer.get(preview.get_absolute_url()), "fleet: 2 added")
    assert not Organisation.objects.filter(pk="77").exists()
    finished(reviewer.post(reverse("workflow:confirm", args=[preview.pk])))
    assert set(Unit.objects.values_list("code", "company__name")) == {("501", "Elm Power"), ("502", "Fir Energy")}


def test_the_fleets_export_imports_again_unchanged(world, api):
    reviewer = api(world.reviewer)
    upload(reviewer, "iso-files/load", "scc.xlsx", capability())
    exported = reviewer.get("/api/v1/fleet/export/").getvalue()
    assert {sheet.name: sheet.read() for sheet in sheets_in("fleet.zip", exported)}["ratings"].count(b"\n") == 5
    said = upload(reviewer, "fleet/load", "fleet.zip", exported).message
    assert {"fleet: 2 unchanged", "ratings: 4 unchanged"} <= set(said.splitlines())


def test_a_zones_prices_take_the_load_that_was_imported_before(world, api):
    staff = api(world.settlements)
    assert "system_loads: 1 added" in upload(staff, "iso-files/load", "load.csv", SYSTEM_LOAD).message
    upload(staff, "iso-files/load", "zone.csv", prices("2023-06-01,1,30,900", hub=False), zone="ROP")
    assert EnergyPrice.objects.get().system_load_mw == 12000.5


def test_a_participant_imports_its_own_daily_tags_and_nothing_else(world, api):
    def refusal(user, name, content):
        job = upload(api(user), "iso-files/load", name, content, zone="ROP")
        assert job.state == "failed"
        return job.message

    assert "no participant 'GEN' is in your company" in refusal(world.buyer, "tags.csv", TAGS)
    assert "A reviewer imports the fleet" in refusal(world.seller, "scc.xlsx", capability())
    assert "settlements staff prices" in refusal(world.seller, "load.csv", SYSTEM_LOAD)
    upload(api(world.seller), "iso-files/load", "tags.csv", TAGS, zone="ROP")
    assert PeakLoad.objects.get(participant="GEN").peak_mw == 27.5


@pytest.mark.parametrize(
    ("app", "table", "headings"),
    [("inputs", "participants", b"participant,name"), ("existing", "ratings", b"resource,season,effective_on,mw")],
)
def test_a_template_has_each_tables_headings(world, page, app, table, headings):
    content = page(world.auditor).get(reverse(f"{app}:template")).getvalue()
    assert {sheet.name: sheet.read().strip() for sheet in sheets_in("templates.zip", content)}[table] == headings


def test_a_program_marks_all_of_its_own_notices_read(world, api):
    for user in (world.seller, world.buyer):
        upload(api(user), "iso-files/load", "tags.csv", TAGS, zone="ROP")
    assert api(world.seller).post("/api/v1/notices/read-all/").status_code == 204
    assert [user.notices.filter(read_at=None).exists() for user in (world.seller, world.buyer)] == [False, True]


@pytest.mark.parametrize(
    ("route", "table", "headings"),
    [
        ("market/template/", "participants", b"participant,name\n"),
        ("fleet/template/", "ratings", b"resource,season,effective_on,mw\n"),
        ("iso-files/template/", "oil_prices", b"date,usd_per_gallon\n"),
        ("meter-data/template/?table=peak_loads", "peak_loads", b"participant,zone,first_month,last_month,peak_mw\n"),
        ("response-assets/template/", "meter_data", b"interval_start,asset,mw\n"),
        ("measurement-reports/template/", "meter_data", b"hour_start,resource,reduction_mw,customer_load_mw\n"),
        ("reconfiguration-auctions/template/", "orders", b"resource,side,mw,price\n"),
        ("bilateral-uploads/template/", "bilaterals", b"kind,transferring_resource,acquiring_resource,"),
    ],
)
def test_the_api_gives_each_template(world, api, route, table, headings):
    answer = api(world.seller).get(f"/api/v1/{route}")
    sheets = {
        sheet.name: sheet.read() for sheet in sheets_in(answer["Content-Disposition"].split('"')[1], answer.getvalue())
    }
    assert sheets[table].startswith(headings)


def test_the_api_counts_each_tables_rows(world, api):
    assert {"table": "resources", "rows": 2} in api(world.auditor).get("/api/v1/market/tables/").data
