import csv
import io
import json

from django.core.management import call_command

from settlement.compare_cli import main
from tests.markets import write
from tests.rules_2009.helpers import BASE, YEAR, hours_from, shortages

INTERVALS = [f"2011-06-14T14:{minute:02}" for minute in range(0, 60, 5)]
# For an hour, A gives nothing and B its whole obligation, at a ratio of one half.
SCARCITY = {
    "scarcity": [f"{start},ten_minute,,0,,0.5" for start in INTERVALS],
    "performance": [f"{start},{name},{mw}" for start in INTERVALS for name, mw in (("A", 0), ("B", 100))],
}


def compared(tmp_path, capsys, *options, **tables):
    assert (
        main([str(write(tmp_path / "market", BASE, **tables)), "--month", "2011-06", "--format", "csv", *options]) == 0
    )
    out, err = capsys.readouterr()
    return list(csv.reader(io.StringIO(out)))[1:], err


def test_scarcity_stands_in_for_a_shortage_event(tmp_path, capsys):
    # A pays $300,000 under the 2009 rules, and 50 MWh × $2,000 under 2018.
    rows, warnings = compared(tmp_path, capsys, **SCARCITY)
    assert rows == [
        ["GEN", "200000.00", "400000.00", "200000.00"],
        ["LOAD", "-1000000.00", "-1000000.00", "0.00"],
        ["GEN2", "800000.00", "600000.00", "-200000.00"],
    ]
    assert "its scarcity stands in for them" in warnings
    assert "takes the first one, $2,000/MWh" in warnings


def test_each_edition_uses_its_own_data_where_the_month_has_both(tmp_path, capsys):
    rows, warnings = compared(
        tmp_path, capsys, "--participant", "GEN", **SCARCITY, **shortages(*hours_from("2011-06-14T14:00", 1), a=100)
    )
    assert rows == [["GEN", "500000.00", "400000.00", "-100000.00"]]
    assert "stands in" not in warnings


def test_what_one_edition_cannot_settle_is_left_out_and_said(tmp_path, capsys):
    demand = {
        "resources": [*BASE["resources"], "2011-12,D,Demand,GEN,ROP,active_demand,9,9"],
        "obligations": [*BASE["obligations"], f"D,{YEAR},fca,10,5"],
        "monthly_per": [row.replace("ROP,0", "ROP,1") for row in BASE["monthly_per"]],
    }
    rows, warnings = compared(tmp_path, capsys, "--by", "item", **demand, **shortages("2011-06-14T14:00"))
    # Only the 2018 rules take rent from active demand.
    assert {row[0]: row[3] for row in rows} == {
        "load_charge": "10000.00",
        "fca_payment": "0.00",
        "peak_energy_rent": "-10000.00",
    }
    assert "Availability penalties and credits are left out" in warnings
    assert "demand penalties and incentives are left out" in warnings


def test_the_command_gives_json_a_table_and_a_clear_refusal(tmp_path, capsys):
    market = str(write(tmp_path, BASE, **SCARCITY))
    first = json.loads(call_command("compare_rules", market, "--month", "2011-06", "--by", "line", "--format", "json"))[
        0
    ]
    assert (first["resource"], first["item"], first["gain"]) == ("A", "availability_penalty", "300000.00")
    assert main([market, "--month", "2011-06"]) == 0
    assert "-200,000.00" in capsys.readouterr().out
    assert main([market, "--month", "2013-06"]) == 2
    assert "not in periods" in capsys.readouterr().err
