"""Alder is paid 100 MW × $2 and Birch 50 MW × $2, so the load owes $300,000 a month."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from pytest_django.asserts import assertContains, assertNotContains

from portal.append_only import AppendOnlyError
from portal.errors import Conflict, Refusal
from portal.tables.sources import sheets_in
from settlement.billing.models import Statement
from settlement.files.market import engine_input, read_market
from settlement.rules.engine import settle
from settlement.runs.computing import compute_run
from settlement.runs.models import Run
from settlement.runs.services import start_run
from tests.bilaterals.helpers import NOON_5_JULY
from tests.markets import lines_in
from tests.world import JULY_10, JUNE, MARKET, MAY, SECOND, all_at_once

EVENT = {"scarcity": ["2023-06-15T14:00,ten_minute,,0,,1"], "performance": ["2023-06-15T14:00,A,100"]}


def test_through_the_api_from_run_to_statement(committed_world, api, time_machine, mailoutbox):
    world = committed_world
    deal = world.approved_bilateral(mw="10", price="3")
    time_machine.move_to(JULY_10, tick=False)
    staff, seller = api(world.settlements), api(world.seller)

    url = f"/api/v1/runs/{staff.post('/api/v1/runs/', {'month': '2023-06'}).data['id']}/"
    run, totals = staff.get(url).data, staff.get(f"{url}totals/").data
    assert (run["state"], run["job"]["progress"]) == ("ready", 100)
    assert (totals["credits"], totals["charges"], totals["net"]) == ("330000.00", "-330000.00", "0.00")
    assert seller.get("/api/v1/statements/").data["count"] == 0

    assert api(world.approver).post(f"{url}issue/").data["state"] == "issued"
    [listed] = seller.get("/api/v1/statements/?month=2023-06").data["results"]
    statement = seller.get(f"/api/v1/statements/{listed['id']}/").data
    assert (statement["kind"], statement["total"]) == ("remittance_advice", "170000.00")
    bilateral = statement["lines"][1]
    assert (bilateral["item"], bilateral["amount"]) == ("bilateral_payment", "-30000.00")
    assert bilateral["inputs"][0] == {"label": f"{deal}: obligation shed", "value": "-10.000", "unit": "MW"}
    assert lines_in(seller.get(f"/api/v1/statements/{listed['id']}/csv/").getvalue().decode()) == {
        ("GEN", "A", "ROP", "fca_payment"): 200_000,
        ("GEN", "A", "ROP", "bilateral_payment"): -30_000,
    }
    [email] = [email for email in mailoutbox if email.to == ["load@example.com"]]
    assert "$300,000.00 is due by 12 Jul 2023" in email.body


def test_statements_are_numbered_and_dated_and_net_to_zero(world):
    statements = world.issue()
    assert [(s.number, s.kind, s.total, s.due_on) for s in statements.values()] == [
        ("2023-06-0001", "remittance_advice", 200_000, date(2023, 7, 14)),
        ("2023-06-0002", "remittance_advice", 100_000, date(2023, 7, 14)),
        ("2023-06-0003", "invoice", -300_000, date(2023, 7, 12)),
    ]


def test_a_bilateral_with_no_price_is_still_on_the_statement(world, page):
    deal = world.approved_bilateral(price=None)
    response = page(world.buyer).get(world.issue()["GEN2"].get_absolute_url())
    assertContains(response, f'<a href="{deal.get_absolute_url()}">{deal}</a>', html=True)
    assertNotContains(response, "Alder")


def test_a_line_is_hidden_until_it_is_issued_and_then_explains_itself(world, page):
    run = world.run()
    url = run.lines.get(item="load_charge").get_absolute_url()
    assert page(world.load).get(url).status_code == 404
    world.issue(run)
    for expected in ("III.13.7.5", "Net Regional Clearing Price", "150.000", "−$300,000.00"):
        assertContains(page(world.load).get(url), expected)
    assert page(world.seller).get(url).status_code == 404


def test_warnings_must_be_acknowledged(world, page):
    world.load_tables(**EVENT)
    run = world.run()
    assertContains(page(world.settlements).get(run.get_absolute_url()), "1 missing reading counted as zero")
    with pytest.raises(Refusal, match="acknowledge"):
        world.issue(run)
    assert len(world.issue(run, acknowledge_warnings=True)) == 3


def test_a_month_is_issued_only_once_the_time_for_its_bilaterals_has_ended(world):
    run = world.run()
    with pytest.raises(Refusal, match="may come until 5 Jul 2023, 12:00 ET"):
        world.issue(run, now=NOON_5_JULY)
    assert len(world.issue(run, now=NOON_5_JULY + SECOND)) == 3


def test_a_run_whose_inputs_have_changed_must_be_run_again(world):
    first = world.run()
    world.approved_bilateral()
    with pytest.raises(Refusal, match="changed since this run"):
        world.issue(first)
    second = world.run()
    with pytest.raises(Refusal, match="superseded"):
        world.issue(first)
    assert (second.number, world.issue(second)["GEN"].total) == (2, 170_000)


def test_a_change_to_a_later_month_leaves_a_run_fit_to_issue(world):
    run = world.run()
    world.load_tables(obligations=[*MARKET["obligations"], "A,2023-07,2023-07,monthly_auction,1,2"])
    assert len(world.issue(run)) == 3


def test_an_issued_month_never_changes(world, page):
    statement = world.issue()["GEN"]
    before = page(world.seller).get(f"/statements/{statement.pk}/csv/").getvalue()
    world.load_tables(replace=True, obligations=["A,2023-06,2024-05,fca,1,2"])

    assert page(world.seller).get(f"/statements/{statement.pk}/csv/").getvalue() == before
    with pytest.raises(Conflict, match="has been issued"):
        world.issue(statement.run)
    for change in (statement.save, statement.delete, lambda: statement.lines.update(amount=Decimal(0))):
        with pytest.raises(AppendOnlyError):
            change()


def test_a_runs_saved_inputs_settle_to_its_lines(world, page):
    world.load_tables(**EVENT)
    world.approved_bilateral()
    run = world.run()
    inputs = page(world.auditor).get(f"/runs/{run.pk}/inputs/").getvalue()
    replayed = settle(engine_input(read_market(sheets_in("inputs.zip", inputs))), JUNE).lines
    saved = lines_in(page(world.auditor).get(f"/runs/{run.pk}/csv/").getvalue().decode())
    assert {(line.participant, line.resource, line.zone, line.item): line.amount for line in replayed} == saved
    assert saved["GEN2", "B", "ROP", "performance_payment"] == -6000  # 60 MW short at $100


def test_a_run_that_lacks_data_fails_and_says_what(world, page):
    world.load_tables(replace=True, peak_loads=[])
    run = world.run()
    assert (run.state, run.lines.count()) == ("failed", 0)
    assertContains(page(world.settlements).get(run.get_absolute_url()), "peak_loads has no load in ROP for 2023-06")


def test_starting_or_computing_twice_gives_one_run(world):
    run, again = (start_run(actor=world.settlements, month=JUNE, now=MAY) for _ in range(2))
    for copy in (run, again):
        compute_run(copy, now=MAY)
    assert Run.objects.get().lines.count() == 3


def test_simultaneous_issues_give_one_set_of_statements(committed_world):
    committed_world.run()
    results = all_at_once(*[lambda: committed_world.issue(Run.objects.get())] * 4)
    assert sum(isinstance(result, Conflict) for result in results) == 3
    assert Statement.objects.count() == 3


def test_only_settlements_staff_run_and_issue(world, api):
    assert api(world.auditor).post(f"/api/v1/runs/{world.run().pk}/issue/").status_code == 403
    with pytest.raises(PermissionDenied):
        start_run(actor=world.reviewer, month=JUNE, now=MAY)


def test_the_home_page_leads_from_the_months_end_to_the_invoice(world, page, time_machine):
    time_machine.move_to(JULY_10, tick=False)
    assertContains(page(world.settlements).get("/"), "Settle June 2023")
    run = world.run()
    assertContains(page(world.approver).get("/"), "issue the statements")
    world.issue(run)
    assertContains(page(world.settlements).get("/"), "Nothing is waiting for you")
    assertContains(page(world.load).get("/"), "Pay $300,000.00")


def test_a_skipped_month_raises_a_warning_and_stays_on_the_home_page(world, page, time_machine):
    world.issue()
    time_machine.move_to(JUNE.plus(3).start, tick=False)
    august = world.run(JUNE.plus(2))
    assert august.warnings == ["Earlier months of the period have no statements yet: July 2023."]
    world.issue(august, now=JUNE.plus(3).start + timedelta(days=9), acknowledge_warnings=True)
    assertContains(page(world.settlements).get("/"), "Settle July 2023")
