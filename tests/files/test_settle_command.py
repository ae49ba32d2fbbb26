import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import call_command

from portal.dates import Month
from settlement import cli
from settlement.files.market import engine_input
from settlement.rules.engine import settle
from tests.markets import CASES, write

FCM = Path(sys.executable).with_name("fcm")
CASE = CASES / "supply-credit"


def test_it_needs_no_database_broker_or_settings(tmp_path):
    environment = {**os.environ, "DJANGO_SETTINGS_MODULE": "absent", "DATABASE_URL": "nonsense", "FCM_DATA_DIR": "data"}
    command = [FCM, "settle", CASE, "--month", "2023-06", "--format", "csv"]
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)

    assert result.stdout == (CASE / "expected" / "2023-06.csv").read_text()
    assert (result.stderr, list(tmp_path.iterdir())) == ("", [])


def test_it_is_also_a_management_command(capsys):
    call_command("settle", CASE, "--month=2023-06", "--format=csv")
    assert capsys.readouterr().out == (CASE / "expected" / "2023-06.csv").read_text()


def test_json_explains_one_participants_lines(capsys):
    assert cli.main([str(CASE), "--month=2023-06", "--format=json", "--participant=P-B"]) == 0
    auction, reconfiguration = json.loads(capsys.readouterr().out)
    assert (auction["amount"], auction["section"]) == ("200100.00", "III.13.7.1.1(a)")
    assert [term["value"] for term in reconfiguration["inputs"]] == ["-10.000", "1.930", "5.000", "2.010"]


@pytest.mark.parametrize(("case", "month"), [("mixed-2018", "2024-07"), ("mixed-2009", "2010-06")])
def test_leaving_out_the_explanations_moves_no_amount(case, month):
    market = engine_input(cli.open_market(CASES / case, None))
    explained, bare = (settle(market, Month(month), explain=explain).lines for explain in (True, False))
    assert [line[:5] for line in bare] == [line[:5] for line in explained]
    assert all(line.inputs for line in explained)
    assert not any(line.inputs or line.workings for line in bare)


def test_the_table_ends_with_its_total(capsys):
    cli.main([str(CASE), "--month=2023-06", "--participant=P-A"])
    assert capsys.readouterr().out.splitlines()[-1].split() == ["total", "369,430.00"]


def test_warnings_go_to_standard_error(tmp_path, capsys):
    cli.main([str(write(tmp_path, scarcity=["2023-06-15T14:00,ten_minute,,5"])), "--month=2023-06", "--format=csv"])
    output = capsys.readouterr()
    assert "warning: 1 missing reading" in output.err
    assert "warning" not in output.out


@pytest.mark.parametrize(
    ("tables", "arguments", "named"),
    [
        ({"obligations": ["A,2023-06,2024-05,fca,ten"]}, [], "obligations.csv, row 2, column mw"),
        ({"peak_loads": []}, [], "no load in ROP"),
        ({}, ["--participant=NOBODY"], "no participant 'NOBODY'"),
    ],
)
def test_bad_input_exits_with_status_two(tmp_path, capsys, tables, arguments, named):
    assert cli.main([str(write(tmp_path, **tables)), "--month=2023-06", *arguments]) == 2
    output = capsys.readouterr()
    assert (output.out, named in output.err) == ("", True)
