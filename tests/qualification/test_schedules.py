from datetime import date, timedelta

import pytest
from django.core import mail
from django.db import connection
from django.test.utils import CaptureQueriesContext
from icalendar import Calendar
from pytest_django.asserts import assertContains, assertNotContains

from portal import clock
from portal.dates import eastern_date, eastern_time
from portal.market.calendar import BusinessCalendar
from portal.workflow.feed import feed_url
from portal.workflow.models import Reminder
from portal.workflow.notices import send_pending_emails
from portal.workflow.reminders import send_reminders
from tests.cycle import fresh
from tests.world import CLOSE, all_at_once

NEXT = {"period": "2028-29", "auction_on": "2025-02-03", "starting_price": "14", "peak_forecast_mw": "20000"}


def test_ten_business_days_from_5_june_2009(db):
    assert BusinessCalendar().add(date(2009, 6, 5), 10) == date(2009, 6, 19)


def test_every_date_is_counted_from_the_auction(cycle):
    """By hand, from a 2023 calendar. 1 October was a Sunday, and 9 October a holiday."""
    dates = {kind: f"{eastern_date(window.closes_at):%Y-%m-%d}" for kind, window in cycle.period.dates.items()}
    assert dates == {
        "existing_notification": "2023-02-24",
        "reactivation": "2023-03-03",
        "challenge_outcome": "2023-03-10",
        "retirement": "2023-03-24",
        "retirement_posting": "2023-03-29",
        "show_of_interest": "2023-05-20",  # the window that the period already had is kept
        "certification": "2023-05-25",
        "existing_qualification": "2023-06-09",
        "retirement_determination": "2023-06-22",
        "new_qualification": "2023-06-23",
        "retirement_filing": "2023-07-21",
        "freeze": "2023-09-08",
        "membership": "2023-09-16",
        "determination": "2023-09-29",
        "bid_posting": "2023-10-04",
        "renewable": "2023-10-06",
        "withdrawal": "2023-10-10",
        "renewable_notification": "2023-10-12",
        "composite": "2023-10-16",
        "fcm_deposit": "2023-10-16",
        "final_notification": "2023-10-23",
        "informational_filing": "2023-11-07",
        "auction": "2024-02-05",
        "auction_posting": "2024-02-20",
    }


def test_staff_create_a_schedule_once_and_everyone_reads_it(world, api, page):
    assert api(world.seller).post("/api/v1/schedules/", NEXT).status_code == 403
    assertContains(
        page(world.reviewer).post("/schedules/new/", NEXT, follow=True), "12 Apr 2024, 09:00 ET to 26 Apr 2024"
    )
    assert api(world.reviewer).post("/api/v1/schedules/", NEXT).status_code == 409
    assertContains(page(world.outsider).get("/schedules/2028-29/"), "127 days before")


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"auction_on": "2025-02-02"}, "not a Business Day"),
        ({"auction_on": "2028-06-01"}, "III.13.1.10"),
        ({"auction_on": "2023-05-09"}, "III.13.1.10"),
        ({"starting_price": "0"}, "above zero"),
    ],
)
def test_a_schedule_needs_a_possible_auction(world, api, change, fault):
    assertContains(api(world.reviewer).post("/api/v1/schedules/", NEXT | change), fault, status_code=400)


def test_a_moved_date_can_take_its_followers_and_cannot_pass_what_it_precedes(cycle, world, api):
    url, staff = f"/api/v1/windows/{cycle.period.dates['determination'].pk}/", api(world.reviewer)
    later = {"closes_at": eastern_time(date(2023, 10, 16), 17)}
    assertContains(staff.put(url, later), "III.13.1.10", status_code=400)
    after_auction = {"closes_at": eastern_time(date(2024, 3, 1)), "with_followers": True}
    retirement = f"/api/v1/windows/{cycle.period.dates['retirement'].pk}/"
    assertContains(staff.put(retirement, after_auction), "must precede Forward Capacity Auction", status_code=400)
    assert staff.put(url, {**later, "with_followers": True}).status_code == 200
    assert eastern_date(fresh(cycle.period).deadline("composite")) == date(2023, 10, 30)


def test_a_schedule_starts_with_the_last_ones_figures(cycle):
    cycle.set(construction_cost_index=2)
    cycle.constrain(me="export")
    cycle.next_period()
    assert (cycle.period.schedule.construction_cost_index, cycle.period.schedule.zones.get().name) == (2, "ME")


def test_a_periods_zones_must_hang_together(cycle, world, api):
    url, staff = "/api/v1/schedules/2027-28/", api(world.manager)
    assertContains(
        staff.patch(url, {"placements": [{"location": "me", "zone": "North"}]}), "not one of", status_code=400
    )
    assert api(world.seller).patch(url, {"dynamic_threshold": "1"}).status_code == 403


def test_the_home_page_and_the_feed_show_what_is_owed_and_when(cycle, world, page, client):
    cycle.draft()
    assertContains(page(world.seller).get("/"), "Finish and submit it")
    assertNotContains(page(world.reviewer).get("/"), "Quillwort")
    address = feed_url(world.seller)
    events = Calendar.from_ical(client.get(address).content).walk("VEVENT")
    [due] = [event for event in events if "Quillwort" in event["summary"]]
    assert due.decoded("dtstart") == CLOSE
    assertNotContains(client.get(feed_url(world.outsider)), "Quillwort")
    page(world.seller).post("/calendar/feed/")
    assert client.get(address).status_code == 404


def test_each_reminder_is_sent_once(cycle, world):
    cycle.draft()
    for before in (timedelta(days=10), timedelta(days=4), timedelta(days=3), timedelta(days=1), timedelta(hours=1)):
        send_reminders(CLOSE - before)
    send_pending_emails()
    sent = [message for message in mail.outbox if message.to == [world.seller.email]]
    assert [message.subject for message in sent] == ["Reminder for 20 May 2023, 17:00 ET: 2 deadlines"] * 3
    assert "Quillwort" in sent[0].body


def test_sent_reminders_are_looked_up_once_for_each_person(cycle, world):
    cycle.draft()
    send_reminders(CLOSE - timedelta(days=10))
    reminded = Reminder.objects.values("user").distinct().count()
    assert Reminder.objects.count() > reminded
    with CaptureQueriesContext(connection) as queries:
        send_reminders(CLOSE - timedelta(days=9))
    assert sum(Reminder._meta.db_table in query["sql"] for query in queries) == reminded


def test_two_sweeps_at_once_apply_a_consequence_once(committed_world, cycle):
    draft = cycle.draft()
    cycle.at("retirement")
    capacity = cycle.existing([100, 100, 100, 100, 70])
    cycle.at(CLOSE, 1)
    all_at_once(cycle.sweep, cycle.sweep)
    assert draft.history.filter(action="Lapsed at its deadline", at=clock.now()).count() == 1
    assert committed_world.seller.notices.filter(subject__contains="is lowered").count() == 1
    assert fresh(capacity).summer_mw == 70
