"""What is wrong with a file, said so that its owner can find and mend it."""

from dataclasses import dataclass, field

import polars as pl

MOST_FAULTS = 50
ROW = "row"


@dataclass(frozen=True)
class Fault:
    file: str
    cause: str
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        place = [self.file, f"row {self.row}" if self.row else "", f"column {self.column}" if self.column else ""]
        return f"{', '.join(filter(None, place))}: {self.cause}"


class BadInput(Exception):
    def __init__(self, *faults: Fault, total: int = 0) -> None:
        self.faults = faults
        self.total = max(total, len(faults))
        unlisted = self.total - len(faults)
        super().__init__("\n".join([*map(str, faults), *([f"... and {unlisted:,} more"] if unlisted else [])]))


@dataclass
class Findings:
    """Collects faults and warnings, so that one reading reports them all."""

    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    total: int = 0
    most: int = MOST_FAULTS

    def add(self, *faults: Fault) -> None:
        self.faults += faults
        self.total += len(faults)

    def add_rows(self, file: str, rows: pl.DataFrame, column: str, cause: str) -> None:
        """Adds a fault for each row. `cause` is a format string over the row's columns."""
        for row in rows.sort(ROW).head(self.most).iter_rows(named=True):
            self.faults.append(Fault(file, cause.format(**row), row[ROW], column))
        self.total += rows.height

    def raise_faults(self) -> None:
        if self.faults:
            files = list(dict.fromkeys(fault.file for fault in self.faults))
            in_order = sorted(self.faults, key=lambda fault: (files.index(fault.file), fault.row or 0))
            raise BadInput(*in_order[: self.most], total=self.total)
