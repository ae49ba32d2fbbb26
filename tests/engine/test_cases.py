"""Each folder under tests/cases has expected lines from a separate implementation of the rules."""

from decimal import Decimal

import pytest

from portal.dates import Month
from portal.tables.sources import find_sheets
from settlement.files.market import engine_input, read_market
from settlement.rules.engine import settle
from tests.markets import CASES, amounts, lines_in

# Shares of a pool, and amounts under a cap that carries over, depend on how other lines rounded.
SHARES = {"performance_balancing", "export_credit", "load_charge", "transfer_fund", "unallocated", "stop_loss"}
SHARES |= {
    "availability_penalty",
    "availability_credit",
    "demand_incentive",
    "demand_penalty_credit",
    "export_load_charge",
}


def settle_case(name, month):
    return settle(engine_input(read_market(find_sheets(CASES / name))), Month(month))


@pytest.mark.parametrize(
    "expected", sorted(CASES.glob("*/expected/*.csv")), ids=lambda path: f"{path.parents[1].name}-{path.stem}"
)
def test_a_month_agrees_with_its_expected_lines(expected):
    lines = settle_case(expected.parents[1].name, expected.stem).lines
    got = {(line.participant, line.resource, line.zone, line.item): line.amount for line in lines}
    wanted = lines_in(expected.read_text())

    assert sum(got.values()) == 0
    assert got.keys() == wanted.keys()
    for key, amount in wanted.items():
        assert abs(got[key] - amount) <= (Decimal("0.05") if key[3] in SHARES else 0), key


def test_the_printed_supply_credit():
    assert sum(line.amount for line in settle_case("supply-credit", "2023-06").lines if line.resource == "A") == 369_430


def test_the_printed_performance_payments():
    payments = amounts(settle_case("performance-scores", "2023-06"), "performance_payment")
    assert [round(payments[resource]) for resource in "ACD"] == [4229, 11579, 58]


def test_the_printed_stop_losses():
    losses = []
    for month in Month("2023-06").through(Month("2023-11")):
        settlement = settle_case("stop-loss", month)
        losses.append(amounts(settlement, "performance_payment")["IDLE"] + amounts(settlement, "stop_loss")["IDLE"])
    assert losses[0] == -1_309_900
    assert sum(losses) == -5_730_600


def test_the_printed_incentive_pool():
    [expected] = (CASES / "demand-incentive-pool/expected").iterdir()
    month = settle_case("demand-incentive-pool", expected.stem)
    assert [sum(amounts(month, item).values()) for item in ("demand_penalty", "demand_incentive")] == [-2500, 2500]


def test_the_printed_transfer_fund():
    assert amounts(settle_case("transfer-fund", "2019-06"), "transfer_fund") == {"LOAD-IMPORT": 2_000_000}
