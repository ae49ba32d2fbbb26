from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command
from pytest_django.asserts import assertContains

from portal.dates import Month, eastern_time
from portal.workflow.sweeps import run_sweeps
from settlement.bilaterals.models import Bilateral
from settlement.inputs.models import LoadTransfer
from settlement.runs.selectors import has_current_inputs
from tests.bilaterals.helpers import AUGUST, JULY, NOON_5_JULY, lines, load_deal, refused
from tests.markets import lines_in
from tests.world import JULY_10, JUNE, SECOND

UNTRADED = {"LOAD": -300_000}
TERMS = {
    "kind": "load",
    "transferring_participant": "LOAD",
    "acquiring_participant": "GEN2",
    "zone": "ROP",
    "first_month": "2023-06",
    "last_month": "2023-08",
    "attested": True,
}


def charges(world, month):
    return lines(world.run(month), "load_charge")


def test_a_fixed_amount_moves_the_charge_in_each_month_of_its_term(world):
    deal = world.agree(load_deal(world))
    assert [charges(world, month) for month in (AUGUST, AUGUST.plus(1))] == [
        {"LOAD": -240_000, "GEN2": -60_000},
        UNTRADED,
    ]
    line = world.issue()["GEN2"].lines.get(item="load_charge")
    assert {"label": f"Of which {deal}", "value": "30.000", "unit": "MW"} in line.inputs


def test_a_schedule_through_the_api(world, api):
    created = api(world.buyer).post("/api/v1/bilaterals/", {**TERMS, "schedule": {"2023-06": "10", "Aug 2023": "25.5"}})
    assert created.data["schedule"] == {"2023-06": "10.000", "2023-08": "25.500"}
    world.agree(Bilateral.objects.get())
    assert [charges(world, month).get("GEN2") for month in (JUNE, JULY, AUGUST)] == [-20_000, None, -51_000]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"last_month": "2024-06"}, "within one period"),
        ({"last_month": "2023-05"}, "within one period"),
        ({"zone": "Maine"}, "no Capacity Zone 'Maine'. It has: ROP"),
        ({"acquiring_participant": "ISO"}, "no participant with the ID 'ISO'"),
        ({"acquiring_participant": "LOAD"}, "two different participants"),
        ({"transferring_participant": "GEN"}, "must be one of the two parties"),
        ({"schedule": {"2023-06": "1"}}, "not both"),
        ({"schedule": {"2023-09": "1"}}, "September 2023 is outside the term"),
        ({"schedule": {"2023-06": "1", "Jun 2023": "2"}}, "appears twice"),
        ({"price": "2"}, "does not take this"),
        ({"mw": "150.001"}, "more than the 150.000 MW load obligation of Charlie Electric in ROP in June 2023"),
    ],
)
def test_bad_terms_are_refused(world, api, change, expected):
    refusal = api(world.retailer).post("/api/v1/bilaterals/", {**TERMS, "mw": "5", **change})
    assertContains(refusal, expected, status_code=400)
    assert not Bilateral.objects.exists()


def test_what_was_taken_on_may_be_passed_on_and_no_more(world):
    world.agree(load_deal(world))
    onward = {"actor": world.buyer, "transferring_participant": "GEN2", "acquiring_participant": "OUT"}
    with refused("more than the 30.000 MW"):
        load_deal(world, "30.001", **onward)
    world.agree(load_deal(world, "30", **onward))
    assert charges(world, JUNE) == {"LOAD": -240_000, "OUT": -60_000}


def test_a_contract_without_mw_waits_for_them(world):
    deal = load_deal(world, mw=None)
    with refused("Awaiting its MW"):
        world.move(deal, "confirm", world.buyer)
    world.agree(world.edit(deal, world.retailer, schedule={JULY: Decimal(4)}))
    assert charges(world, JULY)["GEN2"] == -8_000


@pytest.mark.parametrize(("confirmed_at", "in_june"), [(NOON_5_JULY, -60_000), (NOON_5_JULY + SECOND, None)], ids=str)
def test_confirmed_after_noon_on_the_second_business_day_a_month_goes_to_resettlement(world, confirmed_at, in_june):
    deal = world.agree(load_deal(world), now=confirmed_at)
    assert deal.resettled_months == ([] if in_june else [JUNE])
    assert [charges(world, month).get("GEN2") for month in (JUNE, JULY)] == [in_june, -60_000]


def test_a_late_deal_leaves_the_issued_month_alone_and_the_export_settles_both_ways(world, tmp_path):
    run = world.issue()["LOAD"].run
    world.agree(load_deal(world), now=JULY_10)
    assert has_current_inputs(run)
    call_command("export_market", tmp_path)
    settle = ["settle", tmp_path, "--month=2023-06", "--format=csv"]
    initial, again = (lines_in(call_command(*settle, *flag)) for flag in ([], ["--resettlement"]))
    assert [found["LOAD", "", "ROP", "load_charge"] for found in (initial, again)] == [-300_000, -240_000]
    call_command("load_market", tmp_path, "--replace")
    assert LoadTransfer.objects.count() == 2


def test_no_load_of_files_takes_an_approved_transfer_away(world):
    world.agree(load_deal(world))
    world.load_tables(replace=True, load_transfers=[])
    assert charges(world, JUNE)["GEN2"] == -60_000


def test_a_month_is_not_issued_while_a_deal_confirmed_in_time_awaits_review(world):
    deal = world.move(load_deal(world), "confirm", world.buyer, now=NOON_5_JULY)
    with refused(f"must first decide on what was confirmed in time for June 2023: {deal}"):
        world.issue()
    world.move(deal, "approve", world.reviewer, now=eastern_time(date(2023, 7, 9)))
    assert world.issue()["GEN2"].total == 100_000 - 60_000


def test_it_lapses_when_its_first_month_closes_to_corrections(world):
    """101 days after 30 June is 9 October."""
    deal, last_moment = load_deal(world), eastern_time(date(2023, 10, 9), 23, 59)
    with refused("June 2023 closed to corrections"):
        load_deal(world, now=last_moment + SECOND)
    for moment, state in ((last_moment, "submitted"), (last_moment + SECOND, "lapsed")):
        run_sweeps(moment)
        deal.refresh_from_db()
        assert deal.state == state


def terminate(world, deal, month, **options):
    return world.enter(kind="termination", ends=deal.pk, first_month=month, **{"actor": world.buyer, **options})


def test_an_early_termination_hands_the_remaining_months_back(world, page):
    deal = world.agree(load_deal(world))
    page(world.buyer).post(f"/bilaterals/{deal.pk}/terminate/", {"first_month": "2023-07", "attested": "on"})
    assert charges(world, JULY)["GEN2"] == -60_000
    world.agree(deal.terminations.get())
    assert [charges(world, month) for month in (JULY, AUGUST)] == [UNTRADED] * 2
    assert charges(world, JUNE)["GEN2"] == -60_000
    assertContains(page(world.retailer).get(deal.get_absolute_url()), "no effect from July 2023 on")


def test_no_month_is_handed_back_twice(world):
    world.agree(load_deal(world, "50"))
    deal = world.agree(load_deal(world))
    first, second = terminate(world, deal, AUGUST), terminate(world, deal, JULY)
    world.agree(first)
    with refused("Another termination"):
        world.agree(second)
    assert world.agree(terminate(world, deal, JULY)).months == [JULY]
    assert [charges(world, month)["GEN2"] for month in (JUNE, JULY, AUGUST)] == [-160_000, -100_000, -100_000]


def test_only_a_party_ends_only_an_approved_deal_within_its_term(world):
    deal = load_deal(world)
    with refused("no approved load bilateral"):
        terminate(world, deal, JULY)
    world.agree(deal)
    with refused("no approved load bilateral"):
        terminate(world, deal, JULY, actor=world.outsider)
    with refused("in force: June 2023 to August 2023"):
        terminate(world, deal, Month("2023-09"))


def test_shedding_more_than_later_data_show_raises_a_warning(world):
    world.load_tables(replace=True, peak_loads=[])
    world.agree(load_deal(world, "151"))
    world.load_tables()
    assert world.run().warnings == [
        "Participant LOAD sheds more load obligation than it has in ROP, so earns a credit."
    ]
