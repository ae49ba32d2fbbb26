"""A list as a file: every row that its filters keep, in its order."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from html import unescape
from io import BytesIO
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from django.utils.text import slugify
from django.views.generic.base import TemplateResponseMixin

from portal.dates import EASTERN
from portal.tables.writer import rows_csv, workbook
from portal.web.blocks import Panel
from portal.web.downloads import attachment
from portal.web.layouts import LAYOUTS, Importable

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
    if (model := getattr(table.data, "model", None)) in LAYOUTS:
        return Importable(LAYOUTS[model], table.data)
    return _shown_rows(table)


def _shown_rows(table: tables.Table) -> Rows:
    columns = [column for column in table.columns if not column.column.exclude_from_export]
    yield [column.header for column in columns]
    for row in table.rows:
        yield [row.get_cell_value(column.name) for column in columns]


def panel_rows(panels: Iterable[Panel]) -> Rows:
    """Each grid below its title, with a blank row between them."""
    for panel in panels:
        for grid in panel.grids:
            yield from ([": ".join(dict.fromkeys([panel.title, grid.title]))], grid.headings, *grid.rows, [])


def is_export(request: HttpRequest) -> bool:
    return request.GET.get("export") in FORMATS


def filter_errors(context: dict[str, Any]) -> list[str]:
    """A list with a faulty filter has no rows, and its export would pass for a true answer."""
    forms = (context[name] for name in ("filter", "filters", "form") if name in context)
    return [f"{name}: {text}" for form in forms for name, texts in form.errors.items() for text in texts]


class Exports(TemplateResponseMixin):
    """For a page whose template includes `web/export_links.html`."""

    offers_export = True

    def exported(self, context: dict[str, Any]) -> Rows:
        """The headings, and then the rows."""
        raise NotImplementedError

    def render_to_response(self, context: dict[str, Any], **kwargs: Any) -> Any:
        if not is_export(self.request) or filter_errors(context):
            return super().render_to_response(context, **kwargs)
        file_format = self.request.GET["export"]
        exported, name = self.exported(context), slugify(self.request.path.replace("/", " "))
        if isinstance(exported, Importable):  # an import knows a table by its name
            name = exported.layout.table.name
        rows = [list(map(_cell, row)) for row in exported] or [[]]
        content = rows_csv(rows[0], rows[1:]).encode("utf-8-sig") if file_format == "csv" else workbook({name: rows})
        return attachment(BytesIO(content), f"{name}.{file_format}")
