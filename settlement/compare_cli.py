"""`fcm compare_rules`: one month of a market's files under both editions, with no database."""

import argparse
import json
from pathlib import Path

from portal.dates import Month
from portal.standalone import Standalone, aligned, warn
from portal.tables.writer import rows_csv
from settlement.cli import add_market_arguments, open_market
from settlement.files.market import engine_input, without_late_transfers
from settlement.rules.comparison import compare_editions
from settlement.rules.errors import CannotSettle

FIGURES = ("under_2009", "under_2018", "gain")
_KEYS = {"participant": ("participant",), "item": ("item",), "line": ("participant", "resource", "zone", "item")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_market_arguments(parser)
    parser.add_argument("--by", choices=_KEYS, default="participant", help="what each row adds up")
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table")


def report(path: Path, month: Month, by: str, output_format: str, participant: str | None) -> str:
    """`gain` is what the 2018 rules pay beyond the 2009 rules."""
    comparison = compare_editions(engine_input(without_late_transfers(open_market(path, participant), month)), month)
    warn([*comparison.notes, *comparison.warnings])
    shown = comparison if participant is None else comparison.of(participant)
    sums = shown.by(lambda line: tuple(str(getattr(line, name)) for name in _KEYS[by]))
    headings = (*_KEYS[by], *FIGURES)
    rows = [(*key, *amounts, amounts.gain) for key, amounts in sums.items()]
    if output_format == "csv":
        return rows_csv(headings, rows)
    if output_format == "json":
        return json.dumps([dict(zip(headings, map(str, row), strict=True)) for row in rows], indent=2) + "\n"
    text = [[cell if isinstance(cell, str) else f"{cell:,}" for cell in row] for row in rows]
    return aligned([headings, *text], figures=len(FIGURES))


main = Standalone(
    "compare_rules",
    "Settles one month under both the 2009 and the 2018 rules, and shows who gains and who loses.",
    add_arguments,
    lambda options: report(options.market, options.month, options.by, options.format, options.participant),
    CannotSettle,
)
