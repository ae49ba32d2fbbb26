import csv
import io
from decimal import Decimal

import pytest
from pypdf import PdfReader
from pytest_django.asserts import assertContains, assertNotContains
from python_calamine import CalamineWorkbook

from qualification.deposits.models import Invoice
from settlement.billing.models import Statement
from tests.bilaterals.helpers import EVENT, FIVE, JULY, score_deal
from tests.billing.helpers import adjustments, issue, pay
from tests.world import JULY_10, JUNE, MARKET

FORMULA, SCRIPT = '=HYPERLINK("http://example.com","x")', "<script>alert(1)</script>"


def download(client, statement, kind):
    return client.get(f"/statements/{statement.pk}/{kind}/")


def cells(response):
    return list(csv.reader(io.StringIO(response.getvalue().decode())))


def sheets(response):
    book = CalamineWorkbook.from_filelike(io.BytesIO(response.getvalue()))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def pdf_text(response):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.getvalue())).pages).split())


@pytest.fixture
def statement(world):
    """Alder's $200,000, its $2,000 for performance, and two thirds of the $1,500 that is left over."""
    world.load_tables(**EVENT)
    return issue(world, JUNE)["GEN"]


def test_the_page_the_api_and_every_download_give_one_total(world, statement, page, api):
    client = page(world.viewer)
    assertContains(client.get(statement.get_absolute_url()), "$203,000.00")
    assert api(world.viewer).get(f"/api/v1/statements/{statement.pk}/").data["total"] == "203000.00"
    assert "Net amount $203,000.00" in pdf_text(download(client, statement, "pdf"))
    book = sheets(download(client, statement, "xlsx"))
    assert (book["Summary"][-1], sum(row[5] for row in book["Lines"][1:])) == (["Net amount", 203_000], 203_000)
    assert sum(Decimal(row[5]) for row in cells(download(client, statement, "csv"))[1:]) == 203_000
    assert sum(Decimal(row[-1]) for row in cells(download(client, statement, "iso-csv")) if row[0] == "D") == 203_000
    from_api = api(world.viewer).get(f"/api/v1/statements/{statement.pk}/pdf/")
    assert from_api.getvalue() == download(client, statement, "pdf").getvalue()


def test_the_isos_layout_and_file_name(world, statement, page):
    response, name = (
        download(page(world.viewer), statement, "iso-csv"),
        "SD_FCMSTATEMENT_000000GEN_2023060100_20230710140000.CSV",
    )
    rows = cells(response)
    assert (response.filename, "".join(row[0] for row in rows), rows[-1]) == (name, "CCCCHHDDDT", ["T", "3 lines"])
    assert [row[1] for row in rows[1:4]] == [
        name,
        "Alpha Power",
        "Date: 06/01/2023 and Version: 07/10/2023 14:00:00 GMT",
    ]
    assert rows[4][1:] == [
        "Line",
        "Description",
        "Bill From",
        "Bill To",
        "Document Ref",
        "Quantity",
        "Unit of Measure",
        "Net Amount",
    ]
    assert rows[6][3:] == ["06/01/2023", "06/30/2023", "2023-06-0001", "100.000", "MW", "200000.00"]


@pytest.mark.parametrize("name", [FORMULA, "{=1+1}", SCRIPT])
def test_a_name_stays_text_everywhere(world, page, name):
    quoted = '"' + name.replace('"', '""') + '"'
    world.load_tables(
        participants=[f"GEN,{quoted}", *MARKET["participants"][1:]],
        zones=MARKET["zones"],
        resources=[f"2023-24,A,{quoted},GEN,ROP,generator,120,130", MARKET["resources"][1]],
    )
    statement, client = world.issue()["GEN"], page(world.viewer)
    for url in (
        statement.get_absolute_url(),
        statement.lines.get().get_absolute_url(),
        "/statements/unpaid/",
        "/what-if/?month=2023-06",
    ):
        assertNotContains(client.get(url), SCRIPT)
    assert name in pdf_text(download(client, statement, "pdf"))
    assert sheets(download(client, statement, "xlsx"))["Summary"][1][0] == name
    for kind in ("csv", "iso-csv"):
        assert [cell for row in cells(download(client, statement, kind)) for cell in row if cell.startswith("=")] == []


def test_two_clicks_reach_the_formula_and_each_interval(world, page, api):
    world.load_tables(**EVENT)
    world.agree(score_deal(world, {FIVE: "5"}))
    line = issue(world, JUNE)["GEN"].lines.get(item="performance_payment")
    world.load_tables(**{**EVENT, "performance": ["2023-06-12 17:00,A,1"]})
    response = page(world.viewer).get(line.get_absolute_url())
    assertContains(response, "(180 − 100 × 1.6 + 0 − 5) × 1,200 ÷ 12")
    assertContains(response, "= $1,500.00")
    assertContains(response, "<svg", count=5)  # the chart at two widths, and its three keys
    assertNotContains(response, "Birch")
    [event] = api(world.viewer).get(f"/api/v1/lines/{line.pk}/events/").data["results"]
    assert event["grids"][0]["rows"] == [
        ["17:00", "110.000", "0.8", "80.000", "−5.000", "25.000", "$2,500.00"],
        ["17:05", "70.000", "0.8", "80.000", "0.000", "−10.000", "−$1,000.00"],
    ]


def test_the_chart_has_the_months_up_to_its_own(world, statement, api):
    july = issue(world, JULY)["GEN"]
    histories = [api(world.viewer).get(f"/api/v1/statements/{each.pk}/history/").data for each in (statement, july)]
    assert [[row[-1] for row in history["grids"][0]["rows"]] for history in histories] == [
        ["$203,000.00"],
        ["$203,000.00", "$200,000.00"],
    ]


def test_a_deposit_is_carried_once_is_not_due_twice_and_the_statements_still_net_to_zero(cycle, world):
    cycle.interest()
    june = world.issue(now=JULY_10)
    assert adjustments(june["GEN"]) == [("deposit_invoice", -25_000)]
    assert (june["GEN"].total, june["GEN"].printed_total, june["ISO"].total) == (175_000, 200_000, 25_000)
    assert [each.number[-4:] for each in june.values()] == ["0001", "0002", "0003", "0004"]
    pay(world, june["LOAD"])
    assert adjustments(issue(world, JULY)["GEN"]) == []
    assert sum(Statement.objects.values_list("total", flat=True)) == 0


def test_a_deposit_invoice_that_is_missed_is_taken_off_again(cycle, world):
    cycle.interest()
    pay(world, world.issue(now=JULY_10)["LOAD"])
    Invoice.objects.update(state="missed")
    july = issue(world, JULY)["GEN"]
    assert (adjustments(july), july.printed_total) == ([("deposit_invoice", 25_000)], 200_000)
