import re
from fractions import Fraction

import pytest

from portal import numbers
from portal.dates import Month
from portal.tables.sources import find_sheets
from settlement.files.market import engine_input, read_market
from settlement.rules.engine import settle
from tests.markets import CASES


def by_calculator(worked):
    exact = re.sub(r"[0-9][0-9,]*(\.[0-9]+)?", lambda number: f"F('{number[0].replace(',', '')}')", worked)
    return eval(exact.translate(str.maketrans("×÷−;", "*/-,")), {"F": Fraction})


@pytest.mark.parametrize(
    ("case", "month"),
    [("mixed-2018", "2024-07"), ("mixed-2018", "2025-01"), ("stop-loss", "2023-10"), ("transfer-fund", "2019-06")],
)
def test_each_lines_worked_formula_gives_its_amount(case, month):
    """A share of a pool may be a cent from its quotient, and a balancing line holds up to four shares."""
    lines = settle(engine_input(read_market(find_sheets(CASES / case))), Month(month)).lines
    assert lines
    for line in lines:
        cents = 4 if line.item == "performance_balancing" else 1
        assert abs(by_calculator(line.worked) - Fraction(line.amount)) <= Fraction(cents, 100), line


def test_a_fraction_from_one_digit_leaves_pythons_memory_alone():
    assert (numbers.Fraction("7"), numbers.Fraction("2/6"), bytes([0])[0]) == (7, numbers.Fraction(1, 3), 0)
