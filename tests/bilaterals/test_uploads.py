import io
import socket
from datetime import date
from functools import partial

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from pytest_django.asserts import assertContains

from settlement.bilaterals.models import Bilateral
from settlement.bulk.models import Upload
from settlement.bulk.services import enter_upload
from tests.bilaterals.helpers import FIVE, FIVE_PAST, JULY, RULES_OF_2009, load_deal, window
from tests.world import JUNE, MARKET, MAY, all_at_once

URL = "/api/v1/bilateral-uploads/"
SUPPLY = "kind,transferring_resource,acquiring_resource,month,period,season,mw,price\n"
CONTRACT = "1000,FCM_LOAD_OBLIGATION,GEN2,LOAD,8500,Summer,06/01/2023 01:00:00,08/31/2023 24:00:00"
XML = """<?xml version="1.0" encoding="ISO-8859-1" ?>
<!DOCTYPE Submit_Contracts PUBLIC '-//Example//DTD Contracts//EN' '{dtd}'>
<Submit_Contracts>
  <Contract Category='FCM_LOAD_OBLIGATION' Seller='GEN2' Buyer='LOAD' Location='2001'
    ConfirmationLevel='P' Reference='Été'>
    <BeginDate> 12/01/2023 1:00:00 </BeginDate><EndDate> 02/29/2024 24:00:00 </EndDate>
    <Schedule><Profile Interval='12' MWAmount='7'/><Profile Interval='2' MWAmount='9.5'/></Schedule>
  </Contract>
  <Contract Category='ENERGY_RT' Seller='GEN2' Buyer='LOAD'><Pattern>On-Peak</Pattern></Contract>
</Submit_Contracts>"""


def iso_file(*entries, subtitle="Cont"):
    return "\n***\n".join([f"Contract\n{subtitle}", *entries]) + "\n"


def upload(client, content, name="deals.csv"):
    file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
    return client.post(URL, {"file": file}, format="multipart")


def enter(client, content, name="deals.csv"):
    return client.post(f"{URL}{upload(client, content, name).data['id']}/enter/", {"attested": True})


def outcomes(response):
    return [row["outcome"] for row in response.data["rows"]]


def faults(response):
    return {row["place"]: " ".join(row["faults"]) for row in response.data["rows"] if row["faults"]}


def test_a_spreadsheet_is_previewed_in_words_and_then_entered(world, page):
    window("third_annual_bilateral")
    rows = "Monthly,A,B,Jun 2023,,,5,$2.50\nannual,B,A,,2023-24,,1.5,\nseasonal,A,B,,2023-24,Winter,2,1"
    client = page(world.seller)
    shown = client.post(
        "/bilaterals/uploads/", {"file": SimpleUploadedFile("a.csv", (SUPPLY + rows).encode())}, follow=True
    )
    assertContains(
        shown,
        "Alder Station (A), led by Alpha Power, sheds 5.000 MW of Capacity Supply Obligation for June 2023, "
        "at $2.500/kW-month. Birch Station (B), led by Bravo Power, takes it on.",
    )
    client.post(shown.request["PATH_INFO"])
    assert not Bilateral.objects.exists()
    client.post(shown.request["PATH_INFO"], {"attested": "on"})
    made = Bilateral.objects.order_by("id").values_list("kind", "state", "submitter_transfers")
    assert list(made) == [
        ("monthly", "submitted", True),
        ("annual", "submitted", False),
        ("seasonal", "submitted", True),
    ]


def test_every_faulty_row_is_listed_and_nothing_is_entered(world, api):
    bad = [
        "monthly,A,B,June,,,5",
        "monthly,A,Z,2023-06,,,5",
        "monthly,A,B,2023-06,,,101",
        "monthly,A,B,2023-06,,summer,1",
    ]
    content = SUPPLY + "\n".join(["monthly,A,B,2023-06,,,5", *bad, *["monthly,A,B,2023-06,,,x"] * 60])
    found = faults(upload(api(world.seller), content))
    assert list(found) == [f"Row {number}" for number in range(3, 67)]
    for place, text in zip(
        found, ("not a month", "no resource 'Z'", "100.000 MW obligation", "season: The kind"), strict=False
    ):
        assert text in found[place]
    assertContains(enter(api(world.seller), content), "Nothing was entered", status_code=400)
    assert not Bilateral.objects.exists()


def test_the_same_terms_twice_make_no_duplicates_however_they_are_saved_and_whoever_sends_them(world, api):
    twice_alike = SUPPLY + "monthly,A,B,2023-06,,,5\n" * 2
    assert outcomes(enter(api(world.seller), twice_alike)) == ["entered"] * 2
    workbook = io.BytesIO()
    with xlsxwriter.Workbook(workbook) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["MW", "Kind", "Transferring Resource", "Acquiring Resource", "Month"])
        for row, mw in enumerate((5.0, 6.0), 1):
            sheet.write_row(row, 0, [mw, "monthly", "A", "B", "Jun-23"])
    assert outcomes(upload(api(world.seller), workbook.getvalue(), "again.xlsx")) == ["entered", "enter"]
    enter(api(world.buyer), twice_alike)
    assert Bilateral.objects.count() == 2


def test_one_file_entered_twice_at_once_makes_one_set(committed_world, api):
    world = committed_world
    upload(api(world.seller), SUPPLY + "monthly,A,B,2023-06,,,5")
    all_at_once(*[partial(enter_upload, actor=world.seller, upload=Upload.objects.get(), attested=True, now=MAY)] * 2)
    assert Bilateral.objects.count() == 1


def test_a_company_learns_nothing_by_guessing_others_terms(world, api):
    content = SUPPLY + "monthly,A,B,2023-06,,,5"
    before = upload(api(world.outsider), content).data["rows"]
    enter(api(world.seller), content)
    assert upload(api(world.outsider), content).data["rows"] == before


def test_rows_of_one_deal_make_its_schedule(event, api):
    sides = "transferring_resource,acquiring_resource,interval_start,transferring_participant,acquiring_participant"
    content = f"""kind,{sides},zone,month,mw,reference
        load,,,,LOAD,GEN2,ROP,2023-07,3,Shaped
        performance,A,B,6/12/2023 17:00,,,,,4
        load,,,,LOAD,GEN2,ROP,2023-09,5,Shaped
        performance,A,B,6/12/2023 17:05,,,,,2"""
    assert [row["place"] for row in enter(api(event.buyer), content).data["rows"]] == ["Rows 2, 4", "Rows 3, 5"]
    scores, load = Bilateral.objects.all()
    assert (list(load.quantities().values()), scores.quantities()) == ([3, 0, 5], {FIVE: 4, FIVE_PAST: 2})


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text,
        lambda text: "\ufeff" + "".join(f"{line}{',' * (7 - line.count(','))}\r\n" for line in text.splitlines()),
        lambda text: text.replace(",", ";"),
        lambda text: text.replace("06/01/2023 01:00:00", "6/1/2023 1:00").replace(
            "08/31/2023 24:00:00", "9/1/2023 0:00"
        ),
        lambda text: text.encode("utf-16"),
    ],
)
def test_in_the_isos_csv_the_buyer_sheds_and_other_markets_are_not_taken(world, api, resave):
    energy = "1000,ENERGY_DA,GEN2,LOAD,4000,Peak,06/01/2023 08:00:00,06/02/2023 23:00:00\n2000,C\n3050,On-Peak 5x16"
    response = enter(api(world.retailer), resave(iso_file(energy, f"{CONTRACT}\n2000,C\n3000,12.5")))
    assert outcomes(response) == ["not_taken", "entered"]
    assert response.data["rows"][1]["in_words"] == (
        "Charlie Electric (LOAD) sheds 12.500 MW of Capacity Load Obligation in ROP for June 2023 to August 2023. "
        "Bravo Power (GEN2) takes it on."
    )


def test_the_isos_xml_is_read_without_fetching_its_dtd(world, api):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        content = XML.format(dtd=f"http://127.0.0.1:{server.getsockname()[1]}/contracts.dtd").encode("latin-1")
        assert outcomes(enter(api(world.buyer), content, "deals.xml")) == ["entered", "not_taken"]
        with pytest.raises(BlockingIOError):
            server.accept()
    deal = Bilateral.objects.get()
    assert (deal.reference, deal.quantities()) == ("Été", {"2023-12": 7, "2024-01": 0, "2024-02": 9.5})


def test_a_contract_comes_first_and_its_schedule_later(world, api):
    client, contract = api(world.retailer), iso_file(f"{CONTRACT}\n2000,P")
    schedule = iso_file(f"{CONTRACT}\n2000,P\n4001,6,10\n4001,07,20", subtitle="Sched Profile")
    enter(client, contract)
    assert (Bilateral.objects.get().state, outcomes(upload(client, schedule))) == ("unscheduled", ["complete"])
    for content in (schedule, schedule, contract):
        enter(client, content)
    deal = Bilateral.objects.get()
    assert (deal.state, deal.schedule) == ("submitted", {JUNE: "10.000", JULY: "20.000"})


@pytest.mark.parametrize("when", ["07/01/2023 01:00:00", "06/30/2023 24:00:00"])
def test_a_termination_in_either_form(world, api, when):
    deal, client = world.agree(load_deal(world)), api(world.buyer)
    enter(client, iso_file(f"9000,{deal.pk},FCM_LOAD_OBLIGATION,GEN2,LOAD,{when}", subtitle="Termination"))
    xml = f"""<Terminate_Contracts><Contract ID="{deal.pk}" Category="FCM_LOAD_OBLIGATION" Seller="GEN2" Buyer="LOAD">
        <TerminationDate> {when} </TerminationDate></Contract></Terminate_Contracts>"""
    assert outcomes(upload(client, xml, "end.xml")) == ["entered"]
    assert deal.terminations.get().term == "July 2023 to August 2023"


def test_supplemental_availability_runs_from_the_first_resource_to_the_second(world, api):
    world.load_tables(**RULES_OF_2009)
    contract = "1000, FCM_SUPPLEMENTAL_AVAILABILITY,{},{}, ,Spare,06/28/2023 01:00:00,06/29/2023 24:00:00\n6000, A,B"
    swapped = upload(api(world.seller), iso_file(contract.format("GEN2", "GEN")))
    assert "The seller, GEN2, is not the lead participant of resource A" in faults(swapped)["Row 4"]
    enter(api(world.seller), iso_file(contract.format("GEN", "GEN2")))
    deal = Bilateral.objects.get()
    assert (deal.transferring.code, deal.last_day, deal.state) == ("A", date(2023, 6, 29), "unscheduled")


def test_a_zone_is_found_by_the_isos_id(world, api):
    world.load_tables(zones=[*MARKET["zones"], "2023-24,Maine,export,2,0"])
    assert (
        "in Maine" in upload(api(world.buyer), iso_file(CONTRACT.replace("8500", "8503"))).data["rows"][0]["in_words"]
    )


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        (CONTRACT.replace("OBLIGATION", "OBLIGATON"), "not a known category"),
        (CONTRACT.replace("06/01", "06/02"), "not the start of a month"),
        (CONTRACT.replace("01:00:00", "11:00:00"), "not a day's first hour"),
        (CONTRACT.replace("08/31", "08/30"), "not the end of a month"),
        (CONTRACT.replace("08/31", "31/08"), "not a date and hour"),
        (CONTRACT.replace("8500", "8501"), "no Capacity Zone '8501'"),
        (f"{CONTRACT}\n4001,9,1", "'9' is not the number of a month in the term"),
        (f"{CONTRACT}\n4001,6,1\n4001,6,2", "'6' appears twice"),
        (f"{CONTRACT}\n3000,1,250", "more than the 1 values"),
        (f"{CONTRACT}\n3000,1\n4001,6,1", "not both"),
        (f"{CONTRACT}\n3000,0", "greater than or equal to 0.001"),
        (f"{CONTRACT}\n3050,On-Peak 5x16", "no line of a capacity contract"),
        (f'{CONTRACT}\n3000,"20,125"', "may be a decimal mark"),
        ("9000,1,FCM_LOAD_OBLIGATION,GEN2,LOAD,07/01/2023 01:00:00", "where the heading says a new contract"),
        ("1000,FCM_SUPPLEMENTAL_AVAILABILITY,GEN,GEN2,,,2023-06-01,2023-06-08\n6000,A,B", "has no hour"),
        ("3000,5", "no 1000 line"),
    ],
)
def test_a_faulty_contract_says_why(world, api, entry, expected):
    assert expected in faults(upload(api(world.retailer), iso_file(entry)))["Row 4"]


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.xml", "<!DOCTYPE a [<!ENTITY b 'c'>]><Submit_Contracts>&b;</Submit_Contracts>", "declares an entity"),
        ("a.xml", "<Submit_Contracts>", "not well-formed"),
        ("a.xml", "<Daily_Tag/>", "not a contract upload"),
        ("a.csv", "Contract\nExtension\n", "must be Cont, Sched Profile or Termination"),
        ("a.csv", SUPPLY, "holds no bilaterals"),
        ("a.csv", SUPPLY + "monthly\n" * 501, "more than 500"),
        ("a.xlsx", "not a workbook", "not a workbook"),
        ("a.pdf", "%PDF", "CSV, XML or a workbook"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_cannot_be_read_is_refused(world, api, name, content, expected):
    assertContains(upload(api(world.seller), content, name), expected, status_code=400)
    assert not Upload.objects.exists()


def test_a_file_that_has_grown_does_not_bring_its_first_month_again(world, api):
    headings = "kind,transferring_participant,acquiring_participant,zone,month,mw,reference"
    june = f"{headings}\nload,LOAD,GEN2,ROP,2023-06,30,K1\n"
    enter(api(world.retailer), june)
    grown = upload(api(world.retailer), f"{june}load,LOAD,GEN2,ROP,2023-07,30,K1")
    assert f"{Bilateral.objects.get()} has the same parties and reference" in faults(grown)["Rows 2 to 3"]


def test_rows_that_pass_alone_and_not_together_are_pointed_out(world, api):
    rows = upload(api(world.buyer), SUPPLY + "monthly,A,B,2023-06,,,20\nmonthly,A,B,2023-06,,,11").data["rows"]
    assert (rows[0]["notes"], "more than the 10.000 MW unobligated" in rows[1]["notes"][0]) == ([], True)


def test_a_new_lead_may_enter_the_terms_that_the_old_one_did(world, api):
    content = SUPPLY + "monthly,A,B,2023-06,,,5"
    enter(api(world.seller), content)
    world.load_tables(resources=[row.replace(",GEN,", ",OUT,") for row in MARKET["resources"]])
    assert (enter(api(world.outsider), content).status_code, Bilateral.objects.count()) == (200, 2)
