"""A table of clean CSV text, saved again in the ways that people and programs save it."""

import csv
import io
import re
from datetime import date, datetime

import xlsxwriter
import xlwt

from portal.tables.writer import zipped

FIGURE = re.compile(r"-?[0-9]+\.[0-9]+")
MONTH = re.compile(r"[0-9]{4}-[0-9]{2}")
TIME = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T.*")
WORDS = {"kind", "type", "source", "condition", "pool_planned"}


def grids_in(folder):
    return {file.stem: list(csv.reader(file.read_text().splitlines())) for file in folder.glob("*.csv")}


def as_text(grid, separator=",", ending="\n", encoding="utf-8", quoting=csv.QUOTE_MINIMAL):
    output = io.StringIO()
    csv.writer(output, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(grid)
    return output.getvalue().encode(encoding)


def respelled(grid, *, figure=str, month=None, time=None, identifier=str, word=str):
    def cell(heading, text):
        if heading.endswith("month") and month and MONTH.fullmatch(text):
            return month(date.fromisoformat(f"{text}-01"))
        if time and TIME.fullmatch(text):
            return time(datetime.fromisoformat(text).replace(tzinfo=None))
        if heading.endswith(("resource", "participant")) and text.isdigit():
            return identifier(text)
        return figure(text) if FIGURE.fullmatch(text) else word(text) if heading in WORDS else text

    return [grid[0], *([cell(*pair) for pair in zip(grid[0], row, strict=True)] for row in grid[1:])]


def as_accounts(text):
    whole, _, decimals = text.lstrip("-").partition(".")
    figure = f"${int(whole):,}.{decimals}"
    return f"({figure})" if text.startswith("-") else figure


def with_hour_endings(grid):
    if grid[0][0] != "hour_start":
        return grid
    hours = [datetime.fromisoformat(row[0]) for row in grid[1:]]
    rows = ([f"{hour:%m/%d/%Y}", f"{hour.hour + 1:02}", *row[1:]] for hour, row in zip(hours, grid[1:], strict=True))
    return [["Date", "Hour Ending", *grid[0][1:]], *rows]


def untidied(grid):
    headings = [f" {name.replace('_', ' ').title()} " for name in reversed(grid[0])]
    rows = ([*reversed(row), "checked", "", ""] for row in grid[1:])
    return [["Prepared for month's end"], [], [*headings, "Remark"], [], *rows, ["", "", ""]]


def as_report(grid):
    rows = [["D", *row] for row in grid[1:]]
    return [["C", "A report"], ["H", *grid[0]], ["H", *("String" for _ in grid[0])], *rows, ["T", f"{len(rows)} lines"]]


def _typed(grid):
    """As a spreadsheet holds them: dates as dates, and figures as floats with their noise."""
    return respelled(grid, figure=lambda text: float(text) * 3 / 3, month=_same, time=_same, identifier=float)


def _same(value):
    return value


def as_xlsx(grids):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"default_date_format": "m/d/yyyy h:mm"}) as workbook:
        for name, grid in grids.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(grid):
                sheet.write_row(number, 0, row)
    return output.getvalue()


def as_xls(grids):
    workbook, output = xlwt.Workbook(), io.BytesIO()
    plain, dated = xlwt.easyxf(), xlwt.easyxf(num_format_str="M/D/YYYY h:mm")
    for name, grid in grids.items():
        sheet = workbook.add_sheet(name)
        for number, row in enumerate(grid):
            for place, value in enumerate(row):
                sheet.write(number, place, value, dated if isinstance(value, date) else plain)
    workbook.save(output)
    return output.getvalue()


def _each(save, suffix="csv"):
    return lambda grids: ("market.zip", zipped({f"{name}.{suffix}": save(grid) for name, grid in grids.items()}))


def _spelt(**spellings):
    return _each(lambda grid: as_text(respelled(grid, **spellings)))


def _workbook(save, suffix):
    return lambda grids: (f"market.{suffix}", save({name: _typed(grid) for name, grid in grids.items()}))


# Each takes a market's grids, and gives a file's name and content.
WAYS = {
    "UTF-8 with a mark": _each(lambda grid: as_text(grid, ending="\r\n", encoding="utf-8-sig")),
    "UTF-16 with tabs": _each(lambda grid: as_text(grid, "\t", "\r\n", "utf-16"), "txt"),
    "Windows-1252": _each(lambda grid: as_text([["Relevé"], *grid], ending="\r", encoding="cp1252")),
    "TSV": _each(lambda grid: as_text(grid, "\t"), "tsv"),
    "decimal commas": _each(lambda grid: as_text(respelled(grid, figure=lambda text: text.replace(".", ",")), ";")),
    "untidy": _each(lambda grid: as_text(untidied(respelled(grid, word=str.upper)))),
    "accounts": _spelt(figure=as_accounts),
    "floats": _spelt(figure=lambda text: f"{float(text):.17g}", identifier=float),
    "slashed": _spelt(month=lambda day: f"{day.month}/1/{day.year}", time=lambda at: f"{at.month}/{at:%d/%Y %H:%M}"),
    "Sep 2018": _spelt(month=lambda day: f"{day:%b %Y}"),
    "Sep-18": _spelt(month=lambda day: f"{day:%b-%y}"),
    "hour ending": _each(lambda grid: as_text(with_hour_endings(grid))),
    "report": _each(lambda grid: as_text(as_report(with_hour_endings(grid)), quoting=csv.QUOTE_ALL)),
    "XLSX": _workbook(as_xlsx, "xlsx"),
    "XLS": _workbook(as_xls, "xls"),
    "a zip of workbooks": _each(lambda grid: as_xlsx({"Sheet1": _typed(grid)}), "xlsx"),
}
