from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from pytest_django.asserts import assertContains

from portal.accounts.models import Organisation
from portal.market.models import ObligationEntry, Period
from portal.tables.faults import BadInput
from portal.tables.sources import find_sheets, sheets_in
from portal.tables.writer import zipped
from portal.workflow.models import AuditEntry
from settlement import cli
from settlement.files.market import market_files, read_market
from settlement.inputs.models import Reading
from settlement.inputs.selectors import row_counts
from tests.markets import CASES, csv_files, lines_in, write
from tests.world import JUNE, MARKET

pytestmark = pytest.mark.slow

T = "2023-06-15T14:00"


def command(*arguments):
    output = StringIO()
    call_command(*arguments, stdout=output)
    return output.getvalue()


@pytest.mark.parametrize("case", ["mixed-2018", "mixed-2009"])
def test_a_market_comes_out_as_it_went_in_and_loading_twice_changes_nothing(db, tmp_path, case):
    assert "resources: 30 added" in command("load_market", CASES / case)
    counts = row_counts()
    assert "Nothing changed" in command("load_market", CASES / case)
    assert (row_counts(), AuditEntry.objects.count()) == (counts, 1)

    command("export_market", tmp_path)
    assert market_files(read_market(find_sheets(tmp_path))) == market_files(read_market(find_sheets(CASES / case)))


def test_the_portal_gives_the_same_lines_as_the_command_on_its_export(world, tmp_path, page):
    command("load_market", CASES / "mixed-2018")
    run = world.run(JUNE.plus(19))
    command("export_market", tmp_path)
    in_portal = lines_in(page(world.auditor).get(f"/runs/{run.pk}/csv/").getvalue().decode())
    assert in_portal.keys() == lines_in((CASES / "mixed-2018/expected/2025-01.csv").read_text()).keys()
    assert in_portal == lines_in(cli.report(tmp_path, run.month, "csv", None))


def test_a_bilateral_made_in_the_portal_survives_reloading_the_files_or_the_export(world, tmp_path):
    world.approved_bilateral()
    command("export_market", tmp_path)
    assert world.load_tables(replace=True) == []
    assert "Nothing changed" in command("load_market", tmp_path, "--replace")
    assert world.obligations() == {"A": 90, "B": 60}


def test_bad_input_loads_nothing(db, tmp_path):
    folder = write(tmp_path, MARKET, performance=[f"{T},A,1", f"{T},Z,1"])
    with pytest.raises(CommandError, match=r"performance\.csv, row 3, column resource: no resource 'Z'") as refusal:
        command("load_market", folder)
    assert refusal.value.returncode == 2
    assert not any(row_counts().values())


def test_a_clash_found_while_saving_undoes_the_load(world):
    counts = row_counts()
    with pytest.raises(BadInput, match="already has 'ROP' as the rest_of_pool zone"):
        world.load_tables(
            replace=True, **{name: [row.replace("ROP", "NEW") for row in MARKET[name]] for name in MARKET}
        )
    assert row_counts() == counts


def test_a_corrected_reading_replaces_the_old_one_and_leaves_the_others(world):
    world.load_tables(performance=[f"{T},A,1", f"{T},B,2"])
    [change] = world.load_tables(performance=[f"{T},A,7"])
    assert str(change) == "performance: 1 changed"
    assert dict(Reading.objects.values_list("resource", "energy_mw")) == {"A": 7, "B": 2}


def test_a_corrected_obligation_needs_replace_and_is_reversed_in_the_ledger(world):
    corrected = ["A,2023-06,2024-05,fca,90,2", "B,2023-06,2024-05,fca,50,2"]
    with pytest.raises(BadInput, match=r"lacks 1 row .* such as A,2023-06,2024-05,fca,100.000"):
        world.load_tables(obligations=corrected)
    world.load_tables(obligations=corrected, replace=True)

    assert list(ObligationEntry.objects.filter(resource__code="A").values_list("mw", flat=True)) == [100, -100, 90]
    assert world.load_tables(obligations=corrected) == []


def test_two_equal_rows_both_count_and_are_not_doubled_by_a_second_load(world):
    for _ in range(2):
        world.load_tables(obligations=[*MARKET["obligations"], *["A,2023-06,2023-06,monthly_auction,1,2"] * 2])
    assert world.obligations()["A"] == 102


def test_a_row_over_two_periods_is_kept_in_each(world):
    more = {
        name: [*rows, *(row.replace("2023-24", "2024-25") for row in rows if "2023-24" in row)]
        for name, rows in MARKET.items()
    }
    more["obligations"].append("A,2024-05,2024-06,monthly_auction,1,2")
    world.load_tables(**more)
    entries = ObligationEntry.objects.filter(source="monthly_auction").values_list("resource__period", "first_month")
    assert list(entries) == [("2023-24", "2024-05"), ("2024-25", "2024-06")]
    assert world.load_tables(**more) == []


def test_a_file_cannot_claim_the_isos_own_id(world):
    with pytest.raises(BadInput, match="row 6, column participant: the ID ISO is kept"):
        world.load_tables(participants=[*MARKET["participants"], "ISO,Impostor"])
    assert Organisation.objects.iso().name == "ISO staff"


def upload(**tables):
    files = {f"{name}.csv": content for name, content in csv_files(MARKET, **tables).items()}
    return {"file": SimpleUploadedFile("market.zip", zipped(files))}


def test_an_upload_in_the_portal_reports_its_faults_on_the_jobs_page(committed_world, page):
    response = page(committed_world.settlements).post(
        "/market-data/", upload(hqicc=["LOAD,ROP,2023-06,2024-05,x"]), follow=True
    )
    assertContains(response, "Nothing was loaded.\nhqicc.csv, row 2, column mw")


def test_the_api_loads_and_exports(committed_world, api):
    staff = api(committed_world.settlements)
    job = staff.post(
        "/api/v1/market/load/", upload(periods=[*MARKET["periods"], "2030-31,2018,9,9"]), format="multipart"
    )
    assert staff.get(f"/api/v1/jobs/{job.data['id']}/").data["message"] == "periods: 1 added"
    exported = read_market(sheets_in("market.zip", staff.get("/api/v1/market/export/").getvalue()))
    assert exported.frames["periods"].height == Period.objects.count() == 3


@pytest.mark.parametrize(("old", "new"), [("3.000,,Bilateral", "4.000,,Bilateral"), (",reference", ",note")])
def test_an_edited_export_cannot_count_a_bilateral_twice(world, tmp_path, old, new):
    world.approved_bilateral()
    command("export_market", tmp_path)
    file = tmp_path / "obligations.csv"
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(CommandError, match="row 2, column reference: this row alters or repeats Bilateral"):
        command("load_market", tmp_path, "--replace")
    assert world.obligations() == {"A": 90, "B": 60}


def test_a_load_says_when_it_changes_the_data_of_an_issued_month(world, tmp_path, capsys):
    world.issue()
    command("load_market", write(tmp_path, MARKET, performance=["2023-07-15T14:00,A,1"]))
    assert capsys.readouterr().err == ""
    command("load_market", write(tmp_path, MARKET, performance=[f"{T},A,1"], scarcity=[f"{T},ten_minute,,0,,1"]))
    assert "the data of 2023-06 differ" in capsys.readouterr().err
