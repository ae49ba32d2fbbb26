"""The list's export, sent back as an upload."""

from decimal import Decimal

import pytest

from settlement.bilaterals.models import Bilateral
from tests.bilaterals.helpers import (
    A_TO_B,
    AUGUST,
    FIVE,
    FIVE_PAST,
    JULY,
    PERIOD,
    RULES_OF_2009,
    load_deal,
    score_deal,
    supplement,
    window,
)
from tests.bilaterals.test_uploads import URL, faults, outcomes
from tests.exports import export
from tests.world import JUNE

both_formats = pytest.mark.parametrize("file_format", ["csv", "xlsx"])
pytestmark = pytest.mark.slow


def preview(client, exported):
    return client.post(URL, {"file": exported.file()}, format="multipart")


def enter(client, exported):
    return client.post(f"{URL}{preview(client, exported).data['id']}/enter/", {"attested": True})


@pytest.fixture
def comes_back_unchanged(page, api):
    def check(user, count):
        before = list(Bilateral.objects.values())
        for file_format in ("csv", "xlsx"):
            answer = enter(api(user), export(page(user), "/bilaterals/", file_format))
            assert (outcomes(answer), answer.data["warnings"]) == (["unchanged"] * count, [])
        assert list(Bilateral.objects.values()) == before

    return check


def test_supply_and_load_deals_in_any_state_come_back_unchanged(world, comes_back_unchanged):
    window("third_annual_bilateral")
    world.approved_bilateral(reference="=007  b")
    world.move(world.bilateral(price=None, reference="12.0"), "withdraw", world.seller)
    world.enter("1", kind="annual", period=PERIOD, **A_TO_B)
    world.enter("2", kind="seasonal", period=PERIOD, season="winter", **A_TO_B)
    ended = world.agree(load_deal(world))
    world.enter(kind="termination", ends=ended.pk, first_month=JULY, actor=world.buyer)
    load_deal(world, None)
    load_deal(world, None, schedule={JULY: Decimal(4)})
    load_deal(world, None, schedule={JUNE: Decimal(1), AUGUST: Decimal(2)})
    comes_back_unchanged(world.buyer, 9)


def test_scores_come_back_unchanged(event, comes_back_unchanged):
    score_deal(event, {FIVE: "3"})
    score_deal(event, {FIVE: "4"})
    score_deal(event, {FIVE_PAST: "1"}, transferring_resource="B", acquiring_resource="A", actor=event.buyer)
    comes_back_unchanged(event.seller, 3)


def test_supplements_come_back_unchanged(world, comes_back_unchanged):
    world.load_tables(**RULES_OF_2009)
    supplement(world)
    comes_back_unchanged(world.seller, 1)


@both_formats
def test_an_edited_row_edits_its_deal_and_a_row_with_no_number_adds_one_once(world, page, api, file_format):
    deal, seller = world.confirmed_bilateral(), api(world.seller)
    exported = export(page(world.seller), "/bilaterals/", file_format)
    [row] = exported.rows
    exported.rows = [row | {"mw": "12", "price": "$3.25"}, row | {"bilateral": "", "mw": "1", "reference": "More"}]
    assert outcomes(preview(seller, exported)) == ["change", "enter"]
    for _ in range(2):
        assert outcomes(enter(seller, exported)) == ["unchanged", "entered"]
    assert list(Bilateral.objects.order_by("id").values_list("mw", "price", "state")) == [
        (12, 3.25, "submitted"),
        (1, 3, "submitted"),
    ]
    assert Bilateral.objects.earliest("id") == deal


def test_the_other_side_changes_one_month_of_a_schedule_and_keeps_its_term(world, page, api):
    load_deal(world, None, schedule={JUNE: Decimal(1), JULY: Decimal(2)})
    exported = export(page(world.buyer), "/bilaterals/")
    exported.rows = [exported.rows[1] | {"mw": "5"}]
    enter(api(world.buyer), exported)
    deal = Bilateral.objects.get()
    assert (deal.quantities(), deal.submitter.pk) == ({JUNE: 0, JULY: 5, AUGUST: 0}, "GEN2")


def test_a_row_cannot_erase_the_mw_of_its_deal(world, page, api):
    load_deal(world)
    exported = export(page(world.buyer), "/bilaterals/")
    exported.rows[0]["mw"] = ""
    assert "Give the MW to transfer" in faults(preview(api(world.buyer), exported))["Row 2"]


def test_each_row_that_cannot_edit_its_deal_says_why(world, page, api):
    approved, stale, *_ = world.approved_bilateral(mw="1"), *(world.bilateral() for _ in range(4))
    foreign = load_deal(world)
    exported = export(page(world.seller), "/bilaterals/?sort=id")
    world.edit(stale, world.buyer, mw=Decimal(4))
    edits = [{"mw": "2"}, {}, {"month": "2023-07"}, {"mw": "101"}, {}]
    exported.rows = [row | edit for row, edit in zip(exported.rows, edits, strict=True)]
    exported.rows += [exported.rows[-1], exported.rows[-1] | {"bilateral": foreign.pk}]
    causes = {
        "Row 2": f"{approved} can no longer be edited (Approved)",
        "Row 3": f"{stale} has changed since this file was exported",
        "Row 4": "in month. An edit changes only the MW, the price and the reference",
        "Row 5": "101.000 MW",
        "Row 7": "is also in row 6",
        "Row 8": f"You have no bilateral {foreign.pk}",
    }
    found = faults(preview(api(world.seller), exported))
    assert found.keys() == causes.keys()
    assert [place for place, cause in causes.items() if cause not in found[place]] == []


def test_unchanged_rows_do_not_count_towards_a_files_limit(world, page, api, monkeypatch):
    for module in ("reading", "preview"):
        monkeypatch.setattr(f"settlement.bulk.{module}.MOST_ITEMS", 1)
    world.bilateral(), world.bilateral()
    exported = export(page(world.seller), "/bilaterals/")
    assert outcomes(preview(api(world.seller), exported)) == ["unchanged", "unchanged"]
    exported.rows = [row | {"mw": "1"} for row in exported.rows]
    assert faults(preview(api(world.seller), exported)) == {"Row 3": "A file changes up to 1 bilaterals. Split it."}
