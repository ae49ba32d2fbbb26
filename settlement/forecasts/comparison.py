"""A participant's own figures for a statement, against the statement."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.core.files import File

from portal.errors import Refusal
from portal.numbers import NO_MONEY
from portal.tables.faults import ROW, BadInput, Fault, Findings
from portal.tables.reader import read_table
from portal.tables.schema import ID, Column, Number, Table
from portal.tables.sources import sheets_in
from portal.tables.values import as_name, shown
from settlement.billing.contents import LABELS, statement_rows
from settlement.billing.models import Statement

MOST_MEGABYTES, LARGEST = 5, Decimal(10**12)
EXPECTED = Table(
    "lines",
    (
        Column("resource", ID, optional=True),
        Column("zone", ID, optional=True),
        Column("item", ID),
        Column("amount", Number(places=10, signed=True, largest=LARGEST)),
    ),
)
# An item goes by its name in files, or by its label on the statement.
_ITEMS = {as_name(text): str(item) for item, label in LABELS.items() for text in (item, label)}

Key = tuple[str, str, str]


@dataclass(frozen=True)
class Compared:
    resource: str
    zone: str
    item: str
    expected: Decimal
    billed: Decimal

    @property
    def difference(self) -> Decimal:
        return self.billed - self.expected


def _key(resource: str | None, zone: str | None, item: str) -> Key:
    """A resource has one zone, so its zone need not be given."""
    return resource or "", "" if resource else zone or "", item


def _read(file: File[Any]) -> dict[Key, Decimal]:
    name, findings = file.name or "", Findings()
    if file.size > MOST_MEGABYTES * 2**20:
        raise BadInput(Fault(name, f"is larger than {MOST_MEGABYTES} MB"))
    sheets = sheets_in(name, file.read())
    chosen = [sheet for sheet in sheets if sheet.name == EXPECTED.name] or sheets
    if len(chosen) != 1:
        raise BadInput(Fault(name, "must hold one table, or one that is named Lines"))
    frame = read_table(chosen[0], EXPECTED, findings)
    sums: dict[Key, Decimal] = defaultdict(Decimal)
    for number, row in zip(frame[ROW], EXPECTED.rows(frame), strict=True):
        if item := _ITEMS.get(as_name(row["item"] or "")):
            sums[_key(row["resource"], row["zone"], item)] += row["amount"] or 0
        elif row["item"]:
            findings.add(Fault(name, f"{shown(row['item'])} is not an item, such as fca_payment", number, "item"))
    if any(abs(amount) >= LARGEST for amount in sums.values()):
        findings.add(Fault(name, f"has an item whose amounts add up to {LARGEST:,} or more"))
    findings.raise_faults()
    return {key: amount.quantize(NO_MONEY, ROUND_HALF_UP) for key, amount in sums.items()}


def compare(statement: Statement, file: File[Any]) -> list[Compared]:
    """Every line of either, with the largest difference first."""
    try:
        expected = _read(file)
    except BadInput as error:
        raise Refusal({"file": str(error).splitlines()}) from error
    billed: dict[Key, Decimal] = defaultdict(Decimal)
    for row in statement_rows(statement):
        billed[_key(row.resource, row.zone, row.item)] += row.amount
    both = [Compared(*key, expected.get(key, NO_MONEY), billed.get(key, NO_MONEY)) for key in billed | expected]
    return sorted(both, key=lambda row: -abs(row.difference))
