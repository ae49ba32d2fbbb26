from datetime import date

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from portal.dates import eastern_time
from portal.errors import Conflict
from portal.workflow.jobs import run_job
from portal.workflow.sweeps import run_sweeps
from settlement.billing.services import issue_run
from settlement.runs.dates import statements_due
from settlement.runs.models import Line, Run
from settlement.runs.services import sign_off
from tests.bilaterals.helpers import EVENT, JULY, NOON_5_JULY, refused
from tests.billing.helpers import issue
from tests.world import JULY_10, JUNE, MARKET, SECOND


@pytest.mark.parametrize(("month", "monday"), [(JUNE, date(2023, 7, 10)), (JUNE.plus(3), date(2023, 10, 16))])
def test_statements_are_due_on_the_first_monday_after_the_ninth(month, monday):
    """9 October 2023 was itself a Monday."""
    assert statements_due(month) == eastern_time(monday, 17)


def test_whoever_prepared_a_run_cannot_issue_it(world):
    with refused("a second person must issue it"):
        issue_run(actor=world.settlements, run=world.run(), now=JULY_10)


def test_the_schedule_starts_the_month_once_and_two_people_still_see_it(world):
    run_sweeps(NOON_5_JULY)
    assert not Run.objects.exists()
    for _ in range(2):
        run_sweeps(NOON_5_JULY + SECOND)
    run_job(Run.objects.get().job_id)
    run = Run.objects.get()
    assert world.approver.notices.filter(subject="Settle June 2023, run 1: Done").exists()
    with refused("sign it off first"):
        world.issue(run)
    sign_off(actor=world.settlements, run=run, now=JULY_10)
    with pytest.raises(Conflict):
        sign_off(actor=world.approver, run=run, now=JULY_10)
    assert len(world.issue(run)) == 3


def test_a_month_that_is_not_ready_is_not_started_and_staff_are_told(world):
    world.load_tables(replace=True, peak_loads=[])
    run_sweeps(JULY_10)
    assert not Run.objects.exists()
    assert "no load in ROP" in world.settlements.notices.get(subject="June 2023 is not ready to settle").body


def test_readiness_lists_everything_that_is_missing_at_once(world, api, page):
    world.load_tables(
        periods=[*MARKET["periods"], "2018-19,2018,10,20000"],
        zones=[*MARKET["zones"], "2018-19,ROP,rest_of_pool,2,1000"],
        resources=[*MARKET["resources"], "2018-19,A,Alder Station,GEN,ROP,generator,120,130"],
        obligations=[*MARKET["obligations"], "A,2018-06,2018-06,fca,100,2"],
        scarcity=["2018-06-12 17:00,ten_minute,,0,,1"],
    )
    gaps = world.ask_api(api(world.auditor), "/api/v1/runs/readiness/", month="2018-06")
    assert [gap["stops_the_run"] for gap in gaps] == [True, True, False]
    for gap, text in zip(
        gaps, ("no load in ROP", "Peak Energy Rent in ROP is missing", "Alder Station (A) lacks 1"), strict=True
    ):
        assert text in gap["text"]
    checked = world.ask_page(page(world.settlements), "/runs/readiness/2018-06/", check="")
    assertContains(checked, "Peak Energy Rent in ROP is missing")
    assert not Run.objects.exists()


def test_the_review_has_the_proof_of_balance_and_the_largest_changes(world, api):
    issue(world, JUNE)
    world.load_tables(obligations=[*MARKET["obligations"], "B,2023-07,2023-07,monthly_auction,10,3"])
    changes, proof = api(world.settlements).get(f"/api/v1/runs/{world.run(JULY).pk}/review/").data["results"]
    assert [(row[0], row[-1]) for row in changes["grids"][0]["rows"]] == [
        ("Bravo Power", "$30,000.00"),
        ("Charlie Electric", "−$30,000.00"),
    ]
    assert proof["grids"][0]["rows"][-1] == ["The whole month", "$330,000.00", "−$330,000.00", "$0.00"]


def test_a_replay_uses_the_saved_inputs_and_would_show_a_line_that_differs(world, api, page):
    world.load_tables(**EVENT)
    run = world.run()
    world.load_tables(replace=True, obligations=["A,2023-06,2024-05,fca,1,2"], performance=[])
    assertContains(world.ask_page(page(world.auditor), f"/runs/{run.pk}/replay/"), "It matches")
    Line.objects.create(run=run, participant_id="OUT", zone="ROP", item="load_charge", amount=1, inputs=[])
    replayed = world.ask_api(api(world.auditor), f"/api/v1/runs/{run.pk}/replay/")
    assert (replayed["matches"], [row["participant"] for row in replayed["differences"]]) == (False, ["OUT"])


def test_a_new_lead_is_billed_from_the_next_first_of_the_month(world, api, time_machine):
    june = world.run()
    time_machine.move_to(JULY_10, tick=False)
    assert (
        api(world.settlements).post("/api/v1/market/lead/", {"resource": "A", "participant": "OUT"}).status_code == 200
    )
    assert world.issue(june)["GEN"].total == 200_000
    july, august = issue(world, JULY), issue(world, JULY.plus(1))
    assert (july["GEN"].total, july["GEN"].obligations.count(), "OUT" in july) == (200_000, 1, False)
    assert (august["OUT"].total, "GEN" in august) == (200_000, False)


def test_a_stale_run_says_so_and_can_be_discarded(world, page):
    run, client = world.run(), page(world.approver)
    assertNotContains(client.get(run.get_absolute_url()), "so it cannot be issued")
    world.approved_bilateral()
    assertContains(client.get(run.get_absolute_url()), "so it cannot be issued")
    client.post(f"/runs/{run.pk}/discard/")
    with refused("this one is superseded"):
        world.issue(run)
