"""Through `fcm baselines`. Unless a test says otherwise, the meter shows the day of the month all day, in MW."""

import csv
import io
from datetime import date
from decimal import Decimal

import pytest

from portal.dates import EASTERN
from portal.tables import pieces
from settlement.baselines_cli import main
from tests.markets import write
from tests.response.provider import days_before, meter_file


def by_day(start):
    return start.astimezone(EASTERN).day


def clock(start):
    return f"{start.astimezone(EASTERN):%m-%d %H:%M}"


@pytest.fixture
def measure(tmp_path, capsys):
    def rows(day, mw=by_day, history=60, span=("14:00", "14:05"), earlier=(), limits="", **tables):
        """The reductions on one day, for an event with half an hour's notice. `earlier` days have events too."""
        events = [f"{each}T14:00,{each}T14:05,thirty_minute" for each in earlier]
        events += [f"{day}T{span[0]},{day}T{span[1]},thirty_minute,{f'{day}T13:32' if span[0] == '14:00' else ''}"]
        usual = {
            "response_assets": [f"X,Mill,GEN,ct,thirty_minute,2023-01-01,1,,{limits}"],
            "response_events": events + tables.pop("more", []),
        }
        market, last = write(tmp_path / "market", **usual | tables), date.fromisoformat(day)
        (tmp_path / "meter.csv").write_text(meter_file("X", [*days_before(last, history), last], mw))
        assert main([str(market), str(tmp_path / "meter.csv")]) == 0
        return [
            row for row in csv.DictReader(io.StringIO(capsys.readouterr().out)) if row["interval_start"].startswith(day)
        ]

    return rows


def days_of(row):
    return [day[5:] for day in row["days"].split()]


def figures(row):
    return tuple(float(row[f"{name}_mw"]) for name in ("baseline", "adjusted", "meter", "reduction"))


def test_a_weekday_averages_ten_weekdays_without_the_holiday(measure):
    [row] = measure("2023-07-12")
    assert days_of(row) == ["06-27", "06-28", "06-29", "06-30", "07-03", "07-05", "07-06", "07-07", "07-10", "07-11"]
    assert row["baseline_mw"] == "15.600"


def test_a_holiday_counts_with_the_sundays_and_saturdays_stand_alone(measure):
    assert days_of(*measure("2023-07-04")) == ["06-04", "06-11", "06-18", "06-25", "07-02"]
    assert days_of(*measure("2023-07-09")) == ["06-11", "06-18", "06-25", "07-02", "07-04"]
    assert days_of(*measure("2023-07-08")) == ["06-03", "06-10", "06-17", "06-24", "07-01"]


def test_dispatched_and_curtailed_days_are_passed_over(measure):
    [row] = measure("2023-06-29", earlier=["2023-06-28"], response_curtailments=["2023-06-26,X,2023-06-26,forced"])
    assert days_of(row) == ["06-13", "06-14", "06-15", "06-16", "06-19", "06-20", "06-21", "06-22", "06-23", "06-27"]


def test_with_too_few_clean_days_the_dispatched_come_first_and_then_the_curtailed(measure):
    # Of the 30 weekdays from 17 May, seven come before the curtailment.
    curtailed = {"response_curtailments": ["2023-05-26,X,2023-06-09,forced", "2023-06-14,X,2023-06-28,forced"]}
    [row] = measure("2023-06-29", earlier=["2023-06-12", "2023-06-13"], **curtailed)
    assert days_of(row) == ["05-17", "05-18", "05-19", "05-22", "05-23", "05-24", "05-25", "06-12", "06-13", "06-28"]


def test_too_few_clean_saturdays_are_made_up_by_the_most_recent(measure):
    [row] = measure("2023-07-08", earlier=["2023-06-24", "2023-07-01"])
    assert days_of(row) == ["05-27", "06-03", "06-10", "06-17", "07-01"]


def without(*times):
    return lambda start: None if clock(start) in times else by_day(start)


def test_the_first_baseline_needs_ten_complete_weekdays_in_a_row(measure):
    assert len(measure("2023-06-29", history=14)) == 1
    assert measure("2023-06-29", history=13) == []
    assert measure("2023-06-29", without("06-20 03:00"), history=17) == []


def test_a_missing_interval_rules_out_its_day_and_is_not_measured(measure):
    [row] = measure("2023-06-29", without("06-28 03:00", "06-29 14:00"), span=("14:00", "14:10"))
    assert (row["interval_start"][11:16], days_of(row)[-1]) == ("14:05", "06-27")


def flat_but(**times):
    """5 MW, except at these times of 29 June, written like t1315."""
    return lambda start: (
        times.get(f"t{clock(start)[6:].replace(':', '')}", 5) if clock(start).startswith("06-29") else 5
    )


@pytest.mark.parametrize(
    ("before", "limits", "expected"),
    [
        # The instruction comes at 13:32, so the intervals from 13:15 count and the one from 13:30 does not.
        ({"t1310": 9, "t1315": 6, "t1320": 7, "t1325": 8, "t1330": 9}, "", (5, 7, 2, 5)),
        ({"t1315": 4, "t1320": 4, "t1325": None}, "", (5, 4, 2, 2)),
        ({"t1315": 9, "t1320": 9, "t1325": 9}, "6", (5, 6, 2, 4)),
        ({"t1315": -3, "t1320": -3, "t1325": -3}, "", (5, 0, 2, -2)),
        ({"t1315": -3, "t1320": -3, "t1325": -3}, ",1", (5, -1, 2, -3)),
    ],
)
def test_the_adjustment_is_the_average_difference_before_the_instruction_within_limits(
    measure, before, limits, expected
):
    assert figures(*measure("2023-06-29", flat_but(t1400=2, **before), limits=limits)) == expected


def test_with_no_reading_before_the_instruction_nothing_is_measured(measure):
    assert measure("2023-06-29", flat_but(t1315=None, t1320=None, t1325=None)) == []


def test_a_dispatch_close_behind_another_keeps_its_adjustment(measure):
    mw = flat_but(t1245=6, t1250=6, t1255=6, t1315=1, t1400=2)
    rows = measure("2023-06-29", mw, more=["2023-06-29T13:00,2023-06-29T13:20,thirty_minute"])
    assert figures(rows[-1]) == (5, 6, 2, 4)


def test_the_pilot_adjusts_over_two_hours(measure):
    pilot = {
        "pilot_contracts": ["2023-06-01,X,2023-09-30,1"],
        "response_events": ["2023-06-29T14:00,2023-06-29T14:05,pilot"],
    }
    assert figures(*measure("2023-06-29", flat_but(t1155=99, t1200=29, t1400=2), **pilot)) == (5, 6, 2, 4)


def test_net_supply_counts_in_the_baseline_and_is_told_apart_in_the_reduction(measure):
    [row] = measure("2023-06-29", flat_but(t1400=-2), limits=",3")
    assert (row["reduction_mw"], row["net_supply_mw"]) == ("7.000", "2.000")
    assert figures(*measure("2023-06-29", lambda start: -3 if clock(start) == "06-29 14:00" else -1, limits=",3")) == (
        -1,
        -1,
        -3,
        2,
    )


@pytest.mark.parametrize(
    ("curtailment", "paid"),
    [
        ("2023-06-29,X,2023-06-30,forced", 3),
        ("2023-06-28,X,2023-06-29,forced", 0),
        ("2023-06-29,X,2023-06-29,scheduled", 0),
    ],
)
def test_only_a_forced_curtailments_first_day_is_paid_and_none_is_adjusted(measure, curtailment, paid):
    [row] = measure("2023-06-29", flat_but(t1315=2, t1320=2, t1325=2, t1400=2), response_curtailments=[curtailment])
    assert (figures(row), row["capacity_mw"]) == ((5, 5, 2, paid), "3.000")


def test_a_curtailed_asset_feeds_its_resource_all_day(measure):
    rows = measure(
        "2023-06-29", flat_but(t0300=1), limits=",,,,D", response_curtailments=["2023-06-29,X,2023-06-29,scheduled"]
    )
    assert (len(rows), sum(Decimal(row["capacity_mw"]) for row in rows)) == (288, 4)


def test_the_hour_that_spring_skips_averages_the_other_four_sundays(measure):
    rows = measure("2023-03-19", span=("01:55", "03:05"))
    # 12, 19 and 26 February and 5 March, with 12 March but for its lost hour.
    assert [row["baseline_mw"] for row in rows] == ["14.800", *["15.500"] * 12, "14.800"]
    assert [row["interval_start"][11:16] for row in measure("2023-03-12", span=("01:55", "03:05"))] == [
        "01:55",
        "03:00",
    ]


def test_the_hour_that_autumn_repeats_has_one_baseline_and_gives_its_first_readings(measure):
    def by_hour(start):
        local = start.astimezone(EASTERN)
        return 99 if local.fold else local.hour

    rows = measure("2023-11-05", by_hour, span=("00:55", "02:05"))
    assert [float(row["baseline_mw"]) for row in rows] == [0, *[1] * 24, 2]
    assert measure("2023-11-12", by_hour, span=("01:00", "01:05"))[0]["baseline_mw"] == "1.000"


def test_a_file_read_in_pieces_gives_the_same_figures_and_row_numbers(measure, tmp_path, capsys, monkeypatch):
    whole = measure("2023-06-29", history=14)
    monkeypatch.setattr(pieces, "PIECE_BYTES", 20_000)
    assert measure("2023-06-29", history=14) == whole

    file = tmp_path / "meter.csv"
    lines = ["Meter report", "", *file.read_text().splitlines()]
    for last, cause in (
        (lines[3].rpartition(",")[0] + ",0", "column asset: an earlier row has the same"),
        ("2023-06-30 01:00,X,lots", "column mw"),
    ):
        file.write_text("\r\n".join([*lines, last]))
        assert main([str(tmp_path / "market"), str(file)]) == 2
        assert f"meter.csv, row {len(lines) + 1}, {cause}" in capsys.readouterr().err


def test_output_beyond_the_net_supply_limit_earns_nothing(measure):
    assert figures(*measure("2023-06-29", flat_but(t1400=-500))) == (5, 5, 0, 5)


def test_an_instruction_given_days_ahead_counts_from_four_hours_before(measure):
    events = ["2023-06-29T14:00,2023-06-29T14:05,thirty_minute,2023-06-24T19:00"]
    assert figures(*measure("2023-06-29", flat_but(t0945=8, t1400=2), response_events=events)) == (5, 6, 2, 4)


def test_offers_for_every_hour_are_adjusted_afresh_each_day(measure):
    hours = [f"2023-06-{day}T{hour:02}:00" for day in (28, 29) for hour in range(24)]
    tables = {
        "response_offers": [f"{hour},X,1,50" for hour in hours],
        "zonal_prices": [f"{hour},ct,60" for hour in hours],
    }
    rows = measure(
        "2023-06-29",
        lambda start: 9 if "06-27 23:45" <= clock(start) <= "06-27 23:55" else 5,
        response_events=[],
        **tables,
    )
    # The 28th gains 4 MW. The 29th starts from its last quarter hour, in which the baseline is 5.4 and the meter 5.
    assert {row["reduction_mw"] for row in rows[:-3]} == {"-0.400"}
