"""A MW of score in one interval is worth $100. Before any trade, Alder is paid $2,000 and Birch is charged $3,500."""

from datetime import date, timedelta

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from portal.dates import eastern_time
from portal.market.models import Resource
from settlement.bilaterals.models import Bilateral
from settlement.inputs.models import Supplement
from tests.bilaterals.helpers import (
    A_TO_B,
    EVENT,
    FIVE,
    FIVE_PAST,
    NOON_5_JULY,
    RULES_OF_2009,
    lines,
    refused,
    score_deal,
    supplement,
    window,
)
from tests.world import JUNE, MARKET, SECOND

B_TO_A = {"transferring_resource": "B", "acquiring_resource": "A"}
ALDER, BIRCH = MARKET["resources"]


def payments(world):
    return lines(world.run(), "performance_payment")


def test_through_the_api_a_sold_score_reaches_both_statements(event, api):
    client = api(event.seller)
    scores = client.get("/api/v1/bilaterals/scores/?month=2023-06").data["results"]
    assert [(row["score_mw"], row["unsold_mw"]) for row in scores[0]["intervals"]] == [
        ("30.000", "30.000"),
        ("-10.000", "0.000"),
    ]
    terms = {"kind": "performance", "month": "2023-06", "schedule": {"2023-06-12T17:00": "25"}, "attested": True}
    assert client.post("/api/v1/bilaterals/", {**terms, **A_TO_B}).status_code == 201
    deal = event.agree(Bilateral.objects.get())
    assert payments(event) == {"GEN": -500, "GEN2": -1_000}
    line = event.issue()["GEN2"].lines.get(item="performance_payment")
    assert {"label": f"Of which bought by {deal}", "value": "25.000", "unit": "MW"} in line.inputs
    assert event.obligations() == {"A": 100, "B": 50}


def test_imports_are_pooled_under_whoever_led_them_when_the_month_began(event, api):
    """Two owe 10 MW each and give 20 MW between them, so each scores 10 less 0.8 × 10."""
    imports = ["2023-24,I,Inlet,GEN,ROP,import,20,20", "2023-24,J,Jetty,GEN2,ROP,import,20,20"]
    event.load_tables(
        resources=[ALDER, BIRCH, *imports],
        obligations=[*MARKET["obligations"], *(f"{code},2023-06,2024-05,fca,10,2" for code in "IJ")],
        lead_changes=["2023-06-05,J,GEN,GEN2"],
        scarcity=EVENT["scarcity"][:1],
        performance=[f"2023-06-12 17:00,{reading}" for reading in ("A,110", "B,0", "I,20", "J,0")],
    )

    def scores(person):
        rows = api(person).get("/api/v1/bilaterals/scores/?month=2023-06").data["results"]
        return {row["resource"]: row["intervals"][0]["score_mw"] for row in rows}

    assert (scores(event.seller), scores(event.buyer)) == (
        {"A": "30.000", "I": "2.000", "J": "2.000"},
        {"B": "-40.000"},
    )


def test_only_a_positive_score_is_sold_and_only_once(event):
    with refused("0.001 MW is more than the 0.000 MW of positive score .* at 12 Jun 2023, 17:05 ET"):
        score_deal(event, {FIVE: "1", FIVE_PAST: "0.001"})
    event.agree(score_deal(event, {FIVE: "25"}))
    with refused("5.001 MW is more than the 5.000 MW"):
        score_deal(event, {FIVE: "5.001"})


def test_a_score_that_was_bought_is_not_sold_on(event):
    event.agree(score_deal(event, {FIVE_PAST: "5"}, actor=event.buyer, **B_TO_A))
    event.load_tables(**{**EVENT, "performance": [row.replace("A,70", "A,80") for row in EVENT["performance"]]})
    with refused("more than the 0.000 MW"):
        score_deal(event, {FIVE_PAST: "1"})


def test_a_buyer_may_submit_and_learns_nothing_of_the_sellers_score(event, page):
    deal = score_deal(event, {FIVE: "40"}, actor=event.buyer)
    assertNotContains(page(event.buyer).get(deal.get_absolute_url()), "30.000")
    with refused("more than the 30.000 MW"):
        event.move(deal, "confirm", event.seller)


@pytest.mark.parametrize(("zones", "passes"), [(["ROP"], False), (["ROP", "EAST"], False), ([""], True)])
def test_both_resources_must_be_under_the_same_condition(world, zones, passes):
    world.load_tables(
        zones=[*MARKET["zones"], "2023-24,EAST,import,2,100"],
        resources=[ALDER, BIRCH.replace("ROP", "EAST")],
        scarcity=[f"2023-06-12 17:00,{'zonal' if zone else 'ten_minute'},{zone},0,,0.8" for zone in zones],
        performance=EVENT["performance"],
    )
    if passes:
        assert score_deal(world, {FIVE: "1"}).state == "submitted"
    else:
        with refused(r"not under one Capacity Scarcity Condition at 12 Jun 2023, 17:00 ET \(III.13.5.3.1\)"):
            score_deal(world, {FIVE: "1"})


def test_an_interval_with_no_scarcity_or_in_another_month_is_refused(event):
    with refused("not under one"):
        score_deal(event, {FIVE - timedelta(minutes=5): "1"})
    with refused("outside the term"):
        score_deal(event, {FIVE + timedelta(days=30): "1"})


def test_efficiency_has_no_score_to_add_to_off_peak(event):
    event.load_tables(resources=[ALDER, BIRCH.replace("generator", "energy_efficiency")])
    with refused("Birch Station has no score to add to"):
        event.move(score_deal(event, {FIVE: "1"}), "confirm", event.buyer)


@pytest.mark.parametrize(("extended", "alder"), [(False, 2_000), (True, 1_000)])
def test_after_noon_it_goes_to_resettlement_unless_the_iso_gave_more_time(event, extended, alder):
    if extended:
        window("performance_bilateral", JUNE, opens_at=None, closes_at=eastern_time(date(2023, 7, 7), 12))
    event.agree(score_deal(event, {FIVE: "10"}), now=NOON_5_JULY + SECOND)
    assert payments(event)["GEN"] == alder
    with refused("more than the 20.000 MW"):
        score_deal(event, {FIVE: "21"})


def test_the_form_offers_a_seller_its_positive_intervals_and_fills_up_to_what_it_has(event, page):
    client, url = page(event.seller), f"/bilaterals/scores/2023-06/{Resource.objects.get(code='A').pk}/shed/"
    assertContains(client.get("/bilaterals/scores/2023-06/"), url)
    form = client.get(url)
    assertContains(form, "Unsold: 30.000")
    assertNotContains(form, "17:05")
    client.post(url, {"other": "B", "mw": "50", "attested": "on"})
    assert Bilateral.objects.get().quantities() == {FIVE: 30}


def test_each_edition_has_its_own_kind(event):
    with refused("under the 2018 rules, which have performance bilaterals instead"):
        supplement(event)
    event.load_tables(**RULES_OF_2009)
    with refused("under the 2009 rules, which have supplemental availability instead"):
        score_deal(event, {FIVE: "1"})


def test_capacity_that_supplements_is_not_counted_twice(world):
    """Alder has 20 MW with no obligation."""
    world.load_tables(**RULES_OF_2009)
    world.agree(supplement(world, "15"))
    assert [(row.date.day, row.from_resource, row.mw) for row in Supplement.objects.order_by("date")] == [
        (day, "A", 15) for day in (5, 6, 7)
    ]
    with refused("5.001 MW is more than the 5.000 MW unobligated on Alder Station .. 7 Jun 2023"):
        supplement(world, "5.001", first=7, last=9)
    assert supplement(world, "20", first=8, last=9).state == "submitted"
    with refused("more than the 5.000 MW unobligated on Alder Station in June 2023"):
        world.bilateral("6", **B_TO_A)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"obligations": MARKET["obligations"][:1]}, "no obligation to supplement in June 2023"),
        ({"resources": [ALDER, BIRCH.replace("generator", "intermittent")]}, "no availability score"),
    ],
)
def test_only_an_obligated_resource_with_an_availability_score_is_supplemented(world, tables, expected):
    world.load_tables(replace=True, **RULES_OF_2009, **tables)
    with refused(expected):
        world.agree(supplement(world))
