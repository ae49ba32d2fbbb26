"""Form rendering, and fields that take the same spellings as the file reader."""

import re
from collections.abc import Callable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.forms.models import ModelChoiceIterator
from django.forms.renderers import TemplatesSetting
from django.utils.text import capfirst

from portal import fields
from portal.dates import Month
from portal.tables import values

Value = TypeVar("Value")
# A number may be followed by the unit that its label names.
_UNIT = re.compile(r"\s*(MW|%|/kW-month)$")


class Renderer(TemplatesSetting):
    form_template_name = "web/forms/form.html"
    field_template_name = "web/forms/field.html"


def show_refusal(form: forms.BaseForm, refusal: ValidationError) -> None:
    by_field = refusal.error_dict if hasattr(refusal, "error_dict") else {NON_FIELD_ERRORS: refusal.error_list}
    for name, errors in by_field.items():
        form.add_error(name if name in form.fields else None, ValidationError(errors))


def _parsed(parse: Callable[[str], Value], value: Any) -> Value | None:
    text = "" if value is None else str(value).strip()
    try:
        return parse(text) if text else None
    except ValueError as error:
        raise ValidationError(f"{error}.") from error


class NumberField(forms.DecimalField):
    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "short"})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"widget": self.widget, **kwargs})

    def to_python(self, value: Any) -> Any:
        places = self.decimal_places or 0
        largest = Decimal(10) ** (self.max_digits - places) if self.max_digits else values.LARGEST_NUMBER
        if (unit := _UNIT.search(str(value).rstrip())) and unit[1] in str(self.label):
            value = value[: unit.start()]
        return _parsed(lambda text: values.parse_number(text, places=places, largest=largest), value)


class WholeField(forms.IntegerField):
    widget = forms.TextInput(attrs={"inputmode": "numeric", "class": "short"})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"widget": self.widget, **kwargs})

    def to_python(self, value: Any) -> int | None:
        return _parsed(_whole, value)


def _whole(text: str) -> int:
    number = values.parse_number(text, largest=Decimal(2**31))
    if number % 1:
        raise ValueError(f"{values.shown(text)} is not a whole number")
    return int(number)


class MonthField(forms.Field):
    widget = forms.TextInput(attrs={"class": "short", "placeholder": "2027-06"})

    def to_python(self, value: Any) -> Month | None:
        return _parsed(values.parse_month, value)


class PeriodField(forms.Field):
    widget = forms.TextInput(attrs={"class": "short", "placeholder": "2030-31"})

    def to_python(self, value: Any) -> str | None:
        return _parsed(values.parse_period, value)


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")

    def to_python(self, value: Any) -> date | None:
        return _parsed(values.parse_day, value)


class TimeField(forms.DateTimeField):
    widget = forms.DateTimeInput(attrs={"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")

    def to_python(self, value: Any) -> datetime | None:
        return _parsed(lambda text: values.parse_instant(text, minutes=1), value)


class _Names(ModelChoiceIterator):  # type: ignore[type-arg]
    def __iter__(self) -> Iterator[tuple[Any, str]]:
        yield "", str(self.field.empty_label)
        yield from self.queryset.values_list("pk", "name")


class CompanyField(forms.ModelChoiceField):  # type: ignore[type-arg]
    """There may be a thousand, so it reads only their names."""

    iterator = _Names


class YesNoField(forms.TypedChoiceField):
    widget = forms.RadioSelect

    def __init__(self, **kwargs: Any) -> None:
        choices = [(True, "Yes"), (False, "No")]
        super().__init__(choices=choices, coerce=lambda text: text == "True", empty_value=None, **kwargs)


_FORM_FIELDS: list[tuple[type[models.Field[Any, Any]], type[forms.Field]]] = [
    (models.DecimalField, NumberField),
    (models.IntegerField, WholeField),
    (models.DateTimeField, TimeField),
    (models.DateField, DayField),
]


def form_field(field: models.Field[Any, Any], **kwargs: Any) -> forms.Field | None:
    """The `formfield_callback` of every model form."""
    if isinstance(field, models.BooleanField) and field.null:
        kwargs["form_class"] = YesNoField
    elif isinstance(field, fields.MonthField):
        return MonthField(label=capfirst(field.verbose_name), help_text=field.help_text, **kwargs)
    elif isinstance(field, models.TextField):
        kwargs.setdefault("widget", forms.Textarea(attrs={"rows": 4}))
    for model_field, form_class in _FORM_FIELDS:
        if isinstance(field, model_field):
            kwargs.setdefault("form_class", form_class)
    return field.formfield(**kwargs)
