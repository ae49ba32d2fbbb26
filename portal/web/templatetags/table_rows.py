"""The bodies of tables, made in a fraction of the time that a template's loops take."""

import django_tables2 as tables
from django import template
from django.template.base import render_value_in_context
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe

from portal.web.blocks import Grid

register = template.Library()

LONGEST_UNBROKEN = 14


@register.simple_tag(takes_context=True)
def table_rows(context: template.Context, table: tables.Table) -> SafeString:
    openings = {
        column.name: format_html('<td {} data-label="{}"><div>', column.attrs["td"].as_html(), column.header)
        for column in table.columns
    }
    parts = []
    for row in table.paginated_rows:
        parts.append("<tr>")
        for name, opening in openings.items():
            parts += [opening, render_value_in_context(row.get_cell(name), context), "</div></td>"]
        parts.append("</tr>\n")
    return mark_safe("".join(parts))


@register.simple_tag
def grid_rows(grid: Grid) -> SafeString:
    parts = []
    for row in grid.rows:
        parts.append("<tr>")
        for place, cell in enumerate(row):
            style = "number" if place in grid.figures else "nowrap" if len(str(cell)) <= LONGEST_UNBROKEN else ""
            parts += [f'<td class="{style}">' if style else "<td>", conditional_escape(cell), "</td>"]
        parts.append("</tr>\n")
    return mark_safe("".join(parts))
