"""A list as a file: every row that its filters keep, in its order."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from html import unescape
from io import BytesIO
from typing import Any

import django_tables2 as tables
from django.http import HttpResponseBase
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from django.utils.text import slugify

from portal.dates import EASTERN
from portal.tables.writer import rows_csv, workbook
from portal.web.downloads import attachment

FORMATS = ("csv", "xlsx")


def _cell(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.astimezone(EASTERN).isoformat(timespec="minutes")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or isinstance(value, Decimal | int | date):
        return value
    return " ".join(unescape(strip_tags(value)).split()) if isinstance(value, SafeString) else str(value)


def _rows(table: tables.Table, names: list[str]) -> Iterator[list[Any]]:
    for row in table.rows:
        yield [_cell(row.get_cell_value(name)) for name in names]


def export(table: tables.Table, title: str, file_format: str) -> HttpResponseBase:
    columns = [column for column in table.columns if not column.column.exclude_from_export]
    headings, rows = [str(column.header) for column in columns], _rows(table, [column.name for column in columns])
    name = slugify(title) or "list"
    content = (
        rows_csv(headings, rows).encode("utf-8-sig") if file_format == "csv" else workbook({name: [headings, *rows]})
    )
    return attachment(BytesIO(content), f"{name}.{file_format}")
