"""Coverage-guided fuzzing of one parser: `python -m tests.files.fuzz TARGET SECONDS`. It needs Atheris."""

import sys
from contextlib import suppress
from functools import partial
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

import atheris

with atheris.instrument_imports(include=["portal.tables", "settlement.files"]):
    from portal.tables import values
    from portal.tables.cells import decode
    from portal.tables.faults import BadInput, Findings
    from portal.tables.reader import read_table
    from portal.tables.sources import sheets_in
    from settlement.files import contracts
    from settlement.files.meter_data import read_meter_data
    from settlement.files.published.converting import Published, convert
    from settlement.files.tables import SYSTEM_LOADS

from portal.tables.writer import zipped
from tests.files import published, saving
from tests.files.test_error_cells import LIBREOFFICE, cell, ods

LOADS = [["Date", "Hour Ending", "MW"], ["11/4/2018", "02X", "1,234.5"], ["2018-11-05", "1", "7"]]
WORKBOOK = ZipFile(BytesIO(saving.as_xlsx({"loads": LOADS})))
PARTS = {name: WORKBOOK.read(name) for name in WORKBOOK.namelist()}
OPEN_DOCUMENT = ZipFile(BytesIO(ods(cell("#DIV/0!", LIBREOFFICE), cell("1"))))
ODS = {name: OPEN_DOCUMENT.read(name) for name in OPEN_DOCUMENT.namelist()}
PARSERS = (values.parse_number, values.parse_period, values.parse_month, partial(values.parse_instant, minutes=60))


def value(content):
    for parse in PARSERS:
        with suppress(ValueError):
            parse(content.decode("utf-8", "ignore"))


def table(name, content):
    for sheet in sheets_in(name, content):
        read_table(sheet, SYSTEM_LOADS, Findings())


def contract(content):
    if contracts.is_xml(content):
        contracts.contracts_in_xml("file", content)
    elif grid := contracts.contract_rows(decode("file", content, Findings())):
        contracts.contracts_in_grid("file", grid)


def part(name, content):
    """Inside a sound zip, since a changed byte would otherwise stop at the checksum."""
    table("file.xlsx", zipped({**PARTS, name: content}))


TARGETS = {
    **{
        target: (partial(part, name), [PARTS[name]])
        for target, name in {"sheet": "xl/worksheets/sheet1.xml", "strings": "xl/sharedStrings.xml"}.items()
    },
    "ods": (lambda content: table("file.ods", zipped({**ODS, "content.xml": content})), [ODS["content.xml"]]),
    "values": (value, ["($1,234.5)", "2018-19", "Sep-18", "11/4/2018 HE 02X", "2018-09-03T15:00-04:00"]),
    "text": (
        partial(table, "file.csv"),
        [saving.as_text(LOADS), saving.as_text(saving.as_report(LOADS)), saving.as_text(LOADS, ";", "\r", "utf-16")],
    ),
    "zip": (partial(table, "file.zip"), [zipped({"loads.csv": saving.as_text(LOADS)})]),
    "xlsx": (partial(table, "file.xlsx"), [saving.as_xlsx({"loads": LOADS})]),
    "xls": (partial(table, "file.xls"), [saving.as_xls({"loads": LOADS})]),
    "published": (
        lambda content: convert([Published("file.csv", content, "ROP")]),
        [
            published.TAGS,
            published.TAGS_XML,
            published.SYSTEM_LOAD,
            published.OIL,
            published.prices("2015-11-01,2,1,1"),
        ],
    ),
    "contracts": (
        contract,
        [
            "Contract\nCont\n***\n1000,A,1,2\n2000,3\n",
            '<Submit_Contracts><Contract ID="1"><MW>1</MW></Contract></Submit_Contracts>',
        ],
    ),
    "meters": (
        lambda content: read_meter_data("file.csv", BytesIO(content), ["A"], Findings()),
        ["interval_start,asset,mw\n2018-11-04T01:00-05:00,A,1.5\n11/5/2018 1:05,A,2\n"],
    ),
}


def main(target, seconds):
    read, seeds = TARGETS[target]

    def attempt(content):
        with suppress(BadInput):  # anything else stops the run, and saves its input
            read(content)

    with TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            Path(corpus, str(number)).write_bytes(seed if isinstance(seed, bytes) else seed.encode())
        atheris.Setup([target, corpus, f"-max_total_time={seconds}", "-seed=1"], attempt)
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
