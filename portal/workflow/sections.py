"""A record's questions, in sections. The task list, the forms, the checks and the API all read the same ones."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst

from portal.errors import Refusal

_LISTED = "_listed_"


@dataclass(frozen=True)
class Section:
    slug: str
    title: str
    # The tariff section that asks for it.
    tariff: str = ""
    # The names of fields, and of relations to a `Row` model.
    questions: Sequence[str] = ()
    # Kinds of document.
    documents: Sequence[str] = ()
    # Those of both that may be left out.
    optional: Collection[str] = ()
    intro: str = ""
    # The submission that it is part of, where a record has more than one.
    stage: str = ""
    is_locked: bool = False


class Row(models.Model):
    """One row of an answer that is a table. Its editable fields are the columns."""

    MOST: ClassVar[int] = 60
    # The tariff section, where the limit is the tariff's.
    LIMITED_BY: ClassVar[str] = ""
    HELP: ClassVar[str] = ""

    class Meta:
        abstract = True
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"

    @classmethod
    def columns(cls) -> "list[models.Field[Any, Any]]":
        return [field for field in cls._meta.fields if field.editable and not (field.is_relation or field.primary_key)]

    def cells(self) -> dict[str, Any]:
        return {column.name: getattr(self, column.name) for column in self.columns()}


def row_model(model: type[models.Model], name: str) -> type[Row] | None:
    field: Any = model._meta.get_field(name)
    return field.related_model if field.one_to_many else None


def label_of(model: type[models.Model], name: str) -> str:
    rows, field = row_model(model, name), model._meta.get_field(name)
    return str(capfirst(rows._meta.verbose_name_plural if rows else field.verbose_name))  # type: ignore[union-attr]


def rows_of(record: models.Model, name: str) -> list[Any]:
    if (listed := vars(record).get(_LISTED + name)) is not None:
        return list(listed)
    return [] if record._state.adding else list(getattr(record, name).all())


def tables_among(model: type[models.Model], questions: Iterable[str]) -> list[str]:
    return [name for name in questions if row_model(model, name)]


def for_a_list(tables: Iterable[str]) -> "list[models.Prefetch[Any]]":
    """For records that will not be changed. An ordinary prefetch builds a queryset for each record and table."""
    return [models.Prefetch(name, to_attr=_LISTED + name) for name in tables]


def keep_rows(record: models.Model, questions: Iterable[str]) -> None:
    """Reads the answers that are tables, so that `rows_of` need not."""
    models.prefetch_related_objects([record], *tables_among(type(record), questions))


def answer_to(record: models.Model, name: str) -> Any:
    """A table's answer is a list of its rows' cells."""
    return [row.cells() for row in rows_of(record, name)] if row_model(type(record), name) else getattr(record, name)


def is_blank(value: Any) -> bool:
    return value is None or value in ("", [])


def unanswered(record: models.Model, section: Section) -> list[str]:
    return [name for name in section.questions if name not in section.optional and is_blank(answer_to(record, name))]


def questions_in(sections: Iterable[Section]) -> list[str]:
    return list(dict.fromkeys(name for section in sections for name in section.questions))


def as_one(sections: Sequence[Section], title: str) -> Section:
    """For a move that lets any of these answers be changed."""
    optional = {name for section in sections for name in section.optional}
    return Section("", title, questions=questions_in(sections), optional=optional)


def save_answers(record: models.Model, answers: Mapping[str, Any]) -> None:
    """Validates and saves, inside the caller's transaction. A table is replaced whole."""
    tables = {name: rows for name in answers if (rows := row_model(type(record), name))}
    for name in answers.keys() - tables:
        setattr(record, name, answers[name])
    record.full_clean()
    record.save()
    for name, rows in tables.items():
        _replace_rows(record, name, rows, answers[name])


def _replace_rows(record: models.Model, name: str, model: type[Row], answer: Sequence[Mapping[str, Any]]) -> None:
    if len(answer) > model.MOST:
        raise Refusal({name: f"Give at most {model.MOST} rows{f' ({model.LIMITED_BY})' if model.LIMITED_BY else ''}."})
    manager = getattr(record, name)
    rows = [model(**cells, **{manager.field.name: record}) for cells in answer]
    if faults := [fault for number, row in enumerate(rows, 1) for fault in _faults(number, row)]:
        raise Refusal({name: faults})
    manager.all().delete()
    model._default_manager.bulk_create(rows)
    getattr(record, "_prefetched_objects_cache", {}).pop(name, None)


def row_fault(number: int, column: str, message: str) -> str:
    return f"Row {number}, {column}: {message}" if column else f"Row {number}: {message}"


def _faults(number: int, row: Row) -> list[str]:
    try:
        row.full_clean(exclude=[field.name for field in row._meta.fields if field.is_relation])
    except ValidationError as error:
        labels = {column.name: str(column.verbose_name) for column in row.columns()}
        return [
            row_fault(number, labels.get(name, ""), "Fill this in." if fault.code in ("null", "blank") else text)
            for name, faults in error.error_dict.items()
            for fault in faults
            for text in fault.messages
        ]
    return []
