"""Financial assurance and monitoring, walked in Chromium against the demo and its real Celery worker."""

import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from demo.cycles import DAYS_TO_NEXT_AUCTION
from demo.market import new_capacity_period
from portal.dates import Month, eastern_date, period_after, quarter_of

PROJECT = "Curlew Point Station"


def test_from_a_determination_to_a_forfeit_on_a_loads_statement(person):
    sponsor, reviewer, credit, manager = map(person, ("Project sponsor", "Reviewer", "Credit", "Auction manager"))
    today = eastern_date(datetime.now(UTC))
    period = period_after(new_capacity_period(Month.of(today)), -1)
    reviewer.follow("Review queue", PROJECT, "Qualify")
    reviewer.press("Qualify")
    credit.follow("Deposits", f"Deposit for {PROJECT}", "Record a payment")
    credit.answer({"Amount received": "15,000"})
    credit.press("Record a payment")

    sponsor.follow("Financial assurance")
    sponsor.sees("FCM Deposit: 50.000 MW × $2/kW")
    sponsor.sees("more is needed by")
    sponsor.post_cash("$5,000,000", accepted_by=credit)
    credit.sees("covers everything that is known to be coming")

    awarded_on = today + timedelta(days=DAYS_TO_NEXT_AUCTION + 1)
    manager.move_clock(awarded_on)
    manager.follow("Proposals", PROJECT)
    manager.waits_for("FCA Qualified Capacity")
    manager.follow("Record what cleared")
    manager.answer({"Capacity that cleared": "50", "Clearing price": "3.58"})
    manager.press("Record what cleared")
    manager.follow("Open the award")
    manager.sees("First instalment, with the deposit applied: 50.000 MW × $7.500/kW × 1")
    award = manager.page.url

    quarter_ends = quarter_of(awarded_on).plus(3).first_day
    reviewer.page.goto(award)
    for days, state in ((12, "Overdue"), (24, "Consult the sponsor, and terminate it")):
        manager.move_clock(quarter_ends + timedelta(days=days))
        reviewer.waits_for(state)
    reviewer.follow("Terminate")
    reviewer.answer({"ruling on termination": "ER99-1", "Reason": "It has stopped reporting."})
    reviewer.press("Terminate")
    reviewer.sees(re.compile(r"Forfeited, for load in Rest-of-Pool\s*\$375,000\.00"))
    reviewer.sees(period)

    month, settlements, load = Month.of(quarter_ends), person("Settlements"), person("Viewer")
    settlements.move_clock(month.plus(1).first_day + timedelta(days=11))
    run = settlements.run_month(month)
    expect(settlements.page.get_by_role("row", name="Credit from forfeited collateral").first).to_contain_text(
        "$375,000.00"
    )
    person("Second in settlements").issue(run)

    load.follow("Statements", re.compile(f"^{month}-"), "Credit from forfeited collateral")
    load.sees(re.compile(r"Collateral forfeited in the zone\s*\$?375,000\.00"))
