"""The bodies of tables, made in a fraction of the time that a template's loops take."""

from html import escape

import django_tables2 as tables
from django import template
from django.template.base import render_value_in_context
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from portal.web.blocks import Grid
from portal.web.cells import Cells

register = template.Library()

LONGEST_UNBROKEN = 14


def shown(value: object, context: template.Context) -> str:
    """As `{{ value }}` shows it."""
    if isinstance(value, SafeString):
        return value
    return escape(value) if type(value) is str else render_value_in_context(value, context)


@register.simple_tag(takes_context=True)
def table_rows(context: template.Context, table: tables.Table) -> SafeString:
    columns = [
        (format_html('<td {} data-label="{}"><div>', column.attrs["td"].as_html(), column.header), Cells(column))
        for column in table.columns
    ]
    parts = []
    for row in table.paginated_rows:
        parts.append("<tr>")
        for opening, cells in columns:
            parts += [opening, shown(cells.of(row), context), "</div></td>"]
        parts.append("</tr>\n")
    return mark_safe("".join(parts))


@register.simple_tag(takes_context=True)
def grid_rows(context: template.Context, grid: Grid) -> SafeString:
    parts = []
    for row in grid.rows:
        parts.append("<tr>")
        for place, cell in enumerate(row):
            style = "number" if place in grid.figures else "nowrap" if len(str(cell)) <= LONGEST_UNBROKEN else ""
            parts += [f'<td class="{style}">' if style else "<td>", shown(cell, context), "</td>"]
        parts.append("</tr>\n")
    return mark_safe("".join(parts))
