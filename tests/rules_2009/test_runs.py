"""Months under the 2009 rules, in the portal."""

from decimal import Decimal

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from portal.dates import Month
from portal.errors import Refusal
from portal.market.models import Period
from portal.tables.faults import BadInput
from portal.tables.sources import Sheet, sheets_in
from settlement.files.market import engine_input, read_market
from settlement.inputs.models import DemandValue, ResourceState, ShortageSpan
from settlement.inputs.selectors import stored_market
from settlement.metering.services import load_table
from settlement.rules.engine import settle
from settlement.runs.readiness import readiness
from settlement.runs.saved import replay
from settlement.runs.selectors import months_due, needs_resettling
from tests.auctions.helpers import Floor
from tests.billing.helpers import at, upload
from tests.markets import CASES, lines_in
from tests.rules_2009.helpers import BASE, YEAR, demand, shortages
from tests.rules_2009.test_comparison import SCARCITY
from tests.world import MAY

pytestmark = pytest.mark.slow

JUNE = Month("2011-06")


def amounts_in(lines):
    return {
        (getattr(line, "participant_id", None) or line.participant, line.resource, line.zone, line.item): line.amount
        for line in lines
    }


def issued(world, month=JUNE):
    return world.issue(world.run(month), now=MAY, acknowledge_warnings=True)


def test_the_portal_settles_the_mixed_case_as_the_files_do(world, load_2009):
    load_2009(**dict.fromkeys(BASE) | {path.stem: path.read_bytes() for path in (CASES / "mixed-2009").glob("*.csv")})
    for month in ("2010-06", "2011-02"):
        run, expected = world.run(Month(month)), lines_in((CASES / "mixed-2009/expected" / f"{month}.csv").read_text())
        assert amounts_in(run.lines.all()) == pytest.approx(expected, abs=Decimal("0.05"))
        assert replay(run).matches


EARLIER = {
    "periods": ["2010-11,2009,10,20000", *BASE["periods"]],
    "zones": ["2010-11,ROP,rest_of_pool,5,1000", *BASE["zones"]],
    "resources": [f"{period},D,Demand,GEN,ROP,active_demand,9,9" for period in ("2010-11", "2011-12")],
    "obligations": [f"D,{YEAR},fca,10,5"],
}


@pytest.mark.parametrize(
    ("month", "tables", "amount"),
    [
        ("2011-06", shortages("2011-06-30T23:00", hours=2, b=200) | {"supplements": ["2011-07-01,B,A,100"]}, -150_000),
        ("2012-05", shortages("2012-05-31T23:00", hours=2, a=50), -150_000),
        # The first span belongs to May, and takes June's first with it.
        ("2011-06", shortages("2011-05-31T23:00", "2011-06-01T01:00", "2011-06-01T14:00"), -300_000),
        (
            "2011-06",
            shortages("2011-06-29T14:00", "2011-06-30T09:00", "2011-06-30T14:00")
            | {
                "obligations": [*BASE["obligations"], "A,2011-07,2011-07,monthly_auction,-80,1"],
                "forced_outages": ["2011-06-29T00:00,A,2011-07-01T08:00"],
            },
            -750_000,
        ),
        # A dispatch in the period before has ended the audit.
        (
            "2011-06",
            EARLIER | {"demand_values": ["2011-06,D,9,,2010-10-01"], "dispatch": ["2011-01-11T18:00,D,1,1"]},
            -50_000,
        ),
    ],
)
def test_a_run_takes_in_what_reaches_it_from_other_months(world, load_2009, month, tables, amount):
    load_2009(**tables)
    assert load_2009(**tables) == []
    run = world.run(Month(month))
    assert run.lines.get(item__endswith="penalty").amount == amount
    with run.inputs.open("rb") as file:
        saved = read_market(sheets_in("inputs.zip", file.read()))
    for market in (saved, stored_market()):
        assert amounts_in(settle(engine_input(market), Month(month)).lines) == amounts_in(run.lines.all())


def test_staff_upload_events_and_only_a_change_to_its_own_events_resettles_a_month(world, load_2009):
    load_2009()
    staff = world.settlements
    upload(staff, "shortage_events", ",2011-06-14T14:00,2011-06-14T16:00")
    assert any("lack 4 hourly records" in gap.text for gap in readiness(JUNE, MAY))
    upload(
        staff,
        "resource_states",
        *(f"2011-06-14T{hour}:00,{row}" for hour in (14, 15) for row in ("A,online,50", "B,online,100")),
    )
    assert issued(world)["GEN"].lines.get(item="availability_penalty").amount == -150_000

    upload(staff, "shortage_events", ",2011-07-14T14:00,2011-07-14T16:00")
    upload(staff, "availability", "2011-06-20T14:00,A,1", "2011-07-14T14:00,A,1")
    assert not needs_resettling(JUNE)
    upload(staff, "shortage_events", ",2011-06-14T14:00,2011-06-14T14:20")
    assert ShortageSpan.objects.count() == 2
    assert needs_resettling(JUNE)
    with pytest.raises(Refusal, match="Choose one of"):
        upload(world.seller, "availability", "2011-06-14T14:00,A,100")


def test_months_before_a_gap_are_history_even_once_one_is_issued(world, load_2009):
    load_2009()
    issued(world)
    assert months_due(at(8, 10, 2011)) == ["2011-07"]
    assert months_due(at(7, 10)) == ["2023-06"]


def test_availability_lines_are_explained_by_the_hour(world, load_2009, page, api):
    load_2009(**shortages("2011-06-14T14:00", b=123.456) | {"supplements": ["2011-06-14,B,A,20"]})
    statements = issued(world)
    penalty, credit = (
        statements["GEN"].lines.get(item="availability_penalty"),
        statements["GEN2"].lines.get(item="availability_credit"),
    )
    explained = page(world.seller).get(penalty.get_absolute_url())
    for text in (
        "III.13.7.2.7.1.2",
        "−min(6,000,000 × 0.05 × (1 − 0.2); 1,250,000; 6,000,000)",
        "= −$240,000.00",
        "14:00 EDT",
    ):
        assertContains(explained, text)
    assertNotContains(explained, "123.456")
    [panel] = api(world.buyer).get(f"/api/v1/lines/{credit.pk}/events/").data["results"]
    assert panel["grids"][0]["rows"] == [["14 Jun 2011, 14:00 ET", "As recorded", "123.456", "60", "7,407.36"]]


def test_demand_lines_are_explained_by_the_hour(world, load_2009, page):
    data = {
        "dispatch": ["2011-06-14T14:00,D,5,4"],
        "critical_hours": ["2011-07-12T15:00"],
        "demand_readings": ["2011-07-12T15:00,E,30"],
    }
    load_2009(**demand(D="active_demand", E="critical_peak_demand"), **data)
    lines = issued(world, Month("2011-09"))["GEN"].lines
    penalty, incentive = (
        page(world.seller).get(lines.get(item=item).get_absolute_url())
        for item in ("demand_penalty", "demand_incentive")
    )
    for text in ("(8 − 10) × 1,000 × 5", "= −$10,000.00", "Dispatch in June 2011", "August 2011, carried over"):
        assertContains(penalty, text)
    assertContains(incentive, "Meter data for July 2011")


def test_a_company_reads_the_events_and_only_its_own_scores(world, load_2009, page, api):
    load_2009(**shortages("2011-06-14T14:00", a=25))
    own = page(world.seller).get("/shortage-events/")
    assertContains(own, "25.00%")
    assertNotContains(own, "Birch")
    assertContains(page(world.seller).get("/shortage-events/?month=2011-06&resource=A"), "they give a score of 0.25")
    assertNotContains(page(world.buyer).get("/shortage-events/?month=2011-06&resource=A"), "0.25")
    assertContains(page(world.seller).get("/shortage-events/?month=2023-06"), "not in a period under the 2009 rules")

    [event] = api(world.load).get("/api/v1/shortage-events/?month=2011-06").data["results"]
    assert (event["zone"], event["minutes"], event["penalty_factor"]) == ("ROP", 60, "0.05")
    for user, resources in ((world.seller, ["A"]), (world.load, []), (world.settlements, ["A", "B"])):
        scores = api(user).get("/api/v1/shortage-events/scores/?month=2011-06").data["results"]
        assert [row["resource"] for row in scores] == resources


def test_a_company_compares_its_own_month_under_both_editions_and_staff_everyones(
    world, load_2009, page, api, monkeypatch
):
    load_2009(**SCARCITY)
    own = world.ask_page(page(world.seller), "/compare-rules/?month=2011-06")
    assertContains(own, "you are $200,000.00 better off")
    assertNotContains(own, "Bravo")
    monkeypatch.setattr("settlement.forecasts.panels.MOST_AT_EACH_END", 1)
    everyones = world.ask_page(page(world.settlements), "/compare-rules/?month=2011-06")
    assertContains(everyones, "move $200,000.00 to 1 participant")
    assertContains(everyones, "the 1 best off and the 1 worst")
    assertNotContains(everyones, "Charlie")
    found = world.ask_api(api(world.buyer), "/api/v1/forecasts/compare-rules/", month="2011-06")
    assert {(line["resource"], line["item"], line["gain"]) for line in found["lines"]} == {
        ("B", "performance_payment", "100000.00"),
        ("B", "fca_payment", "0.00"),
        ("B", "availability_credit", "-300000.00"),
    }
    assert api(world.buyer).get("/api/v1/forecasts/compare-rules/?month=2001-06").status_code == 400


def test_an_auction_for_a_period_under_the_2009_rules_turns_on_the_proration(cycle):
    Period.objects.filter(pk=cycle.period.pk).update(rules="2009")
    floor = Floor(cycle)
    floor.fleet(A=("GEN", 150, 150))
    floor.start()
    floor.play(0)
    floor.approve()
    assert Period.objects.get(pk=cycle.period.pk).emergency_limit_mw == 600


def test_an_upload_fills_absent_columns_sensibly_and_doubts_a_huge_figure(world, load_2009):
    load_2009(
        **demand(D="active_demand") | {"resources": [*BASE["resources"], *demand(D="active_demand")["resources"]]}
    )

    def send(table, text):
        return load_table(actor=world.settlements, table=table, sheets=[Sheet("x", "x.csv", text.encode)], now=MAY)[1]

    upload(world.settlements, "resource_states", "2011-06-14T14:00,A,offline,50,4,yes")
    warnings = send(
        "resource_states",
        "hour_start,resource,state,mw\n2011-06-14T14:00,A,offline,60\n2011-06-14T14:00,B,online,50000",
    )
    assert list(ResourceState.objects.order_by("resource").values_list("start_hours", "competitive")) == [
        (4, True),
        (None, False),
    ]
    assert "over half as much again as Qualified Capacity: Birch Station (B)" in warnings[0]

    upload(world.settlements, "demand_values", "2011-06,D,9,5,2011-05-01")
    send("demand_values", "month,resource,reduction_mw\n2011-06,D,2")
    assert DemandValue.objects.values_list("reduction_mw", "net_supply_mw", "audited_on").get() == (2, None, None)


def test_an_hour_in_july_closes_with_the_june_event_that_it_belongs_to(world, load_2009):
    load_2009(**shortages("2011-06-30T23:00", hours=2))
    world.issue(world.run(JUNE), now=at(7, 11, 2011), acknowledge_warnings=True)
    with pytest.raises(BadInput, match="changes June 2011"):
        upload(world.settlements, "availability", "2011-07-01T00:00,A,100")
