"""A form for any list of a record's questions."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.text import capfirst

from portal.web.forms import form_field
from portal.workflow.sections import Row, Section, answer_to, label_of, row_fault, row_model

SPARE_ROWS = 5


def _cell_field(column: Any) -> forms.Field:
    field = form_field(column, required=False)
    assert field is not None
    if isinstance(field.widget, forms.RadioSelect):
        field.widget = forms.Select(choices=[("", ""), *field.widget.choices])
    return field


class RowsWidget(forms.Widget):
    """A table of inputs, with spare rows. A row that is left blank, or is emptied, is dropped."""

    template_name = "workflow/forms/rows.html"
    use_fieldset = True

    def __init__(self, model: type[Row]) -> None:
        super().__init__()
        self.model = model
        self.columns = {column.name: _cell_field(column) for column in model.columns()}

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> list[dict[str, str]]:
        rows = (
            {column: str(data.get(f"{name}-{number}-{column}", "")).strip() for column in self.columns}
            for number in range(self.model.MOST)
        )
        return [row for row in rows if any(row.values())]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        rows = [*(value or []), *[{}] * SPARE_ROWS][: self.model.MOST]
        return {
            "title": capfirst(self.model._meta.verbose_name_plural),
            "columns": self.columns.values(),
            "has_more": len(rows) < self.model.MOST,
            "rows": [
                [
                    field.widget.render(
                        f"{name}-{number}-{column}", row.get(column), {"aria-label": f"{field.label}, row {number + 1}"}
                    )
                    for column, field in self.columns.items()
                ]
                for number, row in enumerate(rows)
            ],
        }


class RowsField(forms.Field):
    def __init__(self, model: type[Row], **kwargs: Any) -> None:
        super().__init__(widget=RowsWidget(model), help_text=model.HELP, **kwargs)

    def to_python(self, value: Any) -> list[dict[str, Any]]:
        rows, faults = [], []
        for number, texts in enumerate(value or [], 1):
            row = {}
            for column, field in self.widget.columns.items():
                try:
                    row[column] = field.clean(texts[column])
                except ValidationError as error:
                    faults += [row_fault(number, str(field.label), message) for message in error.messages]
            rows.append(row)
        if faults:
            raise ValidationError(faults)
        return rows


class SectionsForm(forms.Form):
    """Only parses. The service validates, so that a page and the API refuse the same things in the same words."""

    template_name = "web/forms/sections.html"

    def __init__(self, *, record: Model, sections: Iterable[Section], is_draft: bool = False, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.asked = list(sections)
        for section in self.asked:
            for name in section.questions:
                field = self._field(record, name)
                field.is_optional = name in section.optional  # type: ignore[attr-defined]
                field.required = not is_draft and name not in section.optional
                self.fields[name] = field
                self.initial.setdefault(name, answer_to(record, name))

    @staticmethod
    def _field(record: Model, name: str) -> forms.Field:
        if rows := row_model(type(record), name):
            return RowsField(rows, label=label_of(type(record), name))
        model_field: Any = record._meta.get_field(name)
        # A relation offers only what the record's own company may choose.
        options = {"queryset": getattr(record, f"{name}_choices")()} if model_field.is_relation else {}
        field = form_field(model_field, **options)
        assert field is not None
        return field

    def sections(self) -> list[tuple[str, list[forms.BoundField]]]:
        asked = {name for section in self.asked for name in section.questions}
        titled = len(self.asked) > 1
        return [
            *((section.title if titled else "", [self[name] for name in section.questions]) for section in self.asked),
            ("", [field for field in self.visible_fields() if field.name not in asked]),
        ]

    def answers(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for section in self.asked for name in section.questions}
