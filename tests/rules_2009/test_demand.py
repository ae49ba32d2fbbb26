from decimal import Decimal
from fractions import Fraction

import pytest

from portal.dates import Month
from portal.numbers import to_decimal
from portal.tables.faults import BadInput
from portal.tables.sources import find_sheets
from settlement.files.market import engine_input, read_market
from settlement.rules.errors import CannotSettle
from settlement.rules.month import ObligationMonth
from settlement.rules.reductions import Reductions
from tests.markets import CASES, amounts, read
from tests.rules_2009.helpers import BASE, YEAR, demand, hours_from, inputs_of, settle_2009


def reductions_in(market, resource, *months):
    own = ObligationMonth(market, Month(months[0])).resources[resource]
    return [Reductions(market).of(own, Month(month)).mw for month in months]


def values(kind, *months, **tables):
    return reductions_in(engine_input(read(BASE | demand(D=kind), **tables)), "D", *months)


def on_peak_readings(month, holidays, kwh):
    """Spreads the energy over weekdays from 13:00 to 17:00, with a large reading in an hour that does not count."""
    days = (Month(month).first_day.replace(day=day) for day in range(1, Month(month).last_day.day + 1))
    hours = [
        f"{day}T{hour}:00" for day in days if day.weekday() < 5 and day.day not in holidays for hour in range(13, 17)
    ]
    each, extra = divmod(kwh, len(hours))
    return [
        f"{month}-01T17:00,D,99",
        *(f"{hour},D,{(each + (place < extra)) / 1000}" for place, hour in enumerate(hours)),
    ]


def test_the_forums_on_peak_example():
    # The summer of 2012 has its 84, 84 and 92 hours.
    year = "2012-06,2013-05"
    tables = {
        "periods": ["2012-13,2009,10,20000,1.08,1.15"],
        "zones": ["2012-13,ROP,rest_of_pool,5,1000"],
        "resources": ["2012-13,D,Lighting,GEN,ROP,on_peak_demand,1,1", "2012-13,E,Idle,GEN2,ROP,on_peak_demand,1,1"],
        "obligations": [f"D,{year},fca,0.75,5", f"E,{year},fca,1,5"],
        "peak_loads": [f"LOAD,ROP,{year},1000"],
        "demand_readings": [
            *on_peak_readings("2012-06", [], 50_000),
            *on_peak_readings("2012-07", [4], 52_000),
            *on_peak_readings("2012-08", [], 58_000),
        ],
    }
    september = inputs_of(settle_2009("2012-09", **tables), "demand_incentive", "D")
    assert [(label.partition(" for ")[2], str(to_decimal(mw, 3))) for label, mw in september.items()][:4] == [
        ("June 2012, metered over 84 on-peak hours", "0.595"),
        ("July 2012, metered over 84 on-peak hours", "0.619"),
        ("August 2012, metered over 92 on-peak hours", "0.630"),
        ("September 2012, as the summer average", "0.615"),
    ]
    months = (settle_2009(f"2012-{month:02}", **tables) for month in range(6, 12))
    paid = [round(sum(line.amount for line in month.lines if line.resource == "D")) for month in months]
    assert paid == [3695, 3844, 3912, 3817, 3817, 3817]


def test_the_forums_dispatch_example():
    market = engine_input(read_market(find_sheets(CASES / "demand-dispatch")))
    # It prints 20.07 for A, though its own hourly figures average 20.063.
    for name, printed in {"A": "20.07", "B": "6.22", "C": "5.51"}.items():
        assert abs(reductions_in(market, name, "2011-06")[0] - Fraction(printed)) < Fraction("0.01")


@pytest.mark.parametrize(
    ("limit", "paid"), [("600", {"D": "2400000.00", "E": "600000.00"}), ("", {"D": "3500000.00", "E": "875000.00"})]
)
def test_875_mw_of_emergency_generation_are_paid_for_600(limit, paid):
    tables = demand(D="emergency_generation", E="emergency_generation")
    tables |= {
        "periods": [f"2011-12,2009,10,20000,,,,,,{limit}"],
        "obligations": [f"D,{YEAR},fca,700,5", f"E,{YEAR},fca,175,5"],
    }
    month = settle_2009(**tables)
    assert amounts(month, "fca_payment") == {name: Decimal(amount) for name, amount in paid.items()}
    assert any("set emergency_limit_mw to 600" in warning for warning in month.warnings) == (not limit)
    if limit:
        assert to_decimal(inputs_of(month, "fca_payment", "D")["Share of the price that it is paid"] * 100) == Decimal(
            "68.57"
        )


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("on_peak_demand", [9, 0, 6, 5, 4, 0, 2, 5]),
        ("energy_efficiency", [9, 0, 6, 5, 4, 0, 2, 5]),
        ("seasonal_peak_demand", [9, 9, 6, 8, 4, 4, 4, 8]),
    ],
)
def test_peak_months_carry_over_and_the_others_take_the_seasons_average(kind, expected):
    rows = ["2011-06,D,9", "2011-08,D,6", "2011-09,D,99", "2011-12,D,4"]
    months = ["2011-06", "2011-07", "2011-08", "2011-09", "2011-12", "2012-01", "2012-03", "2012-04"]
    assert values(kind, *months, demand_values=rows) == expected


def test_december_never_takes_the_month_before_and_a_missing_value_warns():
    month = settle_2009("2011-12", **demand(D="seasonal_peak_demand"), demand_values=["2011-06,D,9", "2011-11,D,9"])
    assert amounts(month, "demand_penalty") == {"D": -50_000}
    assert month.warnings == ["A Demand Reduction Value is missing for 2011-12, and counts as zero. Resources: D."]


def test_critical_peak_averages_the_season_with_the_months_own_hours():
    tables = {
        "critical_hours": ["2011-06-14T14:00", "2011-06-14T15:00,ROP", "2011-10-11T18:00", "2011-10-11T19:00"],
        # The second hour in October has no reading, so counts as zero.
        "demand_readings": [
            "2011-06-14T14:00,D,8",
            "2011-06-14T15:00,D,10",
            "2011-06-14T16:00,D,99",
            "2011-10-11T18:00,D,4",
        ],
        "demand_values": ["2011-08,D,6", "2011-11,D,10"],
    }
    months = [f"2011-{month:02}" for month in range(6, 12)]
    assert values("critical_peak_demand", *months, **tables) == [9, 9, 6, 8, 5, 9]
    october = settle_2009("2011-10", **demand(D="critical_peak_demand"), **tables)
    assert amounts(october, "demand_penalty") == {"D": -25_000}
    assert october.warnings == ["A reading in a peak hour is missing for 2011-10, and counts as zero. Resources: D."]


def test_seasonal_peak_hours_are_working_days_at_nine_tenths_of_the_seasons_forecast():
    # 4 July is a holiday, and the 9th a Saturday. The forecasts are 20,000 and 15,000 MW.
    loads = {
        "07-04T15": 19000,
        "07-05T15": 18000,
        "07-05T16": 17999,
        "07-06T20": 19000,
        "07-09T15": 19000,
        "12-05T18": 13500,
    }
    tables = {
        "energy_prices": [f"2011-{hour}:00,ROP,30,{load}" for hour, load in loads.items()],
        "demand_readings": [f"2011-{hour}:00,D,{2**place}" for place, hour in enumerate(loads)],
    }
    assert values("seasonal_peak_demand", "2011-07", "2011-12", **tables) == [5, 32]
    with pytest.raises(CannotSettle, match="winter_peak_forecast_mw"):
        values("seasonal_peak_demand", "2011-12", **tables, periods=BASE["periods"])
    with pytest.raises(CannotSettle, match="hourly system load"):
        values("seasonal_peak_demand", "2011-07", **tables | {"energy_prices": []})


def test_deviations_net_only_within_an_hour_and_area():
    first, second, third = hours_from("2011-06-14T14:00", 3)
    rows = [
        *(f"{first},D,5,9,North", f"{first},E,5,4,North"),
        *(f"{second},D,5,9,North", f"{second},E,5,4,South"),
        f"{third},D,0,9,North",
    ]
    market = engine_input(read(BASE | demand(D="active_demand", E="emergency_generation"), dispatch=rows))
    # D's 4 MW over count as 1 in the first hour, and not at all in the second: 10 × (1.2 + 1) ÷ 2.
    assert [*reductions_in(market, "D", "2011-06"), *reductions_in(market, "E", "2011-06")] == [11, 8]


@pytest.mark.parametrize(("kind", "october"), [("active_demand", 6), ("emergency_generation", 4)])
def test_dispatch_wins_in_a_peak_month_and_joins_the_season_in_another(kind, october):
    tables = {"dispatch": ["2011-06-14T14:00,D,5,4", "2011-10-11T14:00,D,5,2"], "demand_values": ["2011-06,D,99"]}
    assert values(kind, "2011-06", "2011-09", "2011-10", **tables) == [8, 8, october]


def test_an_audit_stands_until_the_resource_is_next_dispatched():
    audit = [f"{month},D,7,,2011-05-20" for month in ("2011-06", "2011-07", "2011-08", "2011-12")]
    found = values(
        "active_demand",
        "2011-06",
        "2011-07",
        "2011-08",
        "2011-12",
        demand_values=audit,
        dispatch=["2011-07-12T14:00,D,5,2"],
    )
    assert found == [7, 4, 4, 0]
    # Other months' rows are ignored, and an audit's may run past the market's last period.
    assert values("active_demand", "2011-12", demand_values=[*audit, "2011-10,D,1", "2012-06,D,1"]) == [7]


@pytest.mark.parametrize(
    ("day", "is_valid"), [("2010-05-31", False), ("2010-06-01", True), ("2011-05-31", True), ("2011-06-01", False)]
)
def test_an_audit_lives_for_the_twelve_months_after_its_own(day, is_valid):
    row = {"demand_values": [f"2011-06,D,7,,{day}"]}
    if is_valid:
        assert values("active_demand", "2011-06", **row) == [7]
    else:
        with pytest.raises(BadInput, match="covers only the twelve months after its own"):
            values("active_demand", "2011-06", **row)


@pytest.mark.parametrize(
    ("kind", "tables"),
    [
        ("on_peak_demand", {"demand_values": ["2011-06,D,8,3"]}),
        (
            "critical_peak_demand",
            {
                "critical_hours": hours_from("2011-06-14T14:00", 2),
                "demand_readings": ["2011-06-14T14:00,D,4,6", "2011-06-14T15:00,D,12,4"],
            },
        ),
        ("emergency_generation", {"dispatch": ["2011-06-14T14:00,D,8,8,,5"]}),
    ],
)
def test_generation_beyond_the_customers_load_earns_no_factors(kind, tables):
    # Each gives 8 MW against a load of 5. With factors of 1.5 in all, that is worth 5 × 1.5 + 3 of the 12 MW owed.
    month = settle_2009(**demand(cso=12, factors="1.25,1.2", D=kind), **tables)
    assert amounts(month, "demand_penalty") == {"D": -7_500}


@pytest.mark.parametrize(
    ("of_d", "incentives", "to_load"),
    [(4, {"E": 5_000, "F": 15_000}, {"LOAD": 10_000}), (8, {"E": 2_500, "F": 7_500}, {}), (10, {}, {})],
)
def test_penalties_fund_the_incentives_and_the_rest_returns_to_load(of_d, incentives, to_load):
    rows = [f"2011-06,D,{of_d}", "2011-06,E,11", "2011-06,F,13"]
    month = settle_2009(**demand(**dict.fromkeys("DEF", "on_peak_demand")), demand_values=rows)
    assert (amounts(month, "demand_incentive"), amounts(month, "demand_penalty_credit")) == (incentives, to_load)


def test_a_multi_year_election_has_its_own_price_and_reserve_margin():
    month = settle_2009(
        **demand(D="on_peak_demand"), demand_values=["2011-06,D,4"], multi_year_awards=["2011-12,D,5,500,550,,1.25"]
    )
    assert amounts(month, "demand_penalty") == {"D": -27_500}
    assert inputs_of(month, "demand_penalty", "D")["Indexed price of its multi-year election"] == Fraction("5.5")
