from datetime import date

import pytest
from pytest_django.asserts import assertContains

from portal.errors import Refusal
from portal.market.calendar import BusinessCalendar

JULY = {
    "kind": "monthly_bilateral",
    "period": "2023-24",
    "month": "2023-07",
    "opens_at": "2023-05-01T09:00",
    "closes_at": "2023-06-20T17:00",
}


@pytest.mark.parametrize(
    ("day", "count", "expected"),
    [
        (date(2009, 6, 5), 10, date(2009, 6, 19)),
        (date(2023, 6, 16), 1, date(2023, 6, 20)),  # Juneteenth
        (date(2021, 12, 30), 1, date(2022, 1, 3)),  # New Year's Day, observed on the Friday
        (date(2023, 10, 10), -1, date(2023, 10, 6)),  # Columbus Day
        (date(2023, 11, 22), 1, date(2023, 11, 24)),  # Thanksgiving, but not the day after
    ],
)
def test_business_days_leave_out_weekends_and_federal_holidays(db, day, count, expected):
    assert BusinessCalendar().add(day, count) == expected


def test_staff_maintain_the_holiday_list(world, page, api):
    page(world.reviewer).post("/holidays/new/", {"day": "2023-11-24", "name": "Day after Thanksgiving"})
    api(world.reviewer).delete("/api/v1/holidays/2023-10-09/")

    assert BusinessCalendar().add(date(2023, 11, 22), 1) == date(2023, 11, 27)
    assert BusinessCalendar().is_business_day(date(2023, 10, 9))
    assertContains(page(world.seller).get("/holidays/"), "Day after Thanksgiving")
    assert len(api(world.seller).get("/api/v1/holidays/?year=2023").data["results"]) == 11


def test_a_window_is_entered_in_eastern_time(world, page, api):
    page(world.reviewer).post("/calendar/new/", JULY)
    closes = [window["closes_at"] for window in api(world.seller).get("/api/v1/windows/?when=open").data["results"]]
    assert closes[-1] == "2023-06-20T17:00:00-04:00"


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"closes_at": "2023-04-01T09:00"}, "must open before it closes"),
        ({"closes_at": "2023-07-01T00:01"}, "must close before July 2023 begins"),
        ({"month": "2024-06"}, "a month within the period"),
        ({"month": ""}, "a month within the period"),
        ({"month": "2023-06", "closes_at": "2023-05-30T09:00"}, "exists already"),
        ({"kind": "show_of_interest"}, "leave the month blank"),
    ],
)
def test_an_impossible_window_is_refused(world, page, api, change, expected):
    assertContains(page(world.reviewer).post("/calendar/new/", {**JULY, **change}), expected)
    assertContains(api(world.reviewer).post("/api/v1/windows/", {**JULY, **change}), expected, status_code=400)


@pytest.mark.parametrize("change", [{"closes_at": "9999-12-31T23:59:59"}, {"kind": "\ud800"}], ids=["year", "text"])
def test_the_api_refuses_what_cannot_be_stored(world, api, change):
    response = api(world.reviewer).post("/api/v1/windows/", {**JULY, **change})
    assert (response.status_code, response.data["errors"].keys()) == (400, change.keys())


def test_moving_a_window_moves_the_deadline(world, api):
    dates = {"opens_at": "2023-05-01T09:00", "closes_at": "2023-05-09T09:00"}
    api(world.reviewer).put(f"/api/v1/windows/{world.window.pk}/", dates)
    with pytest.raises(Refusal, match="closed at 9 May 2023, 09:00 ET"):
        world.bilateral()
