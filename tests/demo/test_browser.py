"""The three jobs, walked in Chromium by different people, against the demo and its real Celery worker."""

import os
import re
import shutil
from datetime import UTC, datetime

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from portal.dates import JUNE, Month

BROWSERS = (os.environ.get("FCM_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]}


class Person:
    """Someone with a browser of their own. Each page that they reach is checked for errors and with axe."""

    def __init__(self, browser, url, title):
        self.page = browser.new_context(base_url=url).new_page()
        self.errors = []
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.page.goto("/")
        self.press(re.compile(f"^{title} "))

    def _go(self, role, name):
        with self.page.expect_navigation():
            self.page.get_by_role(role, name=name, exact=True).first.click()
        assert [violation["id"] for violation in Axe().run(self.page, options=WCAG).response["violations"]] == [], name
        assert self.errors == []

    def follow(self, *names):
        for name in names:
            self._go("link", name)

    def press(self, name):
        self._go("button", name)

    def answer(self, answers):
        for label, value in answers.items():
            field = self.page.get_by_label(label).first
            if field.evaluate("element => element.tagName") == "SELECT":
                field.select_option(field.locator("option", has_text=value).first.get_attribute("value"))
            else:
                field.fill(value)

    def tick(self, label):
        self.page.get_by_label(label).check()

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text, timeout=60_000)


@pytest.fixture
def person(installation):
    chromium = next(filter(None, map(shutil.which, BROWSERS)), None)
    if chromium is None:
        stop = pytest.fail if os.environ.get("FCM_REQUIRE_BROWSER") else pytest.skip
        stop("Chromium is not installed. Install it, or name a browser in FCM_CHROMIUM.")
    with installation.serving(), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        yield lambda title: Person(browser, installation.url, title)
        browser.close()


def test_a_show_of_interest_from_draft_through_a_request_to_acceptance(person):
    sponsor, reviewer = person("Project sponsor"), person("Reviewer")
    sponsor.follow("Proposals", "Start a Show of Interest")
    sponsor.answer(
        {
            "Project name": "Harbor Light Storage",
            "Address or location": "9 Pier Road",
            "Expected commercial operation": "2025-01-15",
            "Site controlled until": "2090-05-31",
            "Contact phone": "413-555-0199",
            "ISO customer status": "Market Participant",
            "Kind of capacity": "A new resource",
            "Capacity (MW)": "75",
            "Economic Minimum Limit": "0",
            "Technology": "Storage",
            "Equipment configuration": "Twenty inverters",
            "Queue position": "1502",
            "Interconnection status": "Request submitted",
            "Point of interconnection": "Pier Road substation",
        }
    )
    sponsor.page.get_by_role("radio", name="No").check()
    sponsor.press("Save draft")
    sponsor.sees("Attach a document that shows control of the site")
    sponsor.follow("Attach a document")
    sponsor.page.get_by_label("File").set_input_files(
        {"name": "lease.pdf", "mimeType": "application/pdf", "buffer": b"%PDF"}
    )
    sponsor.press("Attach")
    sponsor.follow("Submit")
    sponsor.press("Submit")
    sponsor.sees("Awaiting ISO review")

    reviewer.follow("Home", re.compile("Harbor Light Storage: Show of Interest"), "Ask for more")
    reviewer.answer({"Reason": "Which voltage?"})
    reviewer.press("Ask for more")

    sponsor.follow(re.compile("^Notices"), re.compile("Harbor Light Storage: More information requested"))
    sponsor.sees("Which voltage?")
    sponsor.follow("Edit")
    sponsor.answer({"Point of interconnection": "Pier Road 115 kV"})
    sponsor.press("Save")
    sponsor.follow("Submit again")
    sponsor.press("Submit again")

    reviewer.follow("Proposals", "Harbor Light Storage", "Revision 2")
    reviewer.sees("Before: Pier Road substation")
    reviewer.follow("Harbor Light Storage", "Accept")
    reviewer.press("Accept")
    sponsor.follow("Proposals", "Harbor Light Storage")
    expect(sponsor.page.get_by_role("heading", level=1)).to_contain_text("Accepted")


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
