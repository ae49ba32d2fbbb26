import re

from demo.market_2009 import JULY, lighting_meter_file


def test_from_a_meter_file_to_the_explanation_of_a_penalty(person):
    trader, staff, approver = map(person, ("Trader", "Settlements", "Second in settlements"))
    january = JULY.plus(6)
    trader.follow("Measurement", "Start a report")
    trader.answer({"Resource": "Mill District Lighting", "Obligation Month": "Jan 2018"})
    trader.tick("Hourly meter data")
    trader.press("Start a draft")
    file = {"name": "meters.csv", "mimeType": "text/csv", "buffer": lighting_meter_file(january, 22_000).encode()}
    trader.page.get_by_label("Hourly meter data").set_input_files(file)
    trader.sees("meters.csv")
    trader.complete("Figures", {"How it was measured": "By our plan"})
    # January 2018 has 22 working days, of two on-peak hours.
    trader.sees("0.500 MW, from 22,000 kWh over 44 on-peak hours")
    trader.follow("Submit")
    trader.press("Submit")

    staff.follow("Home", re.compile("Mill District Lighting in January 2018"), "Accept")
    staff.press("Accept")
    approver.issue(staff.run_month(january))
    trader.page.goto("/statements/")
    trader.page.get_by_role("row", name=january.name).get_by_role("link").first.click()
    trader.page.get_by_role("row", name="Mill District Lighting").first.wait_for()
    # (0.5 MW × 1.08 − 0.75 MW) × 1,000 × $2.611
    trader.page.get_by_role("row", name="−$548.31").get_by_role("link").first.click()
    trader.sees("(0.54 − 0.75) × 1,000 × 2.611")


def test_shortage_events_a_remedy_and_both_editions(person):
    trader, reviewer = map(person, ("Trader", "Reviewer"))
    trader.follow("Shortage Events")
    trader.answer({"Obligation Month": JULY.name})
    trader.press("Show")
    trader.sees(re.compile(r"5 Jul 2017, 11:40 ET\s*5 Jul 2017, 18:20 ET\s*340\s*0\.06"))
    trader.answer({"Resource": "Hydro"})
    trader.press("Show")
    trader.sees("Weighted by the event's 340 minutes")

    trader.follow("Poorly performing resources", re.compile("^Poor performance of"), "Remedy")
    trader.complete("Remedy", {"What caused the low scores": "A cracked runner, now replaced"})
    trader.follow("Submit the remedy")
    trader.press("Submit the remedy")
    reviewer.follow("Home", re.compile("^Poor performance of"), "Lift the bar")
    reviewer.answer({"Reason": "Inspected"})
    reviewer.press("Lift the bar")
    reviewer.follow("Shortage Events", "Poorly performing resources", "Run the test")
    reviewer.press("Run the test")
    reviewer.sees("0 newly barred")

    trader.follow("Compare rules")
    trader.calculate(re.compile(r"^Compare \w+ \d"))
    trader.sees("its scarcity stands in for them")
