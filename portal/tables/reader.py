"""The one reader behind every table that the product takes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import partial
from typing import Any

import polars as pl

from portal.tables.cells import Cells, read_cells
from portal.tables.faults import ROW, BadInput, Fault, Findings
from portal.tables.schema import THOUSANDTHS, Column, Kind, Number, Table
from portal.tables.sources import Sheet
from portal.wording import counted


@dataclass
class TableSet:
    """Frames by table name. A frame that was read from a file also has its row numbers."""

    frames: dict[str, pl.DataFrame] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def __getitem__(self, table: Table) -> pl.DataFrame:
        return self.frames[table.name] if table in self else table.frame().with_row_index(ROW)

    def __contains__(self, table: Table) -> bool:
        return table.name in self.frames

    def file(self, table: Table) -> str:
        return self.files.get(table.name, table.name)


def with_names_of(tables: Sequence[Table], sheets: Sequence[Sheet]) -> Sequence[Sheet]:
    """A file by itself may have more after its table's name, as a second download does: `resources (1).csv`."""
    fitting = [table.name for table in tables if len(sheets) == 1 and f"{sheets[0].name}_".startswith(f"{table.name}_")]
    return [replace(sheets[0], name=max(fitting, key=len))] if fitting else sheets


def read_tables(sheets: Iterable[Sheet], tables: Sequence[Table], findings: Findings) -> TableSet:
    """Reads what it can. A faulty cell is null, and a table that cannot be read at all is left out."""
    known = {table.name: table for table in tables}
    found = TableSet(warnings=findings.warnings)
    for sheet in with_names_of(tables, list(sheets)):
        if sheet.name not in known and sheet.file.lower().endswith(".txt"):
            continue  # most likely someone's notes
        if sheet.name not in known:
            hint = "".join(f"; did you mean {name}?" for name in get_close_matches(sheet.name, known, n=1))
            findings.warnings.append(f"{sheet.file} is not a known table and was ignored{hint}")
        elif sheet.name in found.files:
            findings.add(Fault(sheet.file, f"holds the same table as {found.files[sheet.name]}; keep one of them"))
        else:
            found.files[sheet.name] = sheet.file
            try:
                found.frames[sheet.name] = read_table(sheet, known[sheet.name], findings)
            except BadInput as error:
                findings.add(*error.faults)
    for table in tables:
        if table.required and table.name not in found.files:
            findings.add(Fault(f"{table.name}.csv", "this table is required, and is missing"))
    return found


def read_table(sheet: Sheet, table: Table, findings: Findings) -> pl.DataFrame:
    cells = read_cells(sheet, table, findings)
    decimal_comma = _has_decimal_commas(sheet.file, cells, table, findings)
    columns = [_read_column(sheet.file, cells.frame, column, decimal_comma, findings) for column in table.columns]
    frame = cells.frame.select(ROW, *columns)
    return _without_repeats(sheet.file, frame, table, findings) if table.key else frame


def _has_decimal_commas(file: str, cells: Cells, table: Table, findings: Findings) -> bool:
    """Whether `1,234` is a little over one. The file's other numbers decide; failing them, semicolons mean yes."""
    if cells.separator in ("", ","):
        return False
    numbers = [c.name for c in table.columns if isinstance(c.kind, Number) and c.name in cells.frame.columns]

    def shows(mark: str) -> bool:
        # This mark cannot be grouping thousands: it lacks three digits after it, or one to three before it.
        decimal = rf"{mark}(\d{{1,2}}|\d{{4,}})\)?$|(\d{{4}}|^\D*0?|\d[.,]\d{{3}}){mark}\d+\)?$"
        return any(cells.frame[name].str.contains(decimal).any() for name in numbers)

    if shows(",") != shows(r"\."):
        return shows(",")
    with_commas = {name: cells.frame.filter(pl.col(name).str.contains(r"^[^.]*,[^.]*$")) for name in numbers}
    if cells.separator == ";":
        has_commas = any(rows.height for rows in with_commas.values())
        if not (has_commas or shows(",")) and any(cells.frame[name].str.contains(r"\d\.\d").any() for name in numbers):
            findings.warnings.append(
                f"{file} has semicolons and numbers like 1.000; each point was read as a decimal point"
            )
        return has_commas
    if not shows(","):
        for name, rows in with_commas.items():
            cause = f"the comma in {{{name}!r}} may be a decimal mark or group thousands; write it with a point"
            findings.add_rows(file, rows, name, cause)
    return False


def _read_column(file: str, cells: pl.DataFrame, column: Column, decimal_comma: bool, findings: Findings) -> pl.Expr:
    kind = column.kind
    default = pl.lit(None, kind.dtype) if column.default is None else pl.lit(_as_cells(kind, [column.default])).first()
    if column.name not in cells.columns:
        return default.alias(column.name)
    text = pl.col(column.name)
    if not column.optional and cells[column.name].has_nulls():
        findings.add_rows(file, cells.filter(text.is_null()), column.name, "a value is needed here")

    plain = None
    if isinstance(kind, Number) and kind.dtype == THOUSANDTHS and not (kind.nonzero or decimal_comma):
        numbers = _plain_numbers(cells[column.name], signed=kind.signed)
        if not numbers.has_nulls():
            return pl.lit(numbers)
        plain = pl.lit(numbers)
    others = text if plain is None else text.filter(plain.is_null())
    parse = partial(kind.parse, decimal_comma=decimal_comma) if isinstance(kind, Number) else kind.parse
    parsed, causes = _parse_each(cells.lazy().select(others.unique().drop_nulls()).collect().to_series(), parse)
    if causes:
        faulty = cells.filter(text.is_in(list(causes))).select(ROW, cause=text.replace_strict(causes))
        findings.add_rows(file, faulty, column.name, "{cause}")

    results = _as_cells(kind, parsed.values())
    if not parsed:
        value = pl.lit(None, kind.dtype) if plain is None else plain
    elif not causes and results.to_list() == list(parsed):
        value = text
    else:
        value = pl.lit(results).gather(text.cast(pl.Enum(list(parsed)), strict=False).to_physical())
        value = value if plain is None else pl.coalesce(plain, value)
    return (value if column.default is None else pl.when(text.is_null()).then(default).otherwise(value)).alias(
        column.name
    )


def _as_cells(kind: Kind | Number, values: Iterable[Any]) -> pl.Series:
    cells = [kind.to_cell(value) for value in values]
    if kind.dtype == THOUSANDTHS:  # given a Decimal, Polars stops to import NumPy
        return pl.Series(list(map(str, cells)), dtype=pl.String).cast(THOUSANDTHS)
    return pl.Series(cells, dtype=kind.dtype)


def _plain_numbers(texts: pl.Series, *, signed: bool) -> pl.Series:
    """Converts in bulk the numbers that need no interpreting, and leaves null the rest."""
    text = pl.col(texts.name)
    is_plain = text.str.contains(rf"^{'-?' if signed else ''}[0-9]{{1,6}}(\.[0-9]{{1,3}})?$")
    return (
        texts.to_frame()
        .lazy()
        .select(pl.when(is_plain).then(text.cast(THOUSANDTHS, strict=False)))
        .collect()
        .to_series()
    )


def _parse_each(texts: Iterable[str], parse: Callable[[str], Any]) -> tuple[dict[str, Any], dict[str, str]]:
    parsed, causes = {}, {}
    for text in texts:
        try:
            parsed[text] = parse(text)
        except ValueError as error:
            causes[text] = str(error)
    return parsed, causes


def _rises(keys: pl.DataFrame) -> bool:
    """Whether each row's key follows the one before, as in most long files. Seeing so is quicker than hashing."""
    follows = pl.lit(False)
    for key in map(pl.col, reversed(keys.columns)):
        follows = (key > key.shift()) | ((key == key.shift()) & follows)
    return bool(keys.lazy().select(follows.fill_null(False).sum()).collect().item() == keys.height - 1)


def _without_repeats(file: str, frame: pl.DataFrame, table: Table, findings: Findings) -> pl.DataFrame:
    keys = frame.select(table.key)
    if _rises(keys) or keys.hash_rows().n_unique() == frame.height:  # keys that differ in hash, differ
        return frame
    identified = pl.all_horizontal(
        pl.col(column.name).is_not_null()
        for column in table.columns
        if column.name in table.key and not column.optional
    )
    distinct = frame.filter(pl.struct(table.names).is_first_distinct() | ~identified)
    if repeats := frame.height - distinct.height:
        findings.warnings.append(f"{file}: left out {counted(repeats, 'exact repeat')} of an earlier row")
    with_first = distinct.filter(identified).with_columns(first_row=pl.col(ROW).min().over(table.key))
    findings.add_rows(
        file,
        with_first.filter(pl.col(ROW) != pl.col("first_row")),
        table.key[-1],
        f"row {{first_row}} has the same {' and '.join(table.key)}, with different values",
    )
    return distinct
