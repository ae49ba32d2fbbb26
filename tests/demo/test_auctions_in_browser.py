"""Auctions, walked in Chromium against the demo, its automatic bidders and its real Celery worker."""

import re
from decimal import Decimal

from playwright.sync_api import expect

from portal.dates import Month, months_of
from tests.demo.test_bilaterals_in_browser import SELLER, TODAY, approve, confirm, open_line, settle, submit
from tests.demo.test_qualification_in_browser import PERIOD, qualify_demand_project

AUCTION = f"Forward Capacity Auction for {PERIOD}"


def skip_past(person, deadline):
    person.follow("Move the clock")
    person.press(deadline)


def open_round(manager, number, end_price):
    manager.follow(f"Open round {number}")
    manager.answer({"End-of-Round Price": end_price})
    manager.press("Open the round")


def close_round(manager, number):
    manager.follow("Skip to the end of the round")
    manager.press("Skip to the end of the round")
    manager.follow(f"Close round {number}")
    manager.press("Close the round")


def test_one_project_from_its_show_of_interest_to_its_first_statement(person):
    people = ("Project sponsor", "Bidder", "Trader", "Reviewer", "Credit", "Auction manager")
    sponsor, bidder, trader, reviewer, credit, manager = map(person, people)
    name, june = qualify_demand_project(sponsor, reviewer, credit), months_of(PERIOD)[0]
    sponsor.post_cash("$20,000,000", accepted_by=credit)

    skip_past(manager, AUCTION)
    manager.follow("Home", AUCTION)
    manager.choose("mock auction", "No")
    manager.press("Set up an auction")
    manager.follow("Start the auction")
    manager.run_job("Start the auction")
    open_round(manager, 1, "6")
    bidder.follow("Home", AUCTION)
    expect(bidder.page.get_by_role("timer")).to_have_text(re.compile(r"00:(29|30):\d\d"))
    bidder.follow(re.compile(f"^{name}"))
    bidder.press("Stay in to $6.000")
    assert "10.800 MW at $6.000" in bidder.read_pdf("Round 1 (PDF)")
    close_round(manager, 1)
    bidder.sees("Round 1: $13.932 to $6.000")  # the page follows the auction by itself

    open_round(manager, 2, "0")
    bidder.follow("Home", AUCTION, re.compile(f"^{name}"))
    bidder.rows({"Price ($/kW-month)": "0.50", "MW": "11"})
    bidder.press("Send these pairs")
    bidder.sees("more than the 10.800 MW")
    bidder.rows({"MW": "0"})
    bidder.press("Send these pairs")
    trader.follow("Forward auctions", AUCTION, "Your resources", re.compile("Combined Cycle"))
    plant = trader.page.title().split(" (")[0]
    trader.rows({"Price ($/kW-month)": "5.499", "MW": "300"})
    trader.press("Send these pairs")
    trader.sees("with the receipt")
    close_round(manager, 2)

    reviewer.follow("Home", AUCTION, "Approve the results")
    reviewer.run_job("Approve the results")
    reviewer.sees("The results are in the obligation ledger")
    bidder.follow("Forward auctions", AUCTION, "Results")
    row = bidder.page.get_by_role("region", name="Your resources").get_by_role("row", name=name)
    _, obligation, price, _ = row.get_by_role("cell").all_inner_texts()
    assert obligation == "10.800"
    sponsor.follow("Awards", f"Award to {name}")
    sponsor.sees("First instalment, with the deposit applied: 10.800 MW")

    reviewer.follow("Calendar", "Add a window")
    dates = {"Opens": f"{TODAY}-01T09:00", "Closes": f"{june.plus(-1)}-20T17:00"}
    reviewer.answer({"Kind": "Monthly bilaterals", "Period": PERIOD, "Obligation month": june, **dates})
    reviewer.press(re.compile("^Add"))
    sponsor.follow("Bilaterals", "Enter a bilateral", june.name)
    sponsor.tick("Sheds an obligation")
    sponsor.answer({"Your resource": name, "The other resource": plant, "Amount (MW)": "4", "Price ($": "1.25"})
    deal = submit(sponsor)
    confirm(trader, deal)
    approve(reviewer, deal)

    settle(person, june, on=f"{june.plus(1)}-12")
    assert open_line(sponsor, june, name, "Forward Capacity Auction") == f"${10_800 * Decimal(price[1:]):,.2f}"
    assert open_line(sponsor, june, name, "Bilateral payment") == "−$5,000.00"


def test_a_monthly_reconfiguration_by_form_and_by_file(person):
    trader, counterparty, manager, reviewer = map(person, ("Trader", "Counterparty", "Auction manager", "Reviewer"))
    auction = f"Monthly reconfiguration auction for {Month(TODAY.plus(2)).name}"
    trader.follow("Home", auction, "Make offers and bids", re.compile(f"^{SELLER}"))
    trader.rows({"MW bid": "12.5", "Highest price ($/kW-month)": "9"})
    trader.press("Save offers and bids")
    counterparty.follow("Home", auction, "Make offers and bids", re.compile("Combined Cycle"))
    code = re.search(r"\((\d+)\)", counterparty.page.title())[1]
    counterparty.follow(auction, "Upload a file")
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": f"resource,side,mw,price\n{code},supply,5,0.1".encode()}
    counterparty.page.get_by_label("File").set_input_files(file)
    counterparty.press("Upload")
    counterparty.sees("Placed 1 order")

    skip_past(manager, auction)
    manager.follow("Home", auction, "Clear the auction")
    manager.press("Clear the auction")
    rejected = manager.page.get_by_role("row", name=code).get_by_role("cell").first.inner_text().split(" (")[0]
    manager.follow(f"Reject: {rejected}")
    manager.tick("Its supply offers")
    manager.answer({"Reason": "Its line is out."})
    manager.press("Reject, and clear again")
    reviewer.follow("Home", auction, "Approve the results")
    reviewer.press("Approve the results")

    counterparty.follow(re.compile("^Notices"), re.compile(f"{auction}: your results"))
    counterparty.sees("Rejected for reliability: Its line is out.")
    trader.follow("Positions")
    trader.answer({"Period": TODAY.plus(2).period})
    trader.press("Show")
    trader.follow(re.compile(SELLER))
    expect(trader.page.get_by_role("row", name=auction)).to_contain_text("−12.500")
