import pytest

from tests.markets import amounts
from tests.rules_2009.helpers import BASE, YEAR, demand, settle_2009

HIGH_RENT = [row.replace("ROP,0", "ROP,9") for row in BASE["monthly_per"]]


@pytest.mark.parametrize(
    ("rows", "cap"),
    [
        (["fca,100,2"], 200_000),
        (["fca,100,2", "annual_auction,20,1"], 300_000),
        (["fca,100,2", "monthly_auction,-30,9"], 50_000),
        (["fca,100,2", "monthly_auction,-50,9"], 0),
        (["fca,100,2", "self_supply,40"], 200_000),
    ],
)
def test_rent_is_capped_at_the_auction_payment_plus_later_mw_at_the_clearing_price(rows, cap):
    month = settle_2009(monthly_per=HIGH_RENT, obligations=[f"A,{YEAR},{row}" for row in rows])
    assert amounts(month, "peak_energy_rent").get("A", 0) == -cap


def test_no_demand_resource_pays_rent():
    month = settle_2009(
        monthly_per=HIGH_RENT, **demand(D="active_demand", E="emergency_generation", F="critical_peak_demand")
    )
    assert amounts(month, "fca_payment").keys() == {"D", "E", "F"}
    assert amounts(month, "peak_energy_rent") == {}


def test_an_export_also_charges_its_home_zones_load():
    zones = {
        "zones": [*BASE["zones"], "2011-12,IN,import,8,1000"],
        "peak_loads": [*BASE["peak_loads"], f"GEN2,IN,{YEAR},9"],
    }
    month = settle_2009(**zones, exports=[f"A,IN,{YEAR},10"])
    lines = {
        line.item: (line.participant, line.amount, line.rule.section) for line in month.lines if "export" in line.item
    }
    assert lines == {
        "export_charge": ("GEN", -30_000, "III.13.7.2.2.A"),
        "export_load_charge": ("LOAD", -50_000, "III.13.7.2.2.A"),
        "export_credit": ("GEN2", 80_000, "III.13.7.2.2.A"),
    }
