"""What the form shows while a person types."""

from decimal import Decimal

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from settlement.bilaterals.models import Bilateral
from tests.bilaterals.helpers import A_TO_B, RULES_OF_2009, load_deal, window

MONTHLY = "/bilaterals/new/monthly/2023-06/"
SHEDS = {"direction": "shed", "own": "A", "other": "B"}


def typed(client, url, **fields):
    return client.post(url, fields, headers={"HX-Request": "true"})


def rows(response):
    return response.context["outlook"].grids[0].rows


def test_headroom_position_and_money_month_by_month(world, page):
    window("third_annual_bilateral")
    fields = {"direction": "take_on", "own": "B", "other": "A", "mw": "35", "price": "2.5"}
    response = typed(page(world.buyer), "/bilaterals/new/annual/2023-24/", **fields)
    assert rows(response)[3:5] == [
        ["September 2023", "30.000", "35.000", "50.000", "85.000", "$87,500.00"],
        ["October 2023", "45.000", "35.000", "50.000", "85.000", "$87,500.00"],
    ]
    for text in ("In all: $1,050,000.00", "It fails 1 check. 35.000 MW is more than the 30.000 MW"):
        assertContains(response, text)
    assert not Bilateral.objects.exists()


def test_headroom_shows_before_the_other_side_or_the_amount_is_given(world, page):
    assert rows(typed(page(world.seller), MONTHLY, direction="take_on", own="A"))[0][:2] == ["June 2023", "20.000"]


@pytest.mark.parametrize(("mw", "expected"), [("ten", "is not a number"), ("1.0001", "more than 3 decimals")])
def test_a_slip_in_typing_is_named(world, page, mw, expected):
    assertContains(typed(page(world.seller), MONTHLY, **SHEDS, mw=mw), expected)


def test_the_answer_is_the_same_whatever_the_counterparty_holds(world, page, api):
    def answers():
        terms = {"month": "2023-06", "mw": "40", **A_TO_B}
        shown = typed(page(world.seller), MONTHLY, **SHEDS, mw="40").content
        return shown, api(world.seller).post("/api/v1/bilaterals/preview/", terms).data

    before = answers()
    world.load_tables(replace=True, obligations=["A,2023-06,2024-05,fca,100,2"])
    assert answers() == before
    assert before[1]["would_pass"]


def test_a_load_sees_its_obligation_and_its_saving(world, page):
    term = {"zone": "ROP", "first_month": "2023-06", "last_month": "2023-07"}
    fields = {"direction": "shed", "other": "GEN2", "mw_2023-06": "10", "mw_2023-07": "20", **term}
    client, url = page(world.retailer), "/bilaterals/new/load/2023-24/"
    assert rows(typed(client, url, **fields)) == [
        ["June 2023", "150.000", "10.000", "150.000", "140.000", "$20,000.00"],
        ["July 2023", "150.000", "20.000", "150.000", "130.000", "$40,000.00"],
    ]
    client.post(url, {**fields, "attested": "on"})
    assert Bilateral.objects.get().schedule == {"2023-06": "10.000", "2023-07": "20.000"}


def test_the_side_that_takes_on_load_sees_only_its_own(world, page):
    response = page(world.buyer).get(load_deal(world).get_absolute_url())
    assertContains(response, "−$60,000.00")
    assertNotContains(response, "150.000")


def test_the_edit_page_starts_from_the_terms_and_saves_new_ones(world, page):
    deal, client = world.confirmed_bilateral(), page(world.buyer)
    url = f"/bilaterals/{deal.pk}/moves/counter/"
    assert rows(client.get(url)) == [["June 2023", "30.000", "10.000", "50.000", "60.000", "$30,000.00"]]
    assert rows(typed(client, url, mw="4", price="1"))[0][-1] == "$4,000.00"
    client.post(url, {"mw": "4", "price": "1", "attested": "on", "version": deal.version})
    assert list(Bilateral.objects.values_list("state", "mw", "price")) == [("submitted", 4, 1)]


def test_a_period_under_the_2009_rules_offers_supplemental_availability(world, page):
    world.load_tables(**RULES_OF_2009)
    client, url = page(world.seller), "/bilaterals/new/supplemental/2023-24/"
    assertContains(client.get("/bilaterals/new/"), url)
    client.post(url, {**SHEDS, "first_day": "2023-06-30", "last_day": "2023-07-01", "mw": "5", "attested": "on"})
    assert Bilateral.objects.get().term == "30 Jun 2023 to 1 Jul 2023"


def test_a_warning_says_when_waiting_deals_or_the_price_put_it_in_doubt(world, api):
    waiting, terms = world.bilateral("25"), {"month": "2023-06", "mw": "6", "price": "2500", **A_TO_B}
    seen = api(world.buyer).post("/api/v1/bilaterals/preview/", terms).data
    assert seen["would_pass"]
    assert seen["warnings"] == [
        "The price is above the auction's starting price of $10.000. It is per kW, not per MW.",
        f"If your waiting deals ({waiting}) are approved first: 6.000 MW is more than the 5.000 MW unobligated on "
        "Birch Station in June 2023 (III.13.5.1(b)).",
    ]


def test_a_stale_confirmation_shows_the_terms_as_they_now_are(world, page):
    deal = world.bilateral()
    world.edit(deal, world.seller, price=Decimal("0.25"))
    stale = page(world.buyer).post(f"/bilaterals/{deal.pk}/moves/confirm/", {"attested": "on", "version": deal.version})
    assertContains(stale, "changed after you opened it")
    assertContains(stale, "$0.250/kW-month")
