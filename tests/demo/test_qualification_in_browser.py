"""Qualification, walked in Chromium by different people, against the demo and its real Celery worker."""

import re
from datetime import UTC, datetime

from playwright.sync_api import expect

from demo.market import new_capacity_period
from portal.dates import Month

PERIOD = new_capacity_period(Month.of(datetime.now(UTC)))
YEAR = int(PERIOD[:4])
CONTACT = {"Contact phone": "413-555-0199", "ISO customer status": "Market Participant"}


def start(sponsor, name, kind):
    sponsor.follow("Proposals", "Start a project")
    sponsor.answer({"Project name": name, "Commitment period": PERIOD})
    sponsor.tick(kind)
    sponsor.press("Start a draft")
    sponsor.follow("The project")


def submit(person, label):
    person.follow(label)
    person.sees("Check your answers")
    for box in person.page.get_by_role("checkbox").all():
        box.check()
    person.press(label)
    person.sees("Receipt number")


def pay(credit, project, amount):
    credit.follow("Deposits", f"Deposit for {project}", "Record a payment")
    credit.answer({"Amount received": amount})
    credit.press("Record a payment")


def test_a_generator_from_draft_through_a_request_for_information_to_its_letter(person):
    sponsor, reviewer, credit = map(person, ("Project sponsor", "Reviewer", "Credit"))
    name, early = "Harbor Light Storage", f"{YEAR - 1}-01-15"
    start(sponsor, name, "New generator")
    place = {"Load Zone": "Connecticut", "Address": "9 Pier Road", "Expected commercial operation": f"{YEAR}-05-01"}
    sponsor.complete("The project", place, choices={"ever had an obligation": "No"})
    size = {"Summer capacity": "75", "Winter capacity": "75", "Economic Minimum": "0", "Technology": "Storage"}
    sponsor.complete(
        "Capacity", {**size, "Equipment configuration": "Inverters"}, ["Location plan", "One-line diagram"]
    )
    queue = {
        "Queue position": "1502",
        "Interconnection status": "Request submitted",
        "Point of": "Pier Road substation",
    }
    sponsor.complete("Interconnection", queue)
    sponsor.complete("Site control", {"Site controlled until": "2090-05-31"}, ["Proof of site control"])
    sponsor.complete("Contacts", CONTACT)
    sponsor.sees("you will be invoiced $25,000.00")
    submit(sponsor, "Submit the Show of Interest")
    pay(credit, name, "$25,000")

    reviewer.follow("Review queue", name, "Ask for more")
    reviewer.answer({"Reason": "Which voltage?"})
    reviewer.press("Ask for more")
    sponsor.follow(re.compile("^Notices"), re.compile(f"{name}: More information requested"))
    sponsor.sees("Which voltage?")
    sponsor.follow("Interconnection")
    sponsor.complete("Interconnection", {"Point of": "Pier Road 115 kV"})
    submit(sponsor, "Submit again")
    reviewer.follow("Proposals", name, "Revision 2")
    reviewer.sees("In revision 1: Pier Road substation")
    reviewer.follow(name, "Accept the Show of Interest")
    reviewer.press("Accept the Show of Interest")

    sponsor.follow("Proposals", name, "Permits")
    sponsor.complete(
        "Permits", rows=[{"Permit": "Siting", "Agency": "The state", "Application": early, "Approval": early}]
    )
    sponsor.complete(
        "Financing", {"Financing needed": "90,000,000", "Expected sources": "Equity", "Financing closes": early}
    )
    equipment = [{"Component": "Transformer", "Order": early, "Delivery": early, "Testing": early}]
    sponsor.complete("Equipment", {"Substantial site": early, "Commissioning": early}, rows=equipment)
    sponsor.complete("Offer", {"Further periods": "6"}, choices={"offer below": "No", "clear in part": "Yes"})
    submit(sponsor, "Submit the package")

    reviewer.follow("Review queue", name, "Record the interconnection finding")
    reviewer.answer({"deliver alone": "75", "Facilities needed": "One breaker, in ten months"})
    reviewer.press("Record the interconnection finding")
    reviewer.follow("Qualify")
    reviewer.press("Qualify")
    sponsor.follow("Proposals", name)
    letter = sponsor.read_pdf("qualification-determination")
    for text in ("Summer Qualified Capacity 75.000 MW", "6 further periods", "One breaker, in ten months"):
        assert text in letter


def qualify_demand_project(sponsor, reviewer, credit):
    """The test of auctions takes it on from here."""
    name = "Harbor Lamps"
    start(sponsor, name, "On-peak demand")
    about = {
        "Load Zone": "Maine",
        "Type of measure": "Energy efficiency",
        "Project description": "Street lighting",
        "Types of facility": "Streets",
        "Customer classes": "Municipal",
        "First measure in service": f"{YEAR - 1}-01-01",
        "Measure Life": "2090-01-01",
        "Expected commercial operation": f"{YEAR}-06-01",
    }
    sponsor.complete("The project", about, choices={"retail regulators": "Yes"})
    lamps = [
        {"Measure or facility": "Lamps", "Achieved by": "Commercial operation", "Summer MW": "10", "Winter MW": "12"}
    ]
    size = {"Summer capacity": "10", "Winter capacity": "12", "Largest reduction": "0.2"}
    sponsor.complete("Demand reduction", size, ["Support for the estimates"], rows=lamps)
    sponsor.complete(
        "Contacts", {**CONTACT, "Credit or financial": "Treasury desk", "capability and experience": "Ten years"}
    )
    submit(sponsor, "Submit the Show of Interest")
    pay(credit, name, "1000")

    sponsor.follow("Proposals", name, "Funding")
    sponsor.complete("Funding", {"Source of funding": "State funds"}, ["ISO credit application"])
    sponsor.complete(
        "Measurement", {"Relative precision": "12", "Confidence": "80"}, ["Measurement and Verification Plan"]
    )
    sponsor.complete("Customers", choices={"more than one customer": "Yes"})
    plan = {"Customer market": "Towns", "Estimated size": "40", "How customers will be recruited": "Visits"}
    sponsor.complete("Customer acquisition", plan, ["Support for the market"])
    sponsor.complete("Delivery schedule", {"first target date": "20", "second target date": "70"})
    sponsor.complete("Offer", {"Further periods": "0"}, choices={"offer below": "No", "clear in part": "No"})
    sponsor.sees("relative precision must be 10% or better")
    sponsor.follow("Measurement and verification")
    sponsor.complete("Measurement", {"Relative precision": "10"})
    submit(sponsor, "Submit the package")

    reviewer.follow("Review queue", name, "Qualify")
    reviewer.press("Qualify")
    sponsor.follow("Qualified Capacity", name)
    sponsor.sees(re.compile(r"Summer\s*10\.800 MW\s*Winter\s*12\.960 MW"))
    return name


def test_a_de_list_bid_through_the_monitors_review(person):
    trader, monitor = person("Trader"), person("Market monitor")
    trader.follow("Qualified Capacity", re.compile("Combined Cycle$"))
    name = trader.page.title().split(" (")[0]
    trader.follow("Start a de-list bid")
    trader.page.get_by_label("Static de-list bid", exact=True).check()
    trader.press("Start a draft")
    trader.follow("The bid")
    curve = [{"Price ($/kW-month)": "9.50", "MW": "100"}]
    trader.complete("The bid", choices={"clear in part": "No", "leave the energy": "No"}, rows=curve)
    costs = dict.fromkeys(("Peak energy rents", "Risk premium ($)", "Incremental capital"), "0")
    trader.complete("Going forward", {"Going forward costs ($)": "12,000,000", "Age of": "20", **costs}, ["each cost"])
    performance = {
        "hours of scarcity": "0",
        "Balancing Ratio": "80",
        "performance in those": "90",
        "Opportunity costs ($)": "0",
    }
    trader.complete("Performance", performance, ["expected performance payments"])
    trader.complete("Common costs", choices={"common costs": "No"})
    trader.complete("Affidavit", documents=["affidavit"])
    trader.sees("the bid stands as it is")
    submit(trader, "Submit")

    bid = f"Static de-list bid for {name}"
    monitor.follow("Move the clock")
    monitor.press(f"Existing Capacity Qualification Deadline for {PERIOD}")
    monitor.follow("De-list bids", bid, "Adjust figures")
    monitor.answer({"Going forward costs": "6,000,000"})
    monitor.press("Adjust figures")
    monitor.follow("Issue the determination")
    monitor.answer({"Reason": "Half of the costs are not avoidable."})
    monitor.press("Issue the determination")

    # $6,000,000 × 1.021⁴ ÷ 1,200,000 kW-months
    trader.follow("De-list bids", bid)
    assert "100.000 MW at $5.433/kW-month" in trader.read_pdf("de-list-bid-determination")
    trader.follow("Lower or withdraw pairs")
    trader.rows({"Price ($/kW-month)": "", "MW": ""})
    trader.press("Lower or withdraw pairs")
    trader.follow(bid)
    expect(trader.page.get_by_role("heading", level=1)).to_contain_text("Withdrawn")
