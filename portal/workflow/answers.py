"""A record's answers in words, for its page, its revisions and its letters."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst

from portal.fields import CapacityPriceField, MoneyField, MonthField
from portal.web.templatetags import figures
from portal.workflow.models import Answer
from portal.workflow.sections import Section, is_blank, label_of, row_model, rows_of


def section_answers(record: Model, sections: Iterable[Section]) -> list[Answer]:
    """An optional question that was passed over is left out. Each row of a table is an answer of its own."""
    answers = []
    for section in sections:
        for name in section.questions:
            label, is_table = label_of(type(record), name), row_model(type(record), name)
            if rows := rows_of(record, name) if is_table else []:
                noun = capfirst(rows[0]._meta.verbose_name)
                answers += [Answer(section.title, f"{noun} {n}", _row_in_words(row)) for n, row in enumerate(rows, 1)]
            elif (text := "" if is_table else in_words(record, name)) or name not in section.optional:
                answers.append(Answer(section.title, label, text))
    return answers


def titled(title: str, facts: Mapping[str, object]) -> list[Answer]:
    """One section of answers, without those that are blank."""
    return [Answer(title, label, str(text)) for label, text in facts.items() if not is_blank(text)]


def in_words(record: Model, name: str) -> str:
    field: Any = record._meta.get_field(name)
    match value := getattr(record, name):
        case None | "":
            return ""
        case bool():
            return "Yes" if value else "No"
        case datetime():
            return figures.eastern(value)
        case date():
            return figures.day(value)
        case Decimal() if isinstance(field, MoneyField):
            return figures.money(value)
        case Decimal() if isinstance(field, CapacityPriceField):
            return figures.price(value)
        case Decimal():
            return f"{value:,.{field.decimal_places}f}"
        case str() if isinstance(field, MonthField):
            return figures.month(value)
    return str(value if field.is_relation else dict(field.flatchoices).get(value, value))


def _row_in_words(row: Any) -> str:
    cells = ((column, in_words(row, column.name)) for column in row.columns())
    parts = (text if column.name == "name" else f"{column.verbose_name}: {text}" for column, text in cells if text)
    return str(capfirst("; ".join(parts)))
