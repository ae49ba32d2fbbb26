"""A statement as PDF, XLSX, plain CSV, and CSV in ISO New England's report layout."""

import csv
import io
import re
from collections.abc import Callable
from datetime import UTC, date
from typing import NamedTuple

import xlsxwriter
from django.conf import settings
from django.http import FileResponse

from portal.dates import show_day, show_time
from portal.tables.values import guard_formula
from portal.tables.writer import rows_csv
from portal.web.blocks import Grid
from portal.web.downloads import attachment
from portal.web.templatetags.figures import money
from portal.workflow.answers import titled
from portal.workflow.letters import Letter, letter_pdf
from settlement.billing.contents import closing_rows, item_totals, statement_rows
from settlement.billing.models import Statement, StatementFile
from settlement.cli import HEADINGS

REPORT = "SD_FCMSTATEMENT"
_SIGNS = "A positive amount is paid to you; a negative one is charged."
_INVOICE_COLUMNS = {
    "Line": "Number",
    "Description": "String",
    "Bill From": "Date",
    "Bill To": "Date",
    "Document Ref": "String",
    "Quantity": "Number",
    "Unit of Measure": "String",
    "Net Amount": "$",
}


def _owed(statement: Statement) -> tuple[str, str]:
    is_invoice = statement.kind == Statement.Kind.INVOICE
    return ("You owe", "Due by") if is_invoice else ("You will be paid", "Payment date")


def _pdf(statement: Statement) -> bytes:
    owed, when = _owed(statement)
    terms = {
        "Obligation Month": statement.month.name,
        owed: money(statement.printed_total),
        when: show_day(statement.due_on),
        "How to pay": settings.PAYMENT_INSTRUCTIONS if statement.kind == Statement.Kind.INVOICE else "",
    }
    sums = [[label, money(amount)] for label, amount in (*item_totals(statement).items(), *closing_rows(statement))]
    rows = [[row.description, row.section, money(row.amount)] for row in statement_rows(statement)]
    grids = [
        Grid("Summary", ["Item", "Amount"], sums, [1], _SIGNS),
        Grid("Lines and adjustments", ["Description", "Section", "Amount"], rows, [2]),
    ]
    preamble = (
        f"{statement.participant_name}, participant {statement.participant_id}\nIssued {show_time(statement.issued_at)}"
    )
    return letter_pdf(Letter(str(statement), titled("Terms", terms), grids), preamble)


def _xlsx(statement: Statement) -> bytes:
    output, (owed, when) = io.BytesIO(), _owed(statement)
    as_typed = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(output, as_typed) as book:
        book.set_properties(
            {"title": str(statement), "created": statement.issued_at.astimezone(UTC).replace(tzinfo=None)}
        )
        bold, dollars = book.add_format({"bold": True}), book.add_format({"num_format": "#,##0.00;-#,##0.00"})
        summary, lines = book.add_worksheet("Summary"), book.add_worksheet("Lines")
        for sheet in (summary, lines):
            # Left to itself, the library takes text in {=braces} for a formula whatever its options say.
            sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))
        facts = [
            (str(statement), statement.month.name),
            (statement.participant_name, statement.participant_id),
            (when, show_day(statement.due_on)),
            (owed, statement.printed_total),
            (_SIGNS, ""),
        ]
        for number, fact in enumerate([*facts, *item_totals(statement).items(), *closing_rows(statement)]):
            summary.write_row(number, 0, fact)
        summary.set_column(0, 0, 60)
        summary.set_column(1, 1, 20, dollars)
        lines.write_row(0, 0, [*HEADINGS, "description", "section", "worked"], bold)
        for number, row in enumerate(statement_rows(statement), 1):
            account = (row.month, statement.participant_id, row.resource, row.zone, row.item)
            lines.write_row(number, 0, [*map(str, account), row.amount, row.description, row.section, row.worked])
        lines.set_column(0, 4, 22)
        lines.set_column(5, 5, 16, dollars)
        lines.set_column(6, 8, 60)
        lines.freeze_panes(1, 0)
    return output.getvalue()


def _csv(statement: Statement) -> bytes:
    """The columns of `fcm settle --format csv`, and a description."""
    rows = (
        (row.month, statement.participant_id, row.resource, row.zone, row.item, row.amount, row.description)
        for row in statement_rows(statement)
    )
    return rows_csv([*HEADINGS, "description"], rows).encode()


def _iso_name(statement: Statement) -> str:
    customer = re.sub(r"[^0-9A-Za-z]", "", statement.participant_id).zfill(9)
    version = statement.issued_at.astimezone(UTC)
    return f"{REPORT}_{customer}_{statement.month.first_day:%Y%m%d}00_{version:%Y%m%d%H%M%S}.CSV"


def _iso_csv(statement: Statement) -> bytes:
    def day(value: date) -> str:
        return f"{value:%m/%d/%Y}"

    version = f"{statement.issued_at.astimezone(UTC):%m/%d/%Y %H:%M:%S} GMT"
    title, dated = (
        f"Forward Capacity Market {statement}",
        f"Date: {day(statement.month.first_day)} and Version: {version}",
    )
    output, rows = io.StringIO(), statement_rows(statement)
    writer = csv.writer(output, lineterminator="\r\n")
    writer.writerows(
        ["C", guard_formula(text)] for text in (title, _iso_name(statement), statement.participant_name, dated)
    )
    writer.writerows([["H", *_INVOICE_COLUMNS], ["H", *_INVOICE_COLUMNS.values()]])
    for number, row in enumerate(rows, 1):
        billed = [guard_formula(row.description), day(row.month.first_day), day(row.month.last_day), statement.number]
        quantity = ["", ""] if row.mw is None else [f"{row.mw:f}", "MW"]
        writer.writerow(["D", number, *billed, *quantity, row.amount])
    writer.writerow(["T", f"{len(rows)} lines"])
    return output.getvalue().encode()


class Format(NamedTuple):
    label: str
    write: Callable[[Statement], bytes]
    name: Callable[[Statement], str]


FORMATS = {
    "pdf": Format("PDF", _pdf, lambda statement: f"statement-{statement.number}.pdf"),
    "xlsx": Format("XLSX", _xlsx, lambda statement: f"statement-{statement.number}.xlsx"),
    "csv": Format("CSV", _csv, lambda statement: f"statement-{statement.number}.csv"),
    "iso-csv": Format("ISO CSV", _iso_csv, _iso_name),
}


def statement_download(statement: Statement, name: str) -> FileResponse:
    written = {"content": lambda: FORMATS[name].write(statement)}
    kept, _ = StatementFile.objects.get_or_create(statement=statement, format=name, defaults=written)
    return attachment(io.BytesIO(kept.content), FORMATS[name].name(statement))
