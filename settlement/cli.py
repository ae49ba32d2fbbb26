"""`fcm settle`: one month from a market's files, with no database, broker or settings."""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path

from portal.dates import Month
from portal.standalone import Standalone, aligned, argument_type, warn
from portal.tables.faults import BadInput, Fault
from portal.tables.reader import TableSet
from portal.tables.sources import find_sheets
from portal.tables.values import parse_month
from portal.tables.writer import rows_csv
from settlement.files.market import engine_input, read_market, without_late_transfers
from settlement.files.tables import PARTICIPANTS
from settlement.rules.book import Line
from settlement.rules.engine import settle
from settlement.rules.errors import CannotSettle

HEADINGS = ("month", "participant", "resource", "zone", "item", "amount")


def add_market_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("market", type=Path, help="a folder, zip or workbook of market tables")
    parser.add_argument(
        "--month", required=True, type=argument_type(parse_month), help="the Obligation Month, like 2018-09"
    )
    parser.add_argument("--participant", metavar="ID", help="print only this participant's lines")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_market_arguments(parser)
    parser.add_argument("--format", choices=_FORMATS, default="table", help="json includes each line's inputs")
    parser.add_argument("--resettlement", action="store_true", help="also count the transfers that came late")


def open_market(path: Path, participant: str | None) -> TableSet:
    market = read_market(find_sheets(path))
    warn(market.warnings)
    if participant is not None and participant not in market[PARTICIPANTS]["participant"]:
        raise BadInput(Fault(market.file(PARTICIPANTS), f"has no participant {participant!r}"))
    return market


def report(path: Path, month: Month, output_format: str, participant: str | None, resettlement: bool = False) -> str:
    market = open_market(path, participant)
    counted = market if resettlement else without_late_transfers(market, month)
    settlement = settle(engine_input(counted), month, explain=output_format == "json")
    warn(settlement.warnings)
    lines = [line for line in settlement.lines if participant in (None, line.participant)]
    return _FORMATS[output_format](month, lines)


def _labels(month: Month, line: Line) -> tuple[str, ...]:
    return (month, line.participant, line.resource, line.zone, line.item)


def _csv(month: Month, lines: Sequence[Line]) -> str:
    return rows_csv(HEADINGS, ((*_labels(month, line), line.amount) for line in lines))


def _json(month: Month, lines: Sequence[Line]) -> str:
    records = [
        {
            **dict(zip(HEADINGS, (*_labels(month, line), str(line.amount)), strict=True)),
            "section": line.rule.section,
            "formula": line.rule.formula,
            "worked": line.worked,
            "inputs": [term.as_text() for term in line.inputs],
        }
        for line in lines
    ]
    return json.dumps(records, indent=2) + "\n"


def _table(month: Month, lines: Sequence[Line]) -> str:
    rows = [
        HEADINGS,
        *((*_labels(month, line), f"{line.amount:,}") for line in lines),
        ("total", "", "", "", "", f"{sum(line.amount for line in lines):,.2f}"),
    ]
    return aligned(rows, figures=1)


_FORMATS = {"table": _table, "csv": _csv, "json": _json}


main = Standalone(
    "settle",
    "Settles one month from a market's files, with no database.",
    add_arguments,
    lambda options: report(options.market, options.month, options.format, options.participant, options.resettlement),
    CannotSettle,
)
