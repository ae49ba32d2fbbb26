from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst

from portal.web.templatetags import figures
from portal.workflow.models import Answer


def field_label(record: Model, name: str) -> str:
    field: Any = record._meta.get_field(name)
    return str(capfirst(field.verbose_name))


def field_answers(record: Model, sections: Mapping[str, Sequence[str]]) -> list[Answer]:
    return [
        Answer(section, field_label(record, name), _in_words(record, name))
        for section, names in sections.items()
        for name in names
    ]


def _in_words(record: Model, name: str) -> str:
    field: Any = record._meta.get_field(name)
    match value := getattr(record, name):
        case None:
            return ""
        case bool():
            return "Yes" if value else "No"
        case date():
            return figures.day(value)
        case Decimal():
            return f"{value:,.{field.decimal_places}f}"
    return str(dict(field.flatchoices).get(value, value))
