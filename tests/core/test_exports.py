import csv
from decimal import Decimal
from io import BytesIO

import pytest
from python_calamine import CalamineWorkbook

from portal.accounts.models import Organisation
from portal.market.models import Resource, Window
from qualification.postings.models import Posting
from tests.world import JULY_10, MARKET

NAME = "=SUM(1) & <b>Sons</b>"


def csv_rows(response):
    return list(csv.reader(response.getvalue().decode("utf-8-sig").splitlines()))


def test_an_export_has_every_row_that_the_filters_keep_and_not_one_page(world, page):
    rowans = [f"2023-24,R{n},Rowan {n},GEN,ROP,generator,1,1" for n in range(60)]
    world.load_tables(resources=[*MARKET["resources"], *rowans])
    assert len(csv_rows(page(world.seller).get("/resources/?export=csv"))) == 1 + 61
    assert len(csv_rows(page(world.seller).get("/resources/?q=Rowan&export=csv"))) == 1 + 60
    assert len(csv_rows(page(world.buyer).get("/resources/?export=csv"))) == 1 + 1


def test_users_text_stays_text_in_both_formats(world, page):
    Resource.objects.filter(code="A").update(name=NAME)
    Organisation.objects.filter(pk="GEN").update(name=NAME)
    auditor = page(world.auditor)
    assert f"'{NAME}" in csv_rows(auditor.get("/resources/?export=csv"))[1]
    book = CalamineWorkbook.from_filelike(BytesIO(auditor.get("/resources/?export=xlsx").getvalue()))
    row = book.get_sheet_by_index(0).to_python()[1]
    assert (NAME in row, 120 in row) == (True, True)


def test_a_cells_two_lines_stay_apart(world, page):
    rows = csv_rows(page(world.seller).get("/calendar/?export=csv&kind=show_of_interest"))
    assert rows[1][0].startswith(f"{Window.objects.get(kind='show_of_interest')}; ")


def test_the_calendars_export_keeps_to_what_is_ahead_as_its_page_does(world, page, time_machine):
    time_machine.move_to(JULY_10)
    counts = [len(csv_rows(page(world.seller).get(f"/calendar/?export=csv{query}"))) for query in ("", "&when=")]
    assert counts == [1, 3]


def test_the_lists_of_schedules_and_postings_export(world, cycle, page, client):
    rows = csv_rows(page(world.seller).get("/schedules/?export=csv"))
    assert ["2027-28", "Show of Interest"] in [row[:2] for row in rows]
    Posting.objects.create(period_id="2027-28", kind=Posting.Kind.BIDDERS, grids=[], published_at=JULY_10)
    [_, posted] = csv_rows(client.get("/postings/?export=csv"))
    assert (posted[0], posted[2]) == ("2027-28", "2023-07-10T10:00-04:00")


def test_unpaid_statements_export_with_their_exact_balances(world, page):
    world.issue()
    [_, row] = csv_rows(page(world.viewer).get("/statements/unpaid/?export=csv"))
    assert (row[1], abs(Decimal(row[-1]))) == ("Alpha Power", 200_000)  # 100 MW at $2/kW-month


def test_the_api_gives_a_lists_export_with_the_pages_filters_and_rights(world, page, api):
    def export(user, address):
        return api(user).get("/api/v1/exports/csv/", {"list": address})

    on_the_page = page(world.auditor).get("/resources/?q=Birch&export=csv").getvalue()
    assert export(world.auditor, "/resources/?q=Birch").getvalue() == on_the_page
    assert [row[1] for row in csv_rows(export(world.seller, "/resources/"))] == ["resource", "A"]
    assert export(world.seller, "/audit/").status_code == 403
    assert export(world.seller, "/people/of/GEN2/").status_code == 404
    assert export(world.seller, "/resources/?type=windmill").data["errors"]["list"][0].startswith("type: ")
    for address in ("/account/", "/calendar/feed/", "/nowhere/", "//[", "/api/v1/exports/csv/"):
        assert "a page that exports" in export(world.seller, address).data["errors"]["list"][0]


@pytest.mark.parametrize(
    "address", ["/positions/?period=zz", "/search/?period=zz", "/shortage-events/?month=zz", "/queue/?assigned=zz"]
)
def test_a_faulty_filter_gives_no_file(world, api, address):
    assert api(world.auditor).get("/api/v1/exports/csv/", {"list": address}).status_code == 400


def test_a_client_may_ask_for_the_type_that_the_schema_names(world, api):
    answer = api(world.seller).get("/api/v1/exports/csv/", {"list": "/resources/"}, headers={"Accept": "text/csv"})
    assert (answer.status_code, answer["Content-Type"]) == (200, "text/csv")
