from pytest_django.asserts import assertContains

from portal.market.models import Resource
from tests.bilaterals.helpers import load_deal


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
