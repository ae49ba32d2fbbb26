"""Alder misses one interval in each of June to September, at $50,000 a MW.

Each month that costs $5,000,000, against a monthly limit of $3,000,000 and an annual one of $10,800,000.
So September's loss stops at $1,800,000. With 60 MW in July, July costs $2,000,000 and September $2,800,000.
"""

from collections import Counter
from datetime import date

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from portal.dates import eastern_time
from portal.tables.faults import BadInput
from portal.workflow.sweeps import run_sweeps
from settlement.billing.downloads import FORMATS
from settlement.billing.models import Adjustment, Statement
from settlement.files.market import engine_input
from settlement.inputs.selectors import stored_market
from settlement.inputs.services import load_market
from settlement.rules.engine import settle
from settlement.runs.models import Line, Run
from tests.bilaterals.helpers import JULY, load_deal, refused
from tests.billing.helpers import adjustments, at, issue, pay, upload
from tests.markets import read
from tests.world import JUNE, MARKET, SECOND

pytestmark = pytest.mark.slow

SUMMER = JUNE.through(JUNE.plus(3))
SEPTEMBER, OCTOBER, NOVEMBER = JUNE.plus(3), JUNE.plus(4), JUNE.plus(5)
CORRECTED = "2023-07-12 17:00,A,60"
# 101 days after 31 July.
LIMIT = eastern_time(date(2023, 11, 9), 23, 59)


def issue_and_pay(world, month):
    statements = issue(world, month)
    for statement in statements.values():
        if statement.balance:
            pay(world, statement)
    return statements


@pytest.fixture
def summer(world, time_machine):
    world.load_tables(
        periods=["2023-24,2018,30,20000,,,600000"],
        scarcity=[f"{month}-12 17:00,ten_minute,,0,,1" for month in SUMMER],
        performance=[f"{month}-12 17:00,{reading}" for month in SUMMER for reading in ("A,0", "B,50")],
    )
    for month in SUMMER:
        issue_and_pay(world, month)
    time_machine.move_to(at(10, 20), tick=False)
    return world


def resettle(world, month):
    run = world.run(month)
    world.issue(run, now=at(10, 21), acknowledge_warnings=True)
    return run


def test_a_july_correction_leaves_the_statements_alone_and_adjusts_them_to_a_fresh_settlement(summer, page):
    world, client = summer, page(summer.auditor)
    first = list(Statement.objects.all())

    def everything():
        files = [client.get(f"/statements/{each.pk}/{kind}/").getvalue() for each in first for kind in FORMATS]
        return files, [FORMATS[kind].write(each) for each in first for kind in FORMATS]

    before = everything()
    upload(world.seller, "performance", CORRECTED)
    resettle(world, JULY)
    assert adjustments(issue_and_pay(world, OCTOBER)["GEN"]) == []
    november = issue_and_pay(world, NOVEMBER)
    assert everything() == before

    alder = {(each.month, each.item): each.amount for each in november["GEN"].adjustments}
    assert (alder[JULY, "performance_payment"], alder[JULY, "stop_loss"]) == (3_000_000, -2_000_000)
    assert alder[SEPTEMBER, "stop_loss"] == -1_000_000
    assert sum(statement.total for statement in november.values()) == 0
    market = engine_input(stored_market())
    for month in SUMMER:
        billed = Counter()
        for row in (
            *Line.objects.filter(run__statements__month=month).distinct(),
            *Adjustment.objects.filter(month=month),
        ):
            billed[row.participant_id, row.resource, row.item] += row.amount
        fresh = {(line.participant, line.resource, line.item): line.amount for line in settle(market, month).lines}
        assert {key: amount for key, amount in billed.items() if amount} == fresh


def test_staff_see_the_input_that_caused_it_and_a_participant_only_its_own_figures(summer, page, api):
    upload(summer.seller, "performance", CORRECTED)
    run = resettle(summer, JULY)
    review = page(summer.auditor).get(run.get_absolute_url())
    for text in ("12 Jul 2023, 17:00 ET; resource A", "energy_mw from 0.000 to 60.000", "September 2023, run 2"):
        assertContains(review, text)
    own = Adjustment.objects.get(participant="GEN", month=JULY, item="performance_payment")
    rows = api(summer.viewer).get(f"/api/v1/adjustments/{own.pk}/working/").data["results"][0]["grids"][0]["rows"]
    assert rows[0] == ["Actual Capacity Provided, summed over the intervals", "0.000 MW", "60.000 MW"]
    billed = Line.objects.get(run=run.previous, resource="A", item="performance_payment")
    assertContains(page(summer.viewer).get(billed.get_absolute_url()), "(resettlement): $3,000,000.00")
    birchs = page(summer.buyer).get(Adjustment.objects.filter(participant="GEN2").first().get_absolute_url())
    assertNotContains(birchs, "Alder")
    assertNotContains(birchs, "60.000")


def test_a_second_correction_is_billed_against_the_first(summer):
    upload(summer.seller, "performance", CORRECTED)
    resettle(summer, JULY)
    upload(summer.seller, "performance", "2023-07-12 17:00,A,0")
    resettle(summer, JULY)
    assert sum(each.amount for each in Adjustment.objects.filter(participant="GEN")) == 0 < Adjustment.objects.count()


def test_two_resettlements_cannot_both_bill_one_difference(summer):
    upload(summer.seller, "performance", CORRECTED)
    september = summer.run(SEPTEMBER)
    july = resettle(summer, JULY)
    with refused("Another resettlement of one of its months has been approved"):
        summer.issue(september, now=at(10, 22), acknowledge_warnings=True)
    with refused("has been issued already"):
        summer.issue(july.followers.first(), now=at(10, 22), acknowledge_warnings=True)


def test_corrections_close_after_101_days_except_for_the_operator(summer):
    upload(summer.seller, "performance", CORRECTED, now=LIMIT)
    upload(summer.seller, "performance", CORRECTED, "2023-08-12 17:00,A,1", now=LIMIT + SECOND)
    with pytest.raises(BadInput, match="changes July 2023, whose data closed on 9 Nov 2023"):
        upload(summer.seller, "performance", "2023-07-12 17:00,A,61", now=LIMIT + SECOND)
    files = read(MARKET, performance=["2023-07-12 17:00,A,61"])
    with pytest.raises(BadInput, match="changes July 2023"):
        load_market(files, actor=summer.settlements, now=LIMIT + SECOND)
    assert load_market(files, actor=None, now=LIMIT + SECOND)


def test_after_the_limit_the_schedule_resettles_only_a_month_that_changed(summer):
    run_sweeps(eastern_time(date(2023, 10, 20)))
    upload(summer.seller, "performance", CORRECTED)
    for _ in range(2):
        run_sweeps(LIMIT + SECOND)
    assert [run.month for run in Run.objects.exclude(previous=None)] == [JULY]


def test_a_late_bilateral_reaches_a_later_statement(world):
    world.add_person("retailer", "LOAD", "maintainer")
    june = issue_and_pay(world, JUNE)
    world.agree(load_deal(world, last=JUNE), now=june["LOAD"].issued_at)
    resettle(world, JUNE)
    october = issue(world, OCTOBER)
    assert (adjustments(october["LOAD"]), october["GEN2"].total) == ([("resettlement", 60_000)], 40_000)


def test_an_initial_run_counts_an_earlier_months_late_transfer(world):
    """Birch's 60 MW make July cost Alder $2,000,000, so September's stop-loss gives back $2,200,000."""
    world.load_tables(
        periods=["2023-24,2018,30,20000,,,600000"],
        scarcity=[f"{month}-12 17:00,ten_minute,,0,,1" for month in SUMMER],
        performance=[f"{month}-12 17:00,{reading}" for month in SUMMER for reading in ("A,0", "B,120")],
        score_transfers=["2023-07-12 17:00,B,A,60,Late,yes"],
    )
    assert world.run(JULY).lines.get(item="stop_loss").amount == 2_000_000
    assert world.run(SEPTEMBER).lines.get(item="stop_loss").amount == 2_200_000


def test_a_periods_figures_close_with_its_months(summer):
    with pytest.raises(BadInput, match=r"periods\.csv: changes June 2023"):
        load_market(read(MARKET), actor=summer.settlements, now=LIMIT)
