"""`fcm clear`: one sealed auction from its files, with no database, broker or settings."""

import argparse
import json
from collections.abc import Iterator
from dataclasses import asdict, replace
from decimal import Decimal
from pathlib import Path

from auctions.clearing.auction import Auction, CannotClear, Result
from auctions.clearing.engine import clear
from auctions.files import PRICE, read_auction
from portal.numbers import Fraction
from portal.standalone import Standalone, aligned, argument_type, warn
from portal.tables.sources import find_sheets
from portal.tables.writer import rows_csv

HEADINGS = ("offer", "cleared_mw", "price")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("auction", type=Path, help="a folder, zip or workbook of auction tables")
    parser.add_argument("--format", choices=_FORMATS, default="table", help="csv has the offers alone")
    parser.add_argument("--starting-price", type=argument_type(PRICE.parse), help="the most that any price can be")


def report(path: Path, output_format: str, starting_price: Decimal | None = None) -> str:
    auction, warnings = read_auction(find_sheets(path))
    warn(warnings)
    if starting_price is not None:
        auction = replace(auction, starting_price=Fraction(starting_price))
    return _FORMATS[output_format](auction, clear(auction))


def _rows(auction: Auction, result: Result) -> Iterator[tuple[str, Decimal, Decimal]]:
    return ((offer.name, result.cleared_mw[offer.name], result.price_of(offer)) for offer in auction.offers)


def _csv(auction: Auction, result: Result) -> str:
    return rows_csv(HEADINGS, _rows(auction, result))


def _json(auction: Auction, result: Result) -> str:
    totals = {name: value for name, value in asdict(result).items() if name != "cleared_mw"}
    offers = [dict(zip(HEADINGS, row, strict=True)) for row in _rows(auction, result)]
    return json.dumps({"offers": offers, **totals}, indent=2, default=str) + "\n"


def _table(auction: Auction, result: Result) -> str:
    offers = [(name, f"{mw:,}", f"{price:,}") for name, mw, price in _rows(auction, result)]
    areas = [*result.zones.items(), *result.interfaces.items(), ("system", result.system)]
    totals = [(name, f"{outcome.capacity_mw:,}", f"{outcome.price:,}") for name, outcome in areas]
    return (
        f"{aligned([HEADINGS, *offers], figures=2)}\n{aligned([('area', 'capacity_mw', 'price'), *totals], figures=2)}"
        f"\nsurplus: ${result.surplus:,} a month\n"
    )


_FORMATS = {"table": _table, "csv": _csv, "json": _json}


main = Standalone(
    "clear",
    "Clears one sealed auction from its files, with no database.",
    add_arguments,
    lambda options: report(options.auction, options.format, options.starting_price),
    CannotClear,
)
