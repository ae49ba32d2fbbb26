import zipfile
from datetime import date
from io import BytesIO

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from qualification.postings.models import Posting
from tests.cycle import D

WEEK = 7 * 24 * 3600


@pytest.fixture
def season(cycle):
    """A period with a bid of each family, and new resources that are accepted and rejected."""
    cycle.at("retirement")
    alder, birch = cycle.existing(), cycle.existing(unit="B,=Birch Station,GEN,generator,me")
    bids = [cycle.bid(alder, "static", ("9.137", 60)), cycle.bid(alder, "export", ("4.137", 15))]
    bids.append(cycle.bid(birch, "retirement", ("12.137", 18)))
    cycle.at(date(2023, 5, 10))
    cycle.qualified("import", name="Lakeshore Import")
    cycle.move(cycle.package(), "reject", "reviewer", reason="No permit")
    cycle.at(date(2023, 6, 20))
    for bid in bids:
        cycle.move(bid, "determine", "monitor", reason="Costs of $9.137 are supported")


def tables(cycle, kind):
    cycle.at(kind, -3600)
    cycle.sweep()
    return {grid["title"]: grid["rows"] for grid in Posting.objects.get(kind=kind).grids}


def test_each_posting_comes_on_its_day_with_its_fields_and_no_others(cycle, season, client):
    assert tables(cycle, "retirement_posting") == {"Totals": [["Retirement de-list bid", "Maine", "18.000"]]}
    assert Posting.objects.count() == 1
    assert tables(cycle, "bid_posting") == {
        "Bidders": [["Alpha Power", "Export bid", "1"], ["Alpha Power", "Static de-list bid", "1"]]
    }

    filing = tables(cycle, "informational_filing")
    assert filing["Capacity Zones"] == [["Rest-of-Pool", "Rest-of-Pool", "200.000", ""]]
    assert filing["Existing resources"][1] == ["Alder Station", "A", "Generator", "Rest-of-Pool", "100.000"]
    assert ["New resources", "50.000"] in filing["New capacity and de-list bids"]
    for name in ("Lakeshore", "Quillwort"):
        assertNotContains(client.get("/api/v1/postings/"), name)

    after = tables(cycle, "auction_posting")
    assert after["Permanent and retirement de-list bids"] == [
        ["=Birch Station", "Retirement de-list bid", "Maine", "18.000"]
    ]
    assert after["Static de-list bids"] == [["Connecticut", "60.000"]]
    assert after["Export bids"] == [["Alpha Power", "Export bid", "New York AC ties", "15.000"]]
    assert after["New imports"] == [["Alpha Power", "New York AC ties", "50.000"]]
    assert after["New resources"] == [
        ["Lakeshore Import", "Import", "Accepted"],
        ["Quillwort Storage", "New generator", "Rejected"],
    ]
    assertNotContains(client.get("/api/v1/postings/"), ".137")


def test_anyone_downloads_a_posting_and_names_stay_text(cycle, season, client):
    tables(cycle, "informational_filing")
    url = Posting.objects.get(kind="informational_filing").get_absolute_url()
    assertContains(client.get("/postings/"), url)
    archive = zipfile.ZipFile(BytesIO(client.get(f"{url}?format=csv").getvalue()))
    assert (
        archive.read("existing-resources.csv").decode().splitlines()[1]
        == "'=Birch Station,B,Generator,Rest-of-Pool,100.000"
    )


def test_staff_publish_early_but_not_while_it_could_help_a_competitor(cycle, season, world, api):
    staff, posting = api(world.reviewer), {"period": "2027-28", "kind": "auction_posting"}
    cycle.at("auction", WEEK)
    assertContains(staff.post("/api/v1/postings/", posting), "III.13.1.8", status_code=400)
    cycle.at("auction", WEEK + 1)
    assert api(world.seller).post("/api/v1/postings/", posting).status_code == 403
    assert [staff.post("/api/v1/postings/", posting).status_code for _ in range(2)] == [201, 409]


def test_only_staff_read_the_confidential_filings(season, world, api, page):
    url = "/api/v1/postings/confidential/?period=2027-28"
    assertContains(api(world.monitor).get(url), "18.000 MW at $12.137")
    assertContains(page(world.reviewer).get("/filings/2027-28/"), "60.000 MW at $9.137")
    assert api(world.seller).get(url).status_code == page(world.seller).get("/filings/2027-28/").status_code == 403


def test_the_filings_come_a_page_at_a_time_and_export_whole(season, world, page, monkeypatch):
    monkeypatch.setattr("qualification.postings.views.FILING_ROWS", 1)
    client, names = page(world.reviewer), ("Lakeshore Import", "Quillwort")
    pages = [client.get(f"/filings/2027-28/?{query}").getvalue().decode() for query in ("", "page=2", "export=csv")]
    assert [[name in text for name in names] for text in pages] == [[True, False], [False, True], [True, True]]
    assert "2–2 of 2" in pages[1]
    assert ["Retirement filing" in text for text in pages] == [True, False, True]


def test_search(cycle, world, api, page):
    cycle.constrain(me="export")
    cycle.existing(unit="77,Cedar Wind,GEN,generator,me")
    project = cycle.interest("intermittent", summer_mw=D(5)).project

    def found(query, who=world.seller):
        return [(row["what"], row["name"]) for row in api(who).get(f"/api/v1/search/?{query}").data["results"]]

    quillwort, cedar, alder = (
        ("Project", "Quillwort Storage"),
        ("Qualified Capacity", "Cedar Wind"),
        ("Resource", "Alder Station"),
    )
    assert found("") == [quillwort, cedar, alder]
    assert found("q=quill") == found(f"q={project.code}") == found("type=intermittent") == [quillwort]
    assert found("q=77") == found("zone=Maine") == found("state=qualified") == [cedar]
    assert found("period=2023-24") == found("state=in_the_market") == [alder]
    assert found("zone=Rest-of-Pool&period=2027-28") == [quillwort]
    assert found("", world.outsider) == []
    assertContains(page(world.reviewer).get("/search/?q=cedar"), "Cedar Wind")


def test_only_a_rejection_for_an_overlap_is_public_before_the_auction(cycle):
    for name, is_kept_out in (("Crowded Out", True), ("No Financing", False)):
        proposal = cycle.pay(cycle.interest(name=name))
        cycle.move(proposal, "record_finding", "reviewer", deliverable_mw=D(0), overlap="Keene Road", overlap_mw=D(0))
        cycle.move(proposal, "reject", "reviewer", reason="As found", is_kept_out=is_kept_out)
    assert tables(cycle, "informational_filing")["Rejected for overlapping impacts"] == [["Crowded Out", "Keene Road"]]
