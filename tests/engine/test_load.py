"""Load charges, exports, transfer rights and rounding, worked by hand."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from portal.dates import Month
from settlement.files.market import engine_input
from settlement.rules.engine import settle
from settlement.rules.errors import CannotSettle
from settlement.rules.money import round_to_cent, share
from tests.markets import PLAIN, amounts, read, settled

YEAR = "2023-06,2024-05"
TWO_LOADS = [f"LOAD,ROP,{YEAR},750", f"LOAD2,ROP,{YEAR},250"]


def two_zones(kind, price, obligation):
    """300 MW in all, half of it owed by the load in each zone."""
    return {
        **PLAIN,
        "zones": ["2023-24,ROP,rest_of_pool,2,1000", f"2023-24,Z,{kind},{price},1000"],
        "resources": ["2023-24,A,Unit A,GEN,ROP,generator,500,500", "2023-24,B,Unit B,GEN2,Z,generator,500,500"],
        "obligations": [f"A,{YEAR},fca,{300 - obligation},2", f"B,{YEAR},fca,{obligation},{price}"],
        "peak_loads": [f"LOAD,ROP,{YEAR},1000", f"LOAD2,Z,{YEAR},1000"],
    }


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({}, {"LOAD": -150_000, "LOAD2": -50_000}),
        # 120 MW is required: 90 and 30, less LOAD2's 20.
        ({"hqicc": [f"LOAD2,ROP,{YEAR},20"]}, {"LOAD": -180_000, "LOAD2": -20_000}),
        ({"load_transfers": [f"LOAD2,GEN,ROP,{YEAR},30"]}, {"LOAD": -150_000, "LOAD2": 10_000, "GEN": -60_000}),
        # 140 MW is required: 105 and 35, less the 40 supplied.
        (
            {"obligations": [f"A,{YEAR},fca,100,2", f"B,{YEAR},self_supply,40,9,LOAD"]},
            {"LOAD": -130_000, "LOAD2": -70_000},
        ),
        (
            {"obligations": [f"A,{YEAR},fca,100,2", f"B,{YEAR},self_supply,40"]},
            {"LOAD": -210_000, "LOAD2": -70_000, "GEN2": 80_000},
        ),
        # A bilateral's money stays between its parties.
        (
            {"obligations": [f"A,{YEAR},fca,100,2", f"A,{YEAR},bilateral,-10,7", f"B,{YEAR},bilateral,10,7"]},
            {"LOAD": -150_000, "LOAD2": -50_000},
        ),
    ],
)
def test_load_charges(tables, expected):
    assert amounts(settled(peak_loads=TWO_LOADS, **tables), "load_charge") == expected


def test_an_import_zones_fund_goes_to_its_load_after_the_allocated_rights():
    # (5 − 2) × (150 − 100) MW = $150,000, less 10 MW of rights at $3.
    settlement = settled(base=two_zones("import", 5, 100), transfer_rights=[f"GEN,Z,{YEAR},10,no"])
    assert amounts(settlement, "transfer_right") == {"GEN": 30_000}
    assert amounts(settlement, "transfer_fund") == {"LOAD2": 120_000}


def test_an_export_zones_fund_goes_to_load_outside_it():
    # (1 − 2) × (150 − 200) MW
    assert amounts(settled(base=two_zones("export", 1, 200)), "transfer_fund") == {"LOAD": 50_000}


def test_a_fund_keeps_its_sign():
    assert amounts(settled(base=two_zones("import", 5, 200)), "transfer_fund") == {"LOAD2": -150_000}


def test_pool_planned_rights_come_off_the_weight_and_a_fund_with_no_taker_is_unallocated():
    settlement = settled(base=two_zones("import", 5, 100), transfer_rights=[f"LOAD2,Z,{YEAR},160,yes"])
    assert amounts(settlement, "transfer_right") == {"LOAD2": 480_000}
    assert amounts(settlement, "unallocated") == {"LOAD": -165_000, "LOAD2": -165_000}
    assert "$330,000.00 is charged to all load" in settlement.warnings[0]


def test_a_zone_with_no_auction_obligations_takes_its_clearing_price():
    assert amounts(settled(base=two_zones("import", 5, 0)), "load_charge") == {"LOAD": -300_000, "LOAD2": -750_000}


def test_an_export_pays_the_price_difference_to_load_at_the_interface():
    settlement = settled(base=two_zones("import", 5, 100), exports=[f"A,Z,{YEAR},10"])
    assert amounts(settlement, "export_charge") == {"A": -30_000}
    assert amounts(settlement, "export_credit") == {"LOAD2": 30_000}


def test_an_export_from_an_import_constrained_zone_is_outside_the_rule():
    settlement = settled(base=two_zones("import", 5, 100), exports=[f"B,ROP,{YEAR},10"])
    assert amounts(settlement, "export_charge") == {}
    assert "III.13.7.1.3 does not cover" in settlement.warnings[0]


def test_a_zone_with_no_peak_loads_stops_the_run():
    with pytest.raises(CannotSettle, match="no load in Z for 2023-06"):
        settled(base=two_zones("import", 5, 100), peak_loads=[f"LOAD,ROP,{YEAR},1000"])


def test_the_cent_that_rounding_leaves_goes_on_a_load_charge():
    thirds = [f"{participant},ROP,{YEAR},1" for participant in ("GEN2", "LOAD", "LOAD2")]
    charges = amounts(settled(peak_loads=thirds), "load_charge")
    assert sorted(charges.values()) == [Decimal("-66666.67"), Decimal("-66666.67"), Decimal("-66666.66")]


def test_a_remainder_beyond_rounding_stops_the_run():
    market = engine_input(read())
    one_sided = replace(market.obligations[0], source="bilateral", mw=Fraction(1))
    with pytest.raises(CannotSettle, match="more than the rounding"):
        settle(
            replace(market, obligations=[*market.obligations, replace(one_sided, price=Fraction(9))]), Month("2023-06")
        )


@pytest.mark.parametrize(("amount", "cents"), [("0.005", 1), ("-0.005", -1), ("0.025", 3), ("0.00499", 0)])
def test_half_a_cent_rounds_away_from_zero(amount, cents):
    assert round_to_cent(Fraction(amount)) == Fraction(cents, 100)


def test_odd_cents_go_to_the_largest_remainders():
    # 10 cents by 1 : 2 : 4 is 1.43, 2.86 and 5.71.
    shares = share(Fraction("-0.10"), {"a": Fraction(1), "b": Fraction(2), "c": Fraction(4)})
    assert shares == {"a": Fraction("-0.01"), "b": Fraction("-0.03"), "c": Fraction("-0.06")}


def test_a_month_outside_the_periods_is_refused():
    with pytest.raises(CannotSettle, match="period 2024-25, which is not in periods"):
        settled("2025-01")
