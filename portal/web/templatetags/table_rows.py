import django_tables2 as tables
from django import template
from django.utils.formats import localize
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.timezone import template_localtime

register = template.Library()


@register.simple_tag
def table_rows(table: tables.Table) -> SafeString:
    """In half the time that a template's loops take, as each column's tag is made once."""
    openings = {
        column.name: format_html('<td {} data-label="{}"><div>', column.attrs["td"].as_html(), column.header)
        for column in table.columns
    }
    parts = []
    for row in table.paginated_rows:
        parts.append("<tr>")
        for name, opening in openings.items():
            parts += [opening, conditional_escape(localize(template_localtime(row.get_cell(name)))), "</div></td>"]
        parts.append("</tr>\n")
    return mark_safe("".join(parts))
