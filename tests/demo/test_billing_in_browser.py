"""From a run to an upheld dispute, in Chromium, against the demo and its real Celery worker."""

import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from portal.dates import Month


def test_from_the_run_to_an_upheld_dispute_on_the_next_statement(person):
    settlements, second, trader = map(person, ("Settlements", "Second in settlements", "Trader"))
    now = datetime.now(UTC)
    month = Month.of(now).plus(-1)
    settlements.move_clock(now.date() + timedelta(days=8))
    run = settlements.run_month(month)
    for text in ("Proof of balance", "Largest changes from last month", "a colleague issues it"):
        settlements.sees(text)
    second.issue(run)
    second.follow("Replay")
    second.calculate("Replay it")
    second.sees("It matches")

    trader.follow("Statements", re.compile(f"^{month}-"))
    assert "Remittance advice" in trader.read_pdf("Download PDF")
    trader.follow("Capacity performance payment")
    trader.sees(re.compile(r"÷ 12 = .*Scarcity from .*18:05", re.DOTALL))
    trader.follow("Dispute this line")
    trader.answer(
        {"Amount in dispute": "$2,400.50", "What is wrong": "The 17:45 reading is low.", "Contact": "Our desk"}
    )
    trader.press("Submit the dispute")
    dispute = trader.page.title().split(" · ")[0]

    settlements.follow("Home", re.compile(f"^{dispute}: "), "Uphold")
    settlements.answer({"Reason": "The meter file agrees."})
    settlements.choose("resettlement", "No")
    settlements.press("Uphold")
    settlements.move_clock(f"{month.plus(2)}-12")
    second.issue(settlements.run_month(month.plus(1)))
    trader.follow("Statements", re.compile(f"^{month.plus(1)}-"))
    expect(trader.page.get_by_role("row", name=f"{dispute} upheld")).to_contain_text("$2,400.50")

    trader.follow("What if")
    trader.calculate("Work it out")
    trader.sees("To the annual limit")
