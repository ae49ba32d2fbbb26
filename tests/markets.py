"""Small markets for tests, written as the rows of their tables."""

import csv
import io
from decimal import Decimal
from functools import partial
from pathlib import Path

from portal.dates import Month
from portal.tables.sources import Sheet
from settlement.files.market import engine_input, read_market
from settlement.files.tables import MARKET_TABLES
from settlement.rules.engine import settle

CASES = Path(__file__).parent / "cases"
HEADINGS = {table.name: ",".join(table.names) for table in MARKET_TABLES}

# A rate of $1,200/MWh makes 1 MW of score in one interval worth $100.
PLAIN = {
    "periods": ["2023-24,2018,10,20000,,,1200"],
    "zones": ["2023-24,ROP,rest_of_pool,2,1000"],
    "participants": ["GEN,Generator", "GEN2,Second generator", "LOAD,Load", "LOAD2,Second load"],
    "resources": ["2023-24,A,Unit A,GEN,ROP,generator,500,500", "2023-24,B,Unit B,GEN2,ROP,generator,500,500"],
    "obligations": ["A,2023-06,2024-05,fca,100,2"],
    "peak_loads": ["LOAD,ROP,2023-06,2024-05,1000"],
}


def csv_files(base=PLAIN, **tables):
    """Each table is a list of rows in the columns' usual order. Trailing blanks may be left off."""
    return {
        name: "\n".join([HEADINGS[name], *rows, ""]).encode() if isinstance(rows, list) else rows
        for name, rows in {**base, **tables}.items()
        if rows is not None
    }


def read(base=PLAIN, **tables):
    files = csv_files(base, **tables)
    return read_market(Sheet(name, f"{name}.csv", partial(bytes, content)) for name, content in files.items())


def write(folder, base=PLAIN, **tables):
    folder.mkdir(exist_ok=True)
    for name, content in csv_files(base, **tables).items():
        (folder / f"{name}.csv").write_bytes(content)
    return folder


def settled(month="2023-06", base=PLAIN, **tables):
    return settle(engine_input(read(base, **tables)), Month(month))


def amounts(settlement, item):
    """One item's amounts, by resource, or by participant for a load item."""
    found = {}
    for line in settlement.lines:
        if line.item == item:
            owner = line.resource or line.participant
            found[owner] = found.get(owner, 0) + line.amount
    return found


def lines_in(text):
    rows = csv.DictReader(io.StringIO(text))
    return {(row["participant"], row["resource"], row["zone"], row["item"]): Decimal(row["amount"]) for row in rows}
