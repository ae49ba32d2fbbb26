import re
from datetime import timedelta

from portal import clock
from portal.dates import Month, eastern_date, eastern_time
from settlement.rules.hours import is_working_day
from tests.response.provider import days_before, meter_file

TODAY = eastern_date(clock.now())
HOUR = timedelta(hours=1)


def send(person, label, name, text):
    person.page.get_by_label(label, exact=True).set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )
    person.page.get_by_role("button", name="Upload").click()


def test_from_an_enrolment_to_the_statement(person):
    provider, reviewer, staff, approver = map(
        person, ("Demand response provider", "Reviewer", "Settlements", "Second in settlements")
    )
    month = Month.of(TODAY).plus(1)
    start = next(filter(is_working_day, (eastern_time(month.first_day.replace(day=day), 14) for day in range(10, 20))))
    day = eastern_date(start)

    provider.follow("Assets", "Enrol an asset")
    provider.tick("30-minute response")
    provider.press("Start a draft")
    about = {"Name of the asset": "Quarry Crushers", "Load Zone": "Vermont", "First day": str(month.first_day)}
    provider.complete("The asset", about, choices={"Market Participant": "Yes", "generating asset": "No"})
    provider.complete("Customers", rows=[{"Name": "The quarry", "Utility account": "77-1", "Reduction (kW)": "250"}])
    provider.complete(
        "Metering", {"Maximum load": "3"}, choices={"interval meter": "Yes", "Communication System": "Yes"}
    )
    provider.follow("Submit")
    provider.press("Submit")
    reviewer.follow("Home", re.compile("^Enrolment of Quarry Crushers"), "Approve")
    reviewer.press("Approve")
    code = re.search(r"LR-\d+", reviewer.page.locator("main").inner_text())[0]

    reviewer.move_clock(day)
    reviewer.follow("Events", "Declare an event")
    reviewer.tick("30-minute response")
    reviewer.answer({"Load Zone": "Vermont", "Reduce from": f"{day}T14:00", "Until": f"{day}T15:00"})
    reviewer.press("Declare it")
    provider.page.goto("/notices/")
    provider.sees("14:00 ET: declared")

    reviewer.move_clock(month.plus(1).first_day.replace(day=12))
    provider.follow("Home", "Quarry Crushers")
    readings = meter_file(code, [*days_before(day, 21), day], lambda at: "1.75" if start <= at < start + HOUR else 2)
    send(provider, "File", "meters.csv", readings)
    provider.sees("22 days of 1 asset are loaded")
    provider.follow("Events", re.compile(f"^30-minute response, {day.day} {day:%b}"), "Baseline of Quarry Crushers")
    provider.sees(re.compile(r"average of 10 like days.*14:00\s*2\.000\s*2\.000\s*1\.750\s*0\.250", re.DOTALL))

    staff.follow("Meter data")
    staff.tick("Zonal prices")
    send(staff, "File", "prices.csv", f"hour_start,load_zone,real_time\n{day} 14:00,VT,620")
    staff.sees("zonal_prices: 1 added")
    approver.issue(staff.run_month(month))
    provider.follow("Statements")
    provider.page.get_by_role("row", name=month.name).get_by_role("link").first.click()
    # An hour at $620, and the second, guaranteed hour at $500.
    provider.page.get_by_role("row", name="$280.00").get_by_role(
        "link", name="Real-time response payment"
    ).first.click()
    provider.sees("0.25 × max(620; 500) + 0.25 × 500")
