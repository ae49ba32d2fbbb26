from pytest_django.asserts import assertContains

from portal.market.models import Resource
from settlement.inputs.leads import change_lead
from tests.bilaterals.helpers import load_deal
from tests.world import JULY_10, MARKET


def test_a_resources_obligation_by_month_and_source_with_the_cause_of_each_entry(world, page, api):
    deal, alder = world.approved_bilateral(), Resource.objects.get(code="A")
    response = page(world.viewer).get(alder.get_absolute_url())
    assert response.context["panel"].grids[0].rows[:2] == [
        ["June 2023", "100.000", "−10.000", "90.000", "120.000"],
        ["July 2023", "100.000", "0.000", "100.000", "120.000"],
    ]
    assertContains(response, f'<a href="{deal.get_absolute_url()}">{deal}</a>')
    assertContains(response, '<rect class="part-4"', count=3)  # the key, and June's bar at two widths
    client = api(world.viewer)
    assert (
        client.get(f"/api/v1/resources/{alder.pk}/positions/").data["results"][0]["by_source"]["bilateral"] == "-10.000"
    )
    causes = [entry["cause_url"] for entry in client.get("/api/v1/obligations/").data["results"]]
    assert causes == [None, deal.get_absolute_url()]


def test_a_loads_share_counts_others_rows_and_its_own_self_supply_follows_the_lead(world, api, time_machine):
    """The requirement is 150 + 10 + 6 MW of obligations and 34 MW of others' HQICC. Bravo has a quarter of the peak."""
    world.load_tables(
        obligations=[
            *MARKET["obligations"],
            "B,2023-06,2024-05,self_supply,10,0",
            "A,2023-06,2024-05,self_supply,6,0,GEN2",
        ],
        peak_loads=[*MARKET["peak_loads"], "GEN2,ROP,2023-06,2024-05,500", "OUT,ROP,2023-06,2024-05,500"],
        hqicc=["LOAD,ROP,2023-06,2024-05,34"],
    )
    time_machine.move_to(JULY_10, tick=False)
    change_lead(actor=world.settlements, resource="B", participant="GEN", now=JULY_10)
    rows = api(world.buyer).get("/api/v1/load-obligations/?period=2023-24").data["results"]
    assert [(row["requirement_mw"], row["self_supply_mw"], row["obligation_mw"]) for row in rows[1:3]] == [
        ("50.000", "-16.000", "34.000"),
        ("50.000", "-6.000", "44.000"),
    ]


def test_a_loads_obligation_by_zone(world, page, api):
    """The requirement is 150 MW of obligations and 20 MW of HQICC."""
    world.load_tables(hqicc=["LOAD,ROP,2023-06,2024-05,20"])
    deal = world.agree(load_deal(world))
    for reader, query in ((world.load, ""), (world.credit, "?company=LOAD")):
        response = page(reader).get(f"/positions/{query}")
        assert response.context["loads"][0].grids[0].rows[2:4] == [
            ["August 2023", "170.000", "−20.000", "−30.000", "120.000"],
            ["September 2023", "170.000", "−20.000", "0.000", "150.000"],
        ]
        assertContains(response, f'<a href="{deal.get_absolute_url()}">{deal}</a>')
    rows = api(world.buyer).get("/api/v1/load-obligations/?period=2023-24").data["results"]
    assert [row["obligation_mw"] for row in rows] == ["30.000"] * 3 + ["0.000"] * 9
