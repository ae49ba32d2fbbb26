"""The parts of a form that come by the hundred, made in a fraction of the time that templates take."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from html import escape
from itertools import starmap
from typing import Any

from django import forms, template
from django.forms.utils import flatatt
from django.utils.safestring import SafeString, mark_safe

from portal.web.templatetags.table_rows import shown

register = template.Library()

_Options = Iterable[Mapping[str, Any]]


@register.simple_tag(takes_context=True)
def option_groups(context: template.Context, groups: Iterable[tuple[str | None, _Options, int]]) -> SafeString:
    parts = []
    for group, options, _ in groups:
        tags = "".join(
            f'\n  <option value="{escape(str(option["value"]))}"{" selected" * option["selected"]}>'
            f"{shown(option['label'], context)}</option>"
            for option in options
        )
        parts.append(f'\n  <optgroup label="{shown(group, context)}">{tags}\n  </optgroup>' if group else tags)
    return mark_safe("".join(parts))


@lru_cache(maxsize=2048, typed=True)
def _attribute(name: str, value: object) -> str:
    """Most recur in every cell, or in every such form."""
    return flatatt({name: value})


@register.simple_tag
def cell_field(field: forms.BoundField) -> SafeString:
    """A text box, as web/forms/field.html shows it."""
    if field.errors:
        return field.as_field_group()
    name, key, widget = escape(field.html_name), escape(field.auto_id), field.field.widget
    hint = f'<div class="hint" id="{key}_helptext">{escape(str(field.help_text))}</div>' if field.help_text else ""
    attributes = {"value": widget.format_value(field.value()), **widget.attrs, **field.build_widget_attrs({"id": key})}
    label = f'<label for="{key}">{escape(str(field.label))}</label>'
    box = f'<input type="text" name="{name}"{"".join(starmap(_attribute, attributes.items()))}>'
    return mark_safe(f'<div class="field" id="field-{name}">{label}{hint}{box}</div>')
