"""Each kind of bilateral, walked in Chromium by different people, against the demo and its real Celery worker."""

import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from portal.dates import Month, months_of
from tests.markets import write

SELLER, BUYER = "Spruce Harbor Combined Cycle", "Hemlock Crossing Combined Cycle"
TODAY = Month.of(datetime.now(UTC))


def submit(trader):
    trader.tick("meets III.1.4.3")
    trader.press("Submit for confirmation")
    return trader.page.title().split(" · ")[0]


def confirm(counterparty, deal):
    counterparty.follow("Home", re.compile(f"^{deal}: "), "Confirm")
    counterparty.tick("meets III.1.4.3")
    counterparty.press("Confirm")


def approve(reviewer, *deals):
    reviewer.follow("Bilateral queue", "Review one by one")
    for deal in deals:
        reviewer.tick(re.compile(rf"{deal}\b"))
    reviewer.press("Approve those ticked")
    reviewer.sees(f"Approved {len(deals)} bilateral")


def settle(person, month, on):
    settlements = person("Settlements")
    settlements.move_clock(on)
    person("Second in settlements").issue(settlements.run_month(month))


def open_line(reader, month, row, item):
    """Returns the line's amount, and leaves the reader on its explanation."""
    reader.follow("Statements", re.compile(f"^{month}-"))
    line = reader.page.get_by_role("region", name="Lines").get_by_role("row", name=re.compile(f"{row}.*{item}"))
    amount = line.get_by_role("cell", name="$").last.inner_text()
    with reader.page.expect_navigation():
        line.get_by_role("link").first.click()
    return amount


def sees_row(reader, label, text):
    expect(reader.page.get_by_role("row", name=label)).to_contain_text(text)


def start_supply(trader, opening, mw, price):
    trader.follow("Bilaterals", "Enter a bilateral", opening)
    trader.tick("Sheds an obligation")
    trader.answer({"Your resource": SELLER, "The other resource": BUYER, "Amount (MW)": mw, "Price ($": price})


def type_faster_than_the_server(trader, label, first, second):
    held = []
    trader.page.route(trader.page.url, lambda route: held.append(route), times=1)
    with trader.page.expect_request(trader.page.url):
        trader.answer({label: first})
    trader.answer({label: second})
    trader.page.wait_for_timeout(500)  # longer than the form waits for the next key
    held[0].continue_()


def test_a_monthly_deal_is_checked_as_it_is_typed_and_reaches_both_statements(person):
    trader, counterparty, reviewer = map(person, ("Trader", "Counterparty", "Reviewer"))
    month = TODAY.plus(2)
    start_supply(trader, month.name, "5,000", "$2.50")
    trader.sees("5,000.000 MW is more than")
    type_faster_than_the_server(trader, "Amount (MW)", "70", "7")
    trader.sees("It passes on your side")
    sees_row(trader, month.name, "−$17,500.00")
    deal = submit(trader)
    confirm(counterparty, deal)

    trader.follow("Bilaterals", deal, "Edit")
    trader.answer({"Amount (MW)": "7.25"})
    submit(trader)
    trader.sees("Awaiting confirmation")
    confirm(counterparty, deal)
    approve(reviewer, deal)
    trader.follow("Positions")
    trader.answer({"Period": month.period})
    trader.press("Show")
    trader.follow(re.compile(SELLER))
    sees_row(trader, deal, "−7.250")

    settle(person, month, on=f"{month.plus(1)}-12")
    # 7.25 MW × 1,000 × $2.50. From April on the month is in the next period, with the demo's 5 MW at $2.05.
    total = f"${18_125 + (10_250 if month.period != TODAY.period else 0):,}.00"
    for reader, resource, amount in ((trader, SELLER, f"−{total}"), (counterparty, BUYER, total)):
        assert open_line(reader, month, resource, "Bilateral payment") == amount
        reader.sees(f"{deal}: price")


def test_annual_seasonal_and_load_deals_reach_the_statement(person):
    people = ("Trader", "Load's maintainer", "Counterparty", "Reviewer")
    trader, load, counterparty, reviewer = map(person, people)
    period = TODAY.plus(12).period
    june, july = months_of(period)[:2]
    start_supply(trader, f"All of {period}", "3", "2")
    annual = submit(trader)
    start_supply(trader, f"A season of {period}", "4", "1.5")
    trader.tick("Summer")
    trader.sees("In all: −$24,000.00")
    seasonal = submit(trader)

    load.follow("Bilaterals", "Enter a bilateral", f"Load in {period}")
    load.tick("Sheds load obligation")
    term = {"First month": june.name, "Last month": july.name}
    load.answer({"The other participant": "Tamarack", "Capacity Zone": "Southeast", **term})
    for month, mw in ((june, "10"), (july, "12")):
        load.page.get_by_role("textbox", name=month.name).fill(mw)
    load.sees("sheds 10.000 to 12.000 MW of Capacity Load Obligation")
    shaped = submit(load)
    for deal in (annual, seasonal, shaped):
        confirm(counterparty, deal)
    approve(reviewer, annual, seasonal, shaped)

    load.follow("Bilaterals", shaped, "End it early")
    load.answer({"First month in which": july.name})
    load.sees("hands back 12.000 MW")
    termination = submit(load)
    confirm(counterparty, termination)
    approve(reviewer, termination)
    load.follow("Positions")
    load.answer({"Period": period})
    load.press("Show")
    sees_row(load, termination, "Takes on from Tamarack")

    settle(person, june, on=f"{july}-12")
    # 3 MW at $2 and 4 MW at $1.50, with the demo's own 5 MW at $2.05.
    assert open_line(trader, june, SELLER, "Bilateral payment") == "−$22,250.00"
    # 10 MW at Southeast New England's $3.98. A load charge may carry a cent of the month's rounding.
    charge = open_line(counterparty, june, "Southeast New England", "load charge")
    assert charge in ("−$39,799.99", "−$39,800.00", "−$39,800.01")
    sees_row(counterparty, f"Of which {shaped}", "10.000")


def test_a_score_is_picked_by_interval_and_reaches_the_statement(person):
    trader, counterparty, reviewer = map(person, ("Trader", "Counterparty", "Reviewer"))
    month = TODAY.plus(-1)
    counterparty.follow("Bilaterals", "Enter a bilateral", f"Scores in {month.name}")
    buyer = counterparty.page.get_by_role("rowheader").first.inner_text().split(" (")[0]
    trader.follow("Bilaterals", "Enter a bilateral", f"Scores in {month.name}", re.compile("^Sell from .* Cycle"))
    trader.answer({"The other resource": buyer, "18:05 ET": "1.2"})
    trader.sees("It passes on your side")
    deal = submit(trader)
    confirm(counterparty, deal)
    approve(reviewer, deal)
    settle(person, month, on=datetime.now(UTC).date() + timedelta(days=8))
    open_line(counterparty, month, buyer, "performance payment")
    sees_row(counterparty, f"Of which bought by {deal}", "1.200")


def test_the_isos_file_brings_supplemental_availability_under_the_2009_rules(person, installation, tmp_path):
    june = months_of(TODAY.plus(12 * 8).period)[0]
    period = june.period
    tables = {
        "periods": [f"{period},2009,10,20000"],
        "zones": [f"{period},ROP,rest_of_pool,2,1000"],
        "participants": ["700101,Kestrel Ridge Power LLC", "700102,Tamarack Generation Co."],
        "resources": [
            f"{period},1,Spare Unit,700101,ROP,generator,40,40",
            f"{period},2,Tired Unit,700102,ROP,generator,90,90",
        ],
        "obligations": [f"2,{june},{june},fca,90,2"],
        "peak_loads": [f"700102,ROP,{june},{june},1000"],
    }
    assert installation.fcm("load_market", write(tmp_path / "market", tables)).returncode == 0
    trader, counterparty, reviewer = map(person, ("Trader", "Counterparty", "Reviewer"))
    term = f"06/03/{june.year} 01:00:00,06/04/{june.year} 24:00:00"
    file = f"Contract\nCont\n***\n1000,FCM_SUPPLEMENTAL_AVAILABILITY,700101,700102,,,{term}\n2000,P\n6000,1,2\n"
    trader.follow("Bilaterals", "Upload a file")
    trader.page.get_by_label("File").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": file.encode()})
    trader.press("Preview")
    trader.sees("Spare Unit (1), led by Kestrel Ridge Power LLC, supplies supplemental availability")
    trader.tick("meets III.1.4.3")
    trader.press("Enter 1 bilateral")
    trader.follow(re.compile(r"^Bilateral \d+"), "Edit")
    trader.answer({"Amount (MW)": "25"})
    sees_row(trader, f"4 Jun {june.year}", "15.000")
    deal = submit(trader)
    confirm(counterparty, deal)
    approve(reviewer, deal)
    assert installation.fcm("export_market", tmp_path / "export").returncode == 0
    assert f"{june}-04,1,2,25.000,{deal},no" in (tmp_path / "export" / "supplements.csv").read_text()
