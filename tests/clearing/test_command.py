import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from auctions import cli

FCM = Path(sys.executable).with_name("fcm")
EXAMPLE = Path(__file__).with_name("three-zones")
# The system curve gives $5 at 1,500 MW. City needs 100 MW more, and the tie takes only 50.
EXPECTED = """offer,cleared_mw,price
Pool gas,250.000,5.000
Pool oil,0.000,5.000
City battery,100.000,8.000
North wind,100.000,5.000
Import,50.000,1.000
"""


def test_it_needs_no_database_broker_or_settings(tmp_path):
    environment = {**os.environ, "DJANGO_SETTINGS_MODULE": "absent", "DATABASE_URL": "nonsense", "FCM_DATA_DIR": "data"}
    command = [FCM, "clear", EXAMPLE, "--format", "csv"]
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    assert (result.stdout, result.stderr, list(tmp_path.iterdir())) == (EXPECTED, "", [])


def test_json_and_the_table_give_the_totals(capsys):
    cli.main([str(EXAMPLE), "--format=json", "--starting-price=7.5"])
    result = json.loads(capsys.readouterr().out)
    assert result["zones"]["City"] == {"capacity_mw": "300.000", "price": "7.500"}
    assert result["offers"][0] == {"offer": "Pool gas", "cleared_mw": "250.000", "price": "5.000"}
    cli.main([str(EXAMPLE)])
    # 1,000 × 10 + 500 × 7.5 under the curve, less 1,250 + 800 + 200 + 50, in thousands.
    assert capsys.readouterr().out.endswith("system    1,500.000  5.000\n\nsurplus: $11,450,000.00 a month\n")


@pytest.mark.parametrize(
    ("table", "row", "named"),
    [
        ("offers", "X,Nowhere,supply,1,1,,", "offers.csv, row 7, column zone: 'Nowhere' is not in the zones table"),
        ("offers", "X,Pool,sell,1,1,,", "row 7, column side: 'sell' is not one of supply, demand"),
        ("offers", "X,Pool,supply,1,1,2,", "row 7, column minimum_mw: 2.000 is more than the 1.000 MW offered"),
        ("offers", "X,Pool,supply,1,1,,Tie", "row 7, column zone: the interface Tie is in North, not Pool"),
        ("offers", "X,Pool,supply,1,1,,Cable", "row 7, column interface: 'Cable' is not in the interfaces table"),
        ("offers", "Import,Pool,supply,1,1,,", "offers.csv, row 7"),
        ("zones", "Isle,import,0,9,5", "zones.csv, row 5, column minimum_mw: 9.000 is more than the maximum, 5.000"),
        ("zones", "Isle,import,0,9,", "the minimum of 9.000 MW in Isle: the most that it can have is 0.000 MW"),
        ("demand_curves", ",3000,1", "demand_curves.csv, row 4, column price: the price rises from 0.000 at 2000.000"),
        ("demand_curves", "North,10,1", "row 4, column price: an export-constrained zone's price cannot be positive"),
    ],
)
def test_bad_input_exits_with_status_two(tmp_path, capsys, table, row, named):
    folder = shutil.copytree(EXAMPLE, tmp_path / "auction")
    with (folder / f"{table}.csv").open("a") as file:
        print(row, file=file)
    assert cli.main([str(folder)]) == 2
    output = capsys.readouterr()
    assert output.out == ""
    assert named in output.err
