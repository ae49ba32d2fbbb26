"""Tells the kinds of file apart, by what they hold."""

import csv
from pathlib import PurePath

from portal.accounts.models import User
from portal.tables.cells import decode
from portal.tables.faults import BadInput, Fault, Findings
from portal.tables.sources import WORKBOOK_SUFFIXES, Grid, Sheet, sheets_in
from settlement.bulk.iso_contracts import item_of
from settlement.bulk.items import Item
from settlement.bulk.spreadsheet import BILATERALS, items_in_sheet
from settlement.files import contracts

MOST_MEGABYTES, MOST_ITEMS = 2, 500
SUFFIXES = (".csv", ".tsv", ".txt", ".xml", *sorted(WORKBOOK_SUFFIXES))
LIMITS = f"CSV, XML or a workbook, of up to {MOST_MEGABYTES} MB and {MOST_ITEMS} bilaterals"


def read_items(file: str, content: bytes, user: User) -> tuple[list[Item], list[str]]:
    """Also gives the warnings about the file as a whole. Raises BadInput if nothing in it can be read."""
    findings = Findings()
    if contracts.is_xml(content):
        items = [item_of(contract, user) for contract in contracts.contracts_in_xml(file, content)]
    else:
        cells = _workbook_cells(file, content) if PurePath(file).suffix.lower() in WORKBOOK_SUFFIXES else content
        if grid := _contract_grid(file, cells, findings):
            items = [item_of(contract, user) for contract in contracts.contracts_in_grid(file, grid)]
        else:
            items = items_in_sheet(Sheet(BILATERALS.name, file, lambda: cells), findings)
    if not items:
        raise BadInput(Fault(file, "holds no bilaterals"))
    if sum(not item.not_taken and item.number is None for item in items) > MOST_ITEMS:
        raise BadInput(Fault(file, f"holds more than {MOST_ITEMS} bilaterals; split it"))
    return items, list(dict.fromkeys(findings.warnings))


def _workbook_cells(file: str, content: bytes) -> bytes | Grid:
    in_use = {sheet.name: cells for sheet in sheets_in(file, content) if (cells := sheet.read())}
    if len(in_use) > 1 and BILATERALS.name not in in_use:
        raise BadInput(Fault(file, f"has several sheets; name the one to read {BILATERALS.name}"))
    return in_use.get(BILATERALS.name) or next(iter(in_use.values()), [])


def _contract_grid(file: str, cells: bytes | Grid, findings: Findings) -> Grid | None:
    if isinstance(cells, list):
        return cells if contracts.is_contract_grid(cells) else None
    try:
        return contracts.contract_rows(decode(file, cells, findings))
    except csv.Error as error:
        raise BadInput(Fault(file, "a quotation mark is misplaced or never closed")) from error
