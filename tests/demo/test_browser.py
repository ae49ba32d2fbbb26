"""Trading and settlement, walked in Chromium by different people, against the demo and its real Celery worker."""

import re
from datetime import UTC, datetime

from playwright.sync_api import expect

from portal.dates import JUNE, Month


def test_a_bilateral_from_entry_to_both_statements(person):
    trader, counterparty, reviewer, settlements = map(person, ("Trader", "Counterparty", "Reviewer", "Settlements"))
    month = Month.of(datetime.now(UTC)).plus(2)

    trader.follow("Bilaterals", "Enter a bilateral", month.name)
    trader.tick("Sheds an obligation")
    trader.answer(
        {
            "Your resource": "Spruce Harbor Combined Cycle",
            "The other resource": "Hemlock Crossing Combined Cycle",
            "Amount (MW)": "5,000",
            "Price ($": "$2.50",
        }
    )
    trader.tick("meets III.1.4.3")
    trader.press("Submit for confirmation")
    trader.sees("5,000.000 MW is more than")
    trader.answer({"Amount (MW)": "7.25"})
    trader.press("Submit for confirmation")
    deal = trader.page.title().split(" · ")[0]

    counterparty.follow("Home", re.compile(f"{deal}: 7.250 MW"), "Confirm")
    counterparty.tick("meets III.1.4.3")
    counterparty.press("Confirm")
    reviewer.follow("Home", re.compile(f"{deal}: 7.250 MW"), "Approve")
    reviewer.press("Approve")
    trader.follow("Resources")
    trader.answer({"Name, ID": "Spruce Harbor", "Period": month.period})
    trader.press("Filter")
    trader.follow("Spruce Harbor Combined Cycle")
    expect(trader.page.get_by_role("row", name=deal)).to_contain_text("−7.250")

    settlements.follow("Move the clock")
    settlements.answer({"Move the clock to": f"{month.plus(1)}-12T09:00"})
    settlements.press("Move the clock")
    settlements.follow(f"Settle {month.name}")
    settlements.page.get_by_role("button", name="Start the run").click()
    settlements.sees("Ready for review")
    settlements.sees(re.compile(r"Balance\s*\$0\.00"))
    settlements.follow("Issue statements")
    if month.number != JUNE:  # the clock skipped the period's earlier months
        settlements.tick("I have read the 1 warning")
    settlements.press("Issue statements")
    settlements.sees("statements are issued")

    # 7.25 MW × 1,000 × $2.50
    for reader, amount in ((trader, "−$18,125.00"), (counterparty, "$18,125.00")):
        reader.follow("Statements", re.compile(f"^{month}-"))
        expect(reader.page.get_by_role("row", name="Bilateral payment").first.get_by_role("cell")).to_have_text(amount)
        reader.follow("Bilateral payment")
        reader.sees(f"{deal}: price")
