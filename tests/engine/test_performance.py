"""Worked by hand. One MW of score in one interval is worth $100."""

from decimal import Decimal

import pytest

from portal.dates import eastern_time
from portal.tables.values import parse_day
from settlement.rules.errors import CannotSettle
from settlement.rules.hours import is_on_peak
from tests.markets import PLAIN, amounts, settled

T, T2, NIGHT = "2023-06-15T14:00-04:00", "2023-06-15T14:05-04:00", "2023-06-15T22:00-04:00"
TWO = {**PLAIN, "obligations": ["A,2023-06,2024-05,fca,100,2", "B,2023-06,2024-05,fca,100,2"]}
ZONED = {
    **TWO,
    "zones": ["2023-24,ROP,rest_of_pool,2,1000", "2023-24,EAST,import,2,1000"],
    "resources": ["2023-24,A,Unit A,GEN,ROP,generator,500,500", "2023-24,B,Unit B,GEN2,EAST,generator,500,500"],
    "peak_loads": ["LOAD,ROP,2023-06,2024-05,1000", "LOAD2,EAST,2023-06,2024-05,1000"],
}
# A starting price of $0.05/kW stops the month's loss on 100 MW at $5,000.
LOW_STOP = ["2023-24,2018,0.05,20000,,,1200"]


def at_ratio(ratio, *times):
    return [f"{time},ten_minute,,0,,{ratio}" for time in times or [T]]


def resources(*kinds):
    return [f"2023-24,{name},Unit,GEN,ROP,{kind},500,500" for name, kind in zip("ABC", kinds, strict=False)]


def payments(base=PLAIN, **tables):
    return amounts(settled(base=base, **tables), "performance_payment")


def test_the_ratio_is_load_plus_requirement_over_obligations_and_reserves_are_not_load():
    # (90 + 50 + 20) / 200 = 0.8
    readings = [f"{T},A,90,10", f"{T},B,50"]
    assert payments(TWO, scarcity=[f"{T},ten_minute,,20"], performance=readings) == {"A": 2000, "B": -3000}


def test_minimum_total_applies_over_ten_minute_even_when_lower():
    scarcity = [f"{T},ten_minute,,50", f"{T},minimum_total,,10"]
    assert payments(scarcity=scarcity, performance=[f"{T},A,80"]) == {"A": -1000}


@pytest.mark.parametrize(("net_import", "expected"), [(40, -5000), (-40, -2000)])
def test_a_zone_takes_the_higher_of_its_own_ratio_and_the_systems(net_import, expected):
    # System: (80 + 60 + 20) / 200 = 0.8. Zone: (60 + 40 + 10) / 100 = 1.1, or 0.7 when it exports.
    scarcity = [f"{T},ten_minute,,20", f"{T},zonal,EAST,10,{net_import}"]
    assert payments(ZONED, scarcity=scarcity, performance=[f"{T},A,80", f"{T},B,60"]) == {"B": expected}


def test_a_negative_obligation_counts_in_the_ratio_and_as_zero_in_the_score():
    # (40 + 0) / (100 − 20) = 0.5
    obligations = ["A,2023-06,2024-05,fca,100,2", "B,2023-06,2023-06,monthly_auction,-20,2"]
    tables = {"scarcity": [f"{T},ten_minute,,0"], "performance": [f"{T},A,30", f"{T},B,10"]}
    assert payments(obligations=obligations, **tables) == {"A": -2000, "B": 1000}


@pytest.mark.parametrize(
    ("kind", "reading", "expected"),
    [
        ("generator", "90,5,,,70", 7500),  # limited to 70, plus reserve
        ("generator", "90,0,,30", 6000),
        ("generator", "-8,5", None),  # never below zero
        ("active_demand", "50,10,4", 6880),  # (50 + 10) × 1.08 + 4
    ],
)
def test_actual_capacity_provided(kind, reading, expected):
    found = payments(resources=resources(kind), scarcity=at_ratio(0), performance=[f"{T},A,{reading}"])
    assert found.get("A") == expected


def test_efficiency_is_scored_only_on_peak_and_still_shares_the_balancing():
    tables = {"resources": resources("energy_efficiency", "generator"), "base": TWO}
    on_peak = settled(scarcity=[f"{T},ten_minute,,0"], performance=[f"{T},A,100", f"{T},B,52"], **tables)
    assert amounts(on_peak, "performance_payment") == {"A": 2800, "B": -2800}  # (108 + 52) / 200 = 0.8

    night = settled(scarcity=[f"{NIGHT},ten_minute,,0"], performance=[f"{NIGHT},A,100", f"{NIGHT},B,52"], **tables)
    assert amounts(night, "performance_payment") == {"B": 2600}  # 52 / 200 = 0.26
    assert amounts(night, "performance_balancing") == {"A": -1300, "B": -1300}


@pytest.mark.parametrize(
    ("day", "hour", "expected"),
    [
        ("2023-06-15", 12, False),
        ("2023-06-15", 13, True),
        ("2023-06-15", 17, False),
        ("2023-06-17", 14, False),  # Saturday
        ("2023-06-19", 14, True),  # Juneteenth is no Demand Response Holiday
        ("2023-09-05", 14, False),
        ("2024-01-10", 18, True),
        ("2021-07-05", 14, False),  # 4 July was a Sunday
        ("2021-12-31", 17, False),  # 1 January was a Saturday
    ],
)
def test_on_peak_hours(day, hour, expected):
    assert is_on_peak(eastern_time(parse_day(day), hour)) is expected


def test_a_participants_imports_share_what_they_deliver_by_obligation():
    obligations = ["A,2023-06,2024-05,fca,100,2", "B,2023-06,2024-05,fca,300,2"]
    tables = {"resources": resources("import", "import", "import"), "performance": [f"{T},A,160", f"{T},C,40"]}
    assert payments(obligations=obligations, scarcity=at_ratio(1), **tables) == {"A": -5000, "B": -15000}


def test_imports_with_no_obligation_keep_their_own():
    tables = {"resources": resources("generator", "import", "import"), "performance": [f"{T},B,10", f"{T},C,40"]}
    assert payments(scarcity=at_ratio(0), **tables) == {"B": 1000, "C": 4000}


def test_transfers_beyond_the_sellers_score_shrink_pro_rata():
    settlement = settled(
        resources=resources(*["generator"] * 3),
        scarcity=at_ratio(1),
        performance=[f"{T},A,106", f"{T},B,0", f"{T},C,0"],
        score_transfers=[f"{T},A,B,8", f"{T},A,C,4"],
    )
    assert amounts(settlement, "performance_payment") == {"B": 400, "C": 200}
    assert "transferred 12.000 MW of score at 15 Jun 2023, 14:00 ET but had 6.000 MW" in settlement.warnings[0]


def test_a_transfer_to_a_resource_outside_the_condition_is_ignored():
    tables = {"performance": [f"{T},B,110"], "score_transfers": [f"{T},B,A,5"]}
    settlement = settled(base=ZONED, scarcity=[f"{T},zonal,EAST,0,,1"], **tables)
    assert amounts(settlement, "performance_payment") == {"B": 1000}
    assert "Unit A (A) has no score" in settlement.warnings[0]


def test_a_missing_reading_counts_as_zero_with_a_warning():
    settlement = settled(scarcity=at_ratio(1, T, T2), performance=[f"{T},A,100", f"{T},B,0", f"{T2},B,0"])
    assert amounts(settlement, "performance_payment") == {"A": -10_000}
    assert settlement.warnings == [
        "1 missing reading counted as zero, for 1 resource with an obligation: Unit A (A) lacks 1."
    ]


@pytest.mark.parametrize(("year", "rate"), [(2020, 2000), (2021, 3500), (2023, 3500), (2024, 5455)])
def test_a_blank_rate_is_the_tariffs(year, rate):
    period, june = f"{year}-{year - 1999}", f"{year}-06"
    found = payments(
        month=june,
        periods=[f"{period},2018,10,20000"],
        zones=[f"{period},ROP,rest_of_pool,2,1000"],
        resources=[f"{period},A,Unit,GEN,ROP,generator,500,500"],
        obligations=[f"A,{june},{june},fca,100,2"],
        peak_loads=[f"LOAD,ROP,{june},{june},1000"],
        scarcity=at_ratio(1, f"{june}-15T14:00"),
        performance=[f"{june}-15T14:00,A,112"],
    )
    assert found == {"A": rate}


def test_what_is_earned_above_the_obligation_is_kept_beyond_the_stop_loss():
    # −$10,000 then +$3,000 above the obligation. The stop-loss protects the −$10,000.
    readings = [f"{T},A,0", f"{T2},A,130", f"{T},B,100", f"{T2},B,100"]
    settlement = settled(base=TWO, periods=LOW_STOP, scarcity=at_ratio(1, T, T2), performance=readings)
    assert amounts(settlement, "performance_payment") == {"A": -7000}
    assert amounts(settlement, "stop_loss") == {"A": 5000}
    # The $2,000 excess: A's half is given up against what it was forgiven.
    assert amounts(settlement, "performance_balancing") == {"B": 2000}


def test_a_resource_at_stop_loss_gives_up_only_what_it_was_forgiven():
    readings = [f"{T},A,40", f"{T},B,100"]
    settlement = settled(base=TWO, periods=LOW_STOP, scarcity=at_ratio(1), performance=readings)
    assert amounts(settlement, "stop_loss") == {"A": 1000}
    assert amounts(settlement, "performance_balancing") == {"A": 1500, "B": 3500}


@pytest.mark.parametrize(
    ("unobligated_mw", "balancing", "unallocated"),
    [
        (80, {"A": -1000, "B": -3000}, {}),  # A has $1,000 of room, so B takes the rest of the $4,000
        (120, {"A": -1000, "B": -5000}, {"LOAD": -2000}),
    ],
)
def test_a_deficiency_is_charged_within_each_members_room(unobligated_mw, balancing, unallocated):
    settlement = settled(
        base=TWO,
        periods=LOW_STOP,
        resources=resources(*["generator"] * 3),
        scarcity=at_ratio(1),
        performance=[f"{T},A,60", f"{T},B,100", f"{T},C,{unobligated_mw}"],
    )
    assert amounts(settlement, "performance_balancing") == balancing
    assert amounts(settlement, "unallocated") == unallocated
    assert any("no resource has room" in warning for warning in settlement.warnings) == bool(unallocated)


def test_a_zone_splits_its_payments_between_the_system_pool_and_its_own():
    # B loses $3,000 over one system and two zonal intervals: $1,000 goes to both zones, $2,000 to its own.
    t3 = "2023-06-15T14:10-04:00"
    scarcity = [*at_ratio(1), f"{T},zonal,EAST,0,,1", f"{T2},zonal,EAST,0,,1", f"{t3},zonal,EAST,0,,1"]
    readings = [f"{T},A,100", f"{T},B,70", f"{T2},B,100", f"{t3},B,100"]
    settlement = settled(base=ZONED, scarcity=scarcity, performance=readings)
    assert amounts(settlement, "performance_balancing") == {"A": 500, "B": 2500}


def test_the_annual_stop_loss_counts_earlier_balancing_charges():
    # With a clearing price of zero the annual limit is 3 × $5,000. Each month A bears $5,000 of C's payment.
    times = [f"2023-{month}-15T14:00" for month in ("06", "07", "08", "09")]
    tables = {
        "periods": LOW_STOP,
        "zones": ["2023-24,ROP,rest_of_pool,0,1000"],
        "scarcity": at_ratio(1, *times),
        "performance": [f"{time},{reading}" for time in times for reading in ("A,100", "B,50")],
    }
    assert amounts(settled("2023-08", **tables), "performance_balancing") == {"A": -5000}
    assert amounts(settled("2023-09", **tables), "unallocated") == {"LOAD": -5000}


def test_a_line_keeps_its_inputs_formula_and_section():
    settlement = settled(scarcity=[f"{T},ten_minute,,10"], performance=[f"{T},A,80,5"])
    line = next(line for line in settlement.lines if line.item == "performance_payment")
    inputs = {term.label: term.as_text()["value"] for term in line.inputs}
    assert (line.amount, line.rule.section) == (Decimal("-500.00"), "III.13.7.2.6")
    assert "rate ÷ 12" in line.rule.formula
    assert inputs["Actual Capacity Provided, summed over the intervals"] == "85.000"
    assert inputs["Sum of balancing ratios"] == "0.9"


def test_a_ratio_over_no_obligation_stops_the_run():
    obligations = ["A,2023-06,2024-05,fca,10,2", "B,2023-06,2023-06,monthly_auction,-10,2"]
    with pytest.raises(CannotSettle, match="has no balancing ratio"):
        settled(obligations=obligations, scarcity=[f"{T},ten_minute,,10"])


def test_an_earlier_months_warning_is_repeated_when_it_can_move_this_months_money():
    july = "2023-07-14T14:00"
    tables = {"scarcity": at_ratio(1, T, july), "performance": [f"{T},B,0", f"{july},A,0", f"{july},B,0"]}
    [warning] = settled("2023-07", **tables).warnings
    assert warning.startswith("From June 2023, which the annual stop-loss builds on: 1 missing reading")
    assert settled("2023-08", **tables).warnings == []
