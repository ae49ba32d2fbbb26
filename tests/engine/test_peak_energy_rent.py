from decimal import Decimal

import pytest

from portal.dates import Month
from settlement.rules.errors import CannotSettle
from tests.markets import PLAIN, amounts, settled

YEAR_BEFORE = Month("2017-06").through(Month("2018-05"))
MARKET = {
    **PLAIN,
    "periods": ["2017-18,2009,10,10000", "2018-19,2018,10,20000"],
    "zones": ["2018-19,ROP,rest_of_pool,2,1000"],
    "resources": ["2018-19,A,Unit A,GEN,ROP,generator,500,500"],
    "obligations": ["A,2018-06,2019-05,fca,100,2"],
    "peak_loads": ["LOAD,ROP,2018-06,2019-05,1000"],
    "monthly_per": [f"{month},ROP,0.1" for month in YEAR_BEFORE],
}
# Every month but January 2018 is given as zero, so the average is a twelfth of January's hours.
HOURLY = {
    **MARKET,
    "obligations": ["A,2018-06,2019-05,fca,120,2"],
    "monthly_per": [f"{month},ROP,0" for month in YEAR_BEFORE if month != "2018-01"],
    "energy_prices": ["2018-01-05T18:00-05:00,ROP,1000,5000", "2018-01-05T19:00-05:00,ROP,100,5000"],
    "fuel_prices": ["2018-01-05,10,20"],
}


def rent(base=MARKET, month="2018-06", **tables):
    return amounts(settled(month, base, **tables), "peak_energy_rent")


def test_the_deduction_is_the_average_on_the_obligation_and_lowers_the_price_for_load():
    settlement = settled("2018-06", MARKET)
    assert amounts(settlement, "peak_energy_rent") == {"A": -10_000}  # 0.1 × 100,000 kW
    assert amounts(settlement, "load_charge") == {"LOAD": -190_000}


def test_self_supply_is_not_deducted():
    assert rent(obligations=["A,2018-06,2019-05,fca,60,2", "A,2018-06,2019-05,self_supply,40"]) == {"A": -6_000}


def test_the_cap_is_the_obligation_at_the_clearing_price_whatever_the_resource_is_paid():
    high = [f"{month},ROP,7" for month in YEAR_BEFORE]
    assert rent(monthly_per=high, obligations=["A,2018-06,2019-05,fca,100,5"]) == {"A": -200_000}


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("on_peak_demand", {}),
        ("seasonal_peak_demand", {}),
        ("energy_efficiency", {}),
        ("active_demand", {"A": -10_000}),
    ],
)
def test_passive_demand_is_exempt(kind, expected):
    assert rent(resources=[f"2018-19,A,Unit A,GEN,ROP,{kind},500,500"]) == expected


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        # The hour is in a 2009 period, so the lower fuel: strike 22 × 10 × 1.07 = 235.4.
        # (1000 − 235.4) × 5000/10000 × 0.95 / 1000 = 0.363185 $/kW, ÷ 12 × 120,000 kW.
        ({}, "-3631.85"),
        # The higher fuel is gas, with no markup: (1000 − 440) × 0.5 × 0.95 × 10.
        ({"periods": ["2017-18,2009,10,10000,,,,higher", "2018-19,2018,10,20000"]}, "-2660"),
        ({"periods": ["2017-18,2018,10,10000", "2018-19,2018,10,20000"]}, "-2660"),
        ({"fuel_prices": ["2018-01-05,,20"]}, "-2660"),
        ({"fuel_prices": ["2017-12-01,1,1", "2018-01-02,,20", "2018-01-06,1,1"]}, "-2660"),
        # Load above the forecast scales by one: 764.6 × 0.95 × 10.
        ({"energy_prices": ["2018-01-05T18:00-05:00,ROP,1000,15000"]}, "-7263.70"),
        # 23:00 Eastern on 31 January is already February in UTC.
        ({"energy_prices": ["2018-02-01T04:00Z,ROP,1000,5000"]}, "-3631.85"),
    ],
)
def test_hourly_rent(tables, expected):
    assert rent(HOURLY, **tables) == {"A": Decimal(expected)}


def test_a_monthly_row_wins_over_hourly_prices():
    assert rent(HOURLY, monthly_per=MARKET["monthly_per"]) == {"A": -12_000}


def test_missing_hours_raise_a_warning():
    assert "no energy price for 742 hours of 2018-01" in settled("2018-06", HOURLY).warnings[0]


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        ({"energy_prices": []}, "in ROP is missing for 2018-01"),
        ({"fuel_prices": ["2018-01-06,10,20"]}, "on or before 2018-01-05"),
        ({"periods": ["2018-19,2018,10,20000"]}, "peak forecast of period 2017-18"),
    ],
)
def test_missing_data_stop_the_run_and_are_named(tables, named):
    with pytest.raises(CannotSettle, match=named):
        rent(HOURLY, **tables)


def test_there_is_no_rent_from_june_2019():
    later = {
        name: [
            row.replace("2019-05", "2020-05").replace("2018-06", "2019-06").replace("2018-19", "2019-20")
            for row in rows
        ]
        for name, rows in MARKET.items()
    }
    assert rent(later, "2019-06") == {}
