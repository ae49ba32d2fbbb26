"""One asset of 1 MW in Connecticut, on Wednesday 14 June 2023."""

from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from portal.tables.faults import BadInput
from settlement.rules.errors import CannotSettle
from tests.engine.test_workings import by_calculator
from tests.markets import PLAIN, amounts, read, settled

DAY = "2023-06-14T"
YEAR = "2023-06,2024-05"
BASE = PLAIN | {
    "response_terms": ["2023-01"],
    "network_loads": [f"LOAD,North,{YEAR},200", f"LOAD,South,{YEAR},100", f"LOAD2,South,{YEAR},100"],
    "cost_bases": [
        "2023-05,LOAD,ct,,,900",
        "2023-05,LOAD2,me,,,100",
        "2023-06,LOAD,ct,100,-30",
        "2023-06,LOAD2,ct,400,10",
        "2023-06,LOAD2,me,500,999",
    ],
}


def asset(programme="thirty_minute", rest=""):
    return [f"X,Mill,GEN,ct,{programme},2023-01-01,{rest or 1}"]


def reduced(start, minutes, mw):
    first = datetime.fromisoformat(start if "T" in start else DAY + start)
    return [f"{first + timedelta(minutes=later)},X,{mw}" for later in range(0, minutes, 5)]


def prices(real_time, day_ahead=""):
    return [f"{DAY}{hour}:00,ct,{day_ahead},{real_time}" for hour in range(13, 19)]


def month_of(month="2023-06", **tables):
    settlement = settled(month, BASE, **tables)
    assert sum(line.amount for line in settlement.lines) == 0
    for line in settlement.lines:
        assert abs(by_calculator(line.worked) - Fraction(line.amount)) <= Fraction(1, 100), line
    return settlement


def own(settlement):
    return {line.item: line.amount for line in settlement.lines if line.resource == "X"}


def event(programme="thirty_minute", start="14:00", end="17:00", rest=""):
    return f"{DAY}{start},{DAY}{end},{programme},{rest}"


@pytest.mark.parametrize(
    ("programme", "price", "paid"),
    [
        ("thirty_minute", 200, 1200),
        ("thirty_minute", 700, 1680),
        ("two_hour", 200, 840),
        ("two_hour", 400, 960),
        ("price", 60, 240),
        ("price", 150, 360),
    ],
)
def test_each_programme_pays_the_higher_of_the_zonal_price_and_its_floor(programme, price, paid):
    tables = {"response_events": [event(programme)], "response_reductions": reduced("14:00", 180, "0.8")}
    month = month_of(response_assets=asset(programme), zonal_prices=prices(price), **tables)
    assert own(month) == {"response_payment": paid}
    assert month.warnings == []


@pytest.mark.parametrize(("price", "audit", "paid"), [(60, "no", 500), (150, "no", 750), (150, "yes", 1000)])
def test_a_profiled_10_mw_at_half_is_credited_5_mw_and_its_audit_two_hours_at_the_floor(price, audit, paid):
    tables = {
        "response_assets": asset("profiled", "10,,,,50"),
        "response_events": [event("profiled", end="15:00", rest=f",,,{audit}")],
    }
    assert own(month_of(zonal_prices=prices(price), **tables)) == {"response_payment": paid}


@pytest.mark.parametrize(
    ("programme", "ends", "paid"),
    [
        # Half an hour at $700, and the other ninety minutes at the floor.
        ("thirty_minute", ["14:00-14:30"], 350 + 750),
        ("two_hour", ["14:00-14:30"], 350 + 525),
        ("price", ["14:00-14:30"], 350),
        ("thirty_minute", ["14:00-14:30", "14:30-16:00"], 1400),
        # The first guarantee stops where the second event starts.
        ("thirty_minute", ["14:00-14:30", "15:00-17:00"], 350 + 250 + 1400),
    ],
)
def test_demand_response_is_paid_for_at_least_two_hours(programme, ends, paid):
    tables = {
        "response_events": [event(programme, *span.split("-")) for span in ends],
        "response_reductions": reduced("14:00", 180, 1),
    }
    assert own(month_of(response_assets=asset(programme), zonal_prices=prices(700), **tables)) == {
        "response_payment": paid
    }


@pytest.mark.parametrize(("scope", "paid"), [(",ct", 1500), (",me", 0), (",,2", 1500), (",,3", 0)])
def test_an_event_calls_only_its_own_zone_or_block(scope, paid):
    tables = {
        "response_events": [event(rest=scope), event("two_hour")],
        "response_reductions": reduced("14:00", 180, 1),
    }
    month = month_of(response_assets=asset(rest="1,,,,,2"), zonal_prices=prices(0), **tables)
    assert own(month).get("response_payment", 0) == paid


def test_an_hour_is_never_below_zero_and_a_missing_interval_warns():
    rows = [*reduced("14:00", 60, -1), *reduced("15:00", 30, 2), *reduced("15:30", 30, -1)]
    month = month_of(
        response_assets=asset(), response_events=[event()], response_reductions=rows, zonal_prices=prices(0)
    )
    assert own(month) == {"response_payment": 250}
    assert month.warnings == [
        "Load response lacks a meter reading or a baseline in 12 intervals, counted as zero. Assets: X."
    ]


def test_the_terms_set_the_floor_and_the_last_day():
    tables = {
        "response_assets": asset(),
        "response_events": [event()],
        "response_reductions": reduced("14:00", 180, 1),
        "zonal_prices": prices(0),
    }
    assert own(month_of(**tables, response_terms=["2023-01", "2023-06,,,,,600", "2023-07,,,,,1"])) == {
        "response_payment": 1800
    }
    assert own(month_of(**tables, response_terms=["2023-01,2023-06-13"])) == {}


OFFERED = {"response_assets": asset(), "response_offers": [f"{DAY}14:00,X,1,120"]}


@pytest.mark.parametrize(
    ("day_ahead", "mw", "lines"),
    [
        ("119.99", 1, {}),
        (120, 1, {"day_ahead_payment": 120}),
        (150, "0.6", {"day_ahead_payment": 150, "day_ahead_deviation": -80}),
        (150, "1.5", {"day_ahead_payment": 150, "day_ahead_deviation": 100}),
        (150, -1, {"day_ahead_payment": 150, "day_ahead_deviation": -200}),
    ],
)
def test_an_offer_clears_at_the_day_ahead_price_and_deviates_at_the_real_time_one(day_ahead, mw, lines):
    assert (
        own(month_of(**OFFERED, zonal_prices=prices(200, day_ahead), response_reductions=reduced("14:00", 60, mw)))
        == lines
    )


def test_what_cleared_day_ahead_is_not_paid_again_in_an_event():
    tables = {"response_events": [event(end="16:00")], "response_reductions": reduced("14:00", 120, "1.5")}
    assert own(month_of(**OFFERED, zonal_prices=prices(200, 150), **tables)) == {
        "day_ahead_payment": 150,
        "response_payment": 250 + 750,
    }


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        (OFFERED, r"no day_ahead price in ct for 14 Jun 2023 \(14:00\)"),
        (
            {"response_assets": asset(), "response_events": [event()]},
            "no real_time price in ct for .*14:00 15:00 16:00",
        ),
        (
            {"response_assets": asset(), "pilot_contracts": ["2023-06-01,X,2023-09-30,1"]},
            "reserve_prices has no row in ct",
        ),
        ({"response_assets": asset(), "response_terms": []}, "response_terms has no row"),
    ],
)
def test_a_missing_price_stops_the_run_and_is_named(tables, named):
    with pytest.raises(CannotSettle, match=named):
        month_of(**tables)


@pytest.mark.parametrize(
    ("has_day_ahead", "charges"), [("yes", {"LOAD": -1125, "LOAD2": -375}), ("no", {"LOAD": -150, "LOAD2": -1350})]
)
def test_costs_go_to_network_load_once_the_day_ahead_programme_runs_and_until_then_to_energy(has_day_ahead, charges):
    tables = {
        "response_assets": asset(),
        "response_events": [event()],
        "response_reductions": reduced("14:00", 180, 1),
        "zonal_prices": prices(0),
    }
    assert amounts(month_of(**tables, response_terms=[f"2023-01,,{has_day_ahead}"]), "response_charge") == charges
    assert amounts(month_of(**tables, network_loads=[]), "unallocated") == {"LOAD": -1500}


@pytest.mark.parametrize(
    ("programme", "installation", "paid"),
    [
        ("price", "0.2,1000,yes", 500),
        ("price", "0.2,9000,yes", 1100),
        ("price", "0.2,9000,no", 1400),
        ("price", "0.05,9000,yes", 550),
        ("price", "0.4,0,yes", 0),
        ("thirty_minute", "0.2,1000,yes", 1000),
        ("thirty_minute", "0.2,9000,yes", 2200),
        ("two_hour", "0.2,9000,no", 2800),
        ("two_hour", "0.025,9000,no", 700),
        ("two_hour", "0.024,9000,no", 0),
        ("two_hour", "0.3,9000,yes", 2300),
    ],
)
def test_an_installation_is_subsidised_and_its_zones_load_pays(programme, installation, paid):
    month = month_of(response_assets=asset(programme), response_installations=[f"2023-06-05,X,C1,{installation}"])
    assert own(month).get("communication_subsidy", 0) == paid
    assert amounts(month, "communication_charge") == (
        {"LOAD": Decimal(-paid) / 5, "LOAD2": Decimal(-paid) * 4 / 5} if paid else {}
    )


def test_only_the_first_installations_count_and_the_monthly_subsidy_goes_on():
    rows = ["2023-02-01,X,C1,0.3,900", "2023-06-01,X,C2,0.3,800", "2023-06-02,X,C3,0.3,700"]
    tables = {"response_assets": asset(), "response_installations": rows, "response_terms": ["2023-01,,,,,,,,,,,,,2"]}
    assert [own(month_of(month, **tables)) for month in ("2023-06", "2023-07")] == [
        {"communication_subsidy": 1000},
        {"communication_subsidy": 200},
    ]


def test_a_non_participant_pays_the_iso_once_in_twelve_months():
    rows = [f"{code},Mill,GEN,ct,price,{day},1,,,,,,,,yes" for code, day in (("X", "2022-07-20"), ("Y", "2023-06-01"))]
    fees = [
        amounts(month_of(month, response_assets=rows), "response_fee") for month in ("2023-06", "2023-07", "2023-08")
    ]
    assert fees == [{}, {"GEN": -500, "ISO": 500}, {}]


# June 2023 has 22 working days of 11 hours, and 9 of them come before the 14th.
PILOT = {
    "response_assets": asset(),
    "pilot_contracts": ["2023-06-01,X,2023-09-30,1"],
    "reserve_prices": ["2023-06,ct,10,180", "2023-07,ct,10,180"],
}


def test_the_pilot_pays_for_availability_from_last_months_administrative_charges():
    month = month_of(**PILOT)
    assert own(month) == {"reserve_availability": 2420}
    assert amounts(month, "reserve_availability_charge") == {"LOAD": -2178, "LOAD2": -242}


@pytest.mark.parametrize(("price", "performance", "penalty"), [(100, 108, -40), (300, 180, -120)])
def test_a_pilot_event_that_falls_short_costs_a_penalty_and_later_availability(price, performance, penalty):
    tables = PILOT | {
        "response_events": [event("pilot", end="15:00")],
        "response_reductions": reduced("14:00", 60, "0.6"),
        "zonal_prices": prices(price),
    }
    month = month_of(**tables)
    # 106 hours at 1 MW, and 136 at 0.6.
    assert own(month) == {
        "reserve_availability": 1060 + 816,
        "reserve_performance": performance,
        "reserve_penalty": penalty,
    }
    net = Decimal(performance + penalty)
    assert amounts(month, "reserve_performance_charge") == {"LOAD": -net * 3 / 4, "LOAD2": -net / 4}
    # July has 20 working days.
    assert own(month_of("2023-07", **tables)) == {"reserve_availability": 1320}


def test_in_an_hour_with_both_events_the_pilot_pays_nothing_and_still_penalises():
    tables = {
        "response_events": [event("pilot", end="15:00"), event(end="16:00")],
        "response_reductions": reduced("14:00", 120, "0.6"),
    }
    lines = own(month_of(**PILOT, **tables, zonal_prices=prices(100)))
    assert (lines["response_payment"], lines["reserve_penalty"], "reserve_performance" in lines) == (600, -40, False)


def test_a_measured_reduction_is_its_resources_capacity_with_losses_on_all_but_net_supply():
    tables = {
        "resources": [*PLAIN["resources"], "2023-24,D,Demand,GEN,ROP,active_demand,9,9"],
        "response_assets": asset(rest="5,,,,,,D"),
        "response_reductions": [f"{DAY}14:00,X,0,5,1"],
        "scarcity": [f"{DAY}14:00,ten_minute,,0,,1"],
        "performance": [f"{DAY}14:00,D,99,2"],
    }
    # (4 MW + 2 of reserve) × 1.08 + 1 MW of net supply, at $100 each.
    assert amounts(month_of(**tables), "performance_payment")["D"] == 748
    assert amounts(month_of(**tables | {"performance": []}), "performance_payment")["D"] == 532
    # With nothing measured, only its reserve counts. Under another lead, its own reading does.
    assert amounts(month_of(**tables | {"response_reductions": []}), "performance_payment")["D"] == 216
    assert amounts(month_of(**tables, lead_changes=["2023-06-01,D,GEN,GEN2"]), "performance_payment")["D"] == 10_908


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"response_assets": ["A,Mill,GEN,ct,price,2023-01-01,1"]}, "'A' is a resource's ID"),
        ({"response_assets": asset("profiled")}, "needs its response factor"),
        ({"response_assets": asset("pilot")}, "a pilot asset is thirty_minute"),
        ({"response_assets": asset(rest="1,,,,,,A")}, "'A' is not an active demand resource"),
        ({"response_offers": [f"{DAY}14:00,X,1,120"]}, "no asset 'X' is in response_assets"),
        ({"response_events": ["2023-06-30T23:00,2023-07-01T00:05,price"]}, "an event lies within one month"),
    ],
)
def test_a_faulty_row_is_named(tables, cause):
    with pytest.raises(BadInput, match=cause):
        read(BASE, **tables)


def test_a_profiled_asset_gives_what_cleared_day_ahead_and_no_more():
    month = month_of(**OFFERED | {"response_assets": asset("profiled", "10,,,,50")}, zonal_prices=prices(200, 150))
    assert own(month) == {"day_ahead_payment": 150}


def test_the_guarantee_does_not_pay_again_for_what_cleared_day_ahead():
    tables = {
        "response_events": [event(start="13:00", end="14:00")],
        "response_reductions": reduced("13:00", 120, "1.5"),
    }
    assert own(month_of(**OFFERED, zonal_prices=prices(0, 150), **tables))["response_payment"] == 750 + 250


def test_offers_lapse_with_the_day_ahead_programme():
    assert own(month_of(**OFFERED, response_terms=["2023-01,,no"])) == {}


def test_a_curtailed_day_earns_no_availability():
    assert own(month_of(**PILOT, response_curtailments=["2023-06-01,X,2023-06-02,scheduled"])) == {
        "reserve_availability": 2200
    }


def test_a_reduction_far_beyond_the_enrolment_warns():
    tables = {
        "response_events": [event()],
        "response_reductions": reduced("14:00", 180, "2.001"),
        "zonal_prices": prices(0),
    }
    assert month_of(response_assets=asset(), **tables).warnings == [
        "Some load response is over twice the MW enrolled. Assets: X."
    ]
