"""A list as a file: every row that its filters keep, in its order."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from html import unescape
from io import BytesIO
from typing import Any

import django_tables2 as tables
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from django.utils.text import slugify
from django.views.generic.base import TemplateResponseMixin

from portal.dates import EASTERN
from portal.tables.writer import rows_csv, workbook
from portal.web.blocks import Panel
from portal.web.downloads import attachment

FORMATS = ("csv", "xlsx")
Rows = Iterable[Sequence[Any]]


def _cell(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.astimezone(EASTERN).isoformat(timespec="minutes")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or isinstance(value, Decimal | int | date):
        return value
    if isinstance(value, SafeString):  # a cell's second line is in a div
        return " ".join(unescape(strip_tags(value.replace("<div", "; <div"))).split()).strip("; ")
    return str(value)


def table_rows(table: tables.Table) -> Rows:
    columns = [column for column in table.columns if not column.column.exclude_from_export]
    yield [column.header for column in columns]
    for row in table.rows:
        yield [row.get_cell_value(column.name) for column in columns]


def panel_rows(panels: Iterable[Panel]) -> Rows:
    """Each grid below its title, with a blank row between them."""
    for panel in panels:
        for grid in panel.grids:
            yield from ([": ".join(dict.fromkeys([panel.title, grid.title]))], grid.headings, *grid.rows, [])


class Exports(TemplateResponseMixin):
    """For a page whose template includes `web/export_links.html`."""

    offers_export = True

    def exported(self, context: dict[str, Any]) -> Rows:
        """The headings, and then the rows."""
        raise NotImplementedError

    def render_to_response(self, context: dict[str, Any], **kwargs: Any) -> Any:
        if (file_format := self.request.GET.get("export")) not in FORMATS:
            return super().render_to_response(context, **kwargs)
        name = slugify(self.request.path.replace("/", " "))
        rows = [list(map(_cell, row)) for row in self.exported(context)] or [[]]
        content = rows_csv(rows[0], rows[1:]).encode("utf-8-sig") if file_format == "csv" else workbook({name: rows})
        return attachment(BytesIO(content), f"{name}.{file_format}")
