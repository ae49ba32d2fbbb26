"""Alder's monthly limit is 100 MW × $10. Its annual one is 100 MW × (3 × $8 + 12 × $2), or $4,800,000."""

import pytest
from pytest_django.asserts import assertContains

from portal.market.models import Resource
from settlement.runs.models import Run
from tests.bilaterals.helpers import EVENT, JULY
from tests.billing.helpers import file_of, issue
from tests.world import JULY_10, JUNE

URL = "/api/v1/forecasts/"
SCENARIO = {"start": "2023-07-20T15:00", "minutes": 120, "balancing_ratio": "0.8", "output_mw": {"A": "30"}}


def outcome(api, world, **changes):
    [row] = api(world.viewer).post(f"{URL}what-if/", SCENARIO | changes).data
    return [row[name] for name in ("payment", "stop_loss", "to_monthly_limit", "to_annual_limit")]


def test_two_hours_at_50_mw_short_after_a_real_loss_in_june(world, api):
    """50 MW × 2 h × $1,200. June cost 80 MW for one interval."""
    world.load_tables(scarcity=EVENT["scarcity"][:1], performance=["2023-06-12 17:00,B,40"])
    assert outcome(api, world) == ["-120000.00", "0.00", "880000.00", "4672000.00"]
    assert not Run.objects.exists()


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
    assertContains(page(world.viewer).post("/what-if/?month=2023-07", form), "would net −$120,000.00")


def test_the_estimate_is_the_next_statement_and_only_ones_own(world, api, page, time_machine):
    time_machine.move_to(JULY_10, tick=False)
    world.load_tables(**EVENT)
    found = api(world.viewer).get(f"{URL}estimate/").data
    assert (found["month"], found["total"], {line["resource"] for line in found["lines"]}) == (JUNE, "203000.00", {"A"})
    issue(world, JUNE)
    response = page(world.load).get("/estimate/")
    assertContains(response, JULY.name)
    assertContains(response, "you would owe $300,000.00")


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
