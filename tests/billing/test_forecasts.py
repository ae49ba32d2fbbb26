"""Alder's monthly limit is 100 MW × $10. Its annual one is 100 MW × (3 × $8 + 12 × $2), or $4,800,000."""

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from portal.market.models import Resource
from portal.workflow.models import Job
from settlement.runs.models import Run
from tests.bilaterals.helpers import EVENT, JULY
from tests.billing.helpers import file_of, issue
from tests.world import JULY_10, JUNE, MARKET

URL = "/api/v1/forecasts/"
SCENARIO = {"start": "2023-07-20T15:00", "minutes": 120, "balancing_ratio": "0.8", "output_mw": {"A": "30"}}


def outcome(api, world, **changes):
    [row] = world.ask_api(api(world.viewer), f"{URL}what-if/?month=2023-07", **SCENARIO | changes)
    return [row[name] for name in ("payment", "stop_loss", "to_monthly_limit", "to_annual_limit")]


def test_two_hours_at_50_mw_short_after_a_real_loss_in_june(world, api):
    """50 MW × 2 h × $1,200. June cost 80 MW for one interval."""
    world.load_tables(scarcity=EVENT["scarcity"][:1], performance=["2023-06-12 17:00,B,40"])
    assert outcome(api, world) == ["-120000.00", "0.00", "880000.00", "4672000.00"]
    assert (Run.objects.exists(), world.viewer.notices.exists()) == (False, False)


def test_past_the_monthly_limit_the_stop_loss_gives_the_rest_back(world, api):
    assert outcome(api, world, minutes=1200) == ["-1200000.00", "200000.00", "-200000.00", "3600000.00"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"output_mw": {"B": "1"}}, "leads no resource 'B'"),
        ({"minutes": 7}, "whole five-minute"),
        ({"start": "2023-07-31T23:00"}, "within one month"),
    ],
)
def test_a_scenario_that_cannot_be_is_refused(world, api, change, expected):
    assertContains(api(world.viewer).post(f"{URL}what-if/", SCENARIO | change), expected, status_code=400)


def test_the_page_gives_the_same(world, page):
    form = {**SCENARIO, "output_mw": "", f"mw_{Resource.objects.get(code='A').pk}": "30"}
    answered = world.ask_page(page(world.viewer), "/what-if/?month=2023-07", **form)
    assertContains(answered, "would net −$120,000.00")
    for kept in ("2023-07-20T15:00", "0.800000", "30.000"):
        assertContains(answered, f'value="{kept}"')


def test_the_estimate_is_the_next_statement_and_only_ones_own(world, api, page, time_machine):
    time_machine.move_to(JULY_10, tick=False)
    world.load_tables(**EVENT)
    found = world.ask_api(api(world.viewer), f"{URL}estimate/")
    assert (found["month"], found["total"], {line["resource"] for line in found["lines"]}) == (JUNE, "203000.00", {"A"})
    issue(world, JUNE)
    response = world.ask_page(page(world.load), "/estimate/")
    assertContains(response, JULY.name)
    assertContains(response, "you would owe $300,000.00")


def test_an_estimate_shows_progress_and_then_says_when_the_data_have_moved_on(world, api, page):
    browser, program, address = page(world.load), api(world.load), "/estimate/?month=2023-07"
    assertNotContains(browser.get(address), "<progress")
    assertContains(browser.post(address, follow=True), "<progress")
    assert program.get(f"{URL}estimate/?month=2023-07").data["result"] is None
    world.finish_jobs()
    assertNotContains(browser.get(address), "may be out of date")

    world.load_tables(obligations=[*MARKET["obligations"], "B,2023-07,2023-07,monthly_auction,10,3"])
    assertContains(browser.get(address), "may be out of date")
    found = program.get(f"{URL}estimate/?month=2023-07").data
    assert (found["may_be_out_of_date"], found["result"]["total"]) == (True, "-300000.00")
    again = world.ask_page(browser, address)
    assertContains(again, "you would owe $330,000.00")
    assertNotContains(again, "may be out of date")


def test_an_answer_and_its_question_are_only_for_whoever_asked(world, api, page):
    outcome(api, world)
    for other in (world.buyer, world.seller):
        assert api(other).get(f"{URL}what-if/?month=2023-07").data["job"] is None
        assertNotContains(page(other).get("/what-if/?month=2023-07"), "would net")
    job = Job.objects.get()
    assert (job.arguments, job.message) == ({}, "It is worked out.")


def test_a_person_has_one_question_of_a_kind_under_way(world, api):
    client = api(world.viewer)
    first, repeated = (client.post(f"{URL}what-if/", SCENARIO).data["job"]["id"] for _ in range(2))
    assert first == repeated
    assertContains(client.post(f"{URL}what-if/", SCENARIO | {"minutes": 5}), "still being worked out", status_code=409)


def test_a_month_that_cannot_be_estimated_says_why(world, page):
    assertContains(world.ask_page(page(world.load), "/estimate/?month=2027-07"), "has no rows in zones")
    issue(world, JUNE)
    assertContains(page(world.load).post("/estimate/?month=2023-06"), "June 2023 is issued")


def test_expected_lines_are_set_against_the_statement(world, api, page):
    world.load_tables(**EVENT)
    statement = issue(world, JUNE)["GEN"]
    text = 'Resource,Item,Amount\nA,fca_payment,"$200,000"\nA,Capacity performance payment,2500\nA,stop_loss,(1)'
    rows = (
        api(world.viewer)
        .post(f"{URL}compare/", {"statement": statement.pk, "file": file_of(text)}, format="multipart")
        .data
    )
    assert [(row["item"], row["difference"]) for row in rows] == [
        ("performance_balancing", "1000.00"),
        ("performance_payment", "-500.00"),
        ("stop_loss", "1.00"),
        ("fca_payment", "0.00"),
    ]
    client, url = page(world.viewer), f"/statements/compare/{statement.pk}/"
    own = client.get(f"/statements/{statement.pk}/csv/").getvalue().decode()
    assertContains(client.post(url, {"file": file_of(own)}), "Of 3 lines, 3 agree")
    assertContains(client.post(url, {"file": file_of("item,amount\nrent,1")}), "row 2, column item")


def test_a_check_of_one_month_does_not_keep_staff_from_starting_another(world, page, time_machine):
    time_machine.move_to("2023-08-15", tick=False)
    staff = page(world.settlements)
    for month in ("2023-07", "2023-06"):
        assert staff.post("/runs/new/", {"month": month}).url == f"/runs/readiness/{month}/"
