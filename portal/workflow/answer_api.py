"""A record's answers in the API. A table is a list of objects, and is replaced whole."""

from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from django.db.models import Model
from rest_framework import serializers

from portal import fields
from portal.api.fields import MonthField
from portal.api.serializers import BuildsFieldsOnce
from portal.workflow.sections import Row, row_model, rows_of

Instance = TypeVar("Instance", bound=Model)


class TableSerializer(serializers.ListSerializer[Any]):
    def get_attribute(self, instance: Model) -> Any:
        return rows_of(instance, str(self.source))


class AnswersSerializer(BuildsFieldsOnce, serializers.ModelSerializer[Instance]):
    serializer_field_mapping = {**serializers.ModelSerializer.serializer_field_mapping, fields.MonthField: MonthField}

    def build_relational_field(self, field_name: str, relation_info: Any) -> tuple[Any, dict[str, Any]]:
        if relation_info.reverse and (rows := row_model(self.Meta.model, field_name)):
            return _row_serializer(rows), {"many": True, "required": False, "help_text": rows.HELP}
        return super().build_relational_field(field_name, relation_info)

    def get_validators(self) -> list[Any]:
        return []  # the service validates the whole record


class StrictSerializer(AnswersSerializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        cells = super().to_internal_value(data)
        if unknown := data.keys() - self.fields.keys():
            raise serializers.ValidationError({name: ["There is no such field."] for name in sorted(unknown)})
        return cells


def _serializer(name: str, model: type[Model], names: Sequence[str], **extra: Any) -> type[Any]:
    meta = type("Meta", (), {"model": model, "fields": [*names, *extra], "list_serializer_class": TableSerializer})
    return type(name, (StrictSerializer,), {"Meta": meta, **extra})


@cache
def _row_serializer(model: type[Row]) -> type[Any]:
    return _serializer(f"{model.__name__}Serializer", model, [field.name for field in model.columns()])


def read_answers(record: Model, names: Sequence[str], data: Any, **extra: Any) -> dict[str, Any]:
    """Any of these answers, and nothing else."""
    serializer = _serializer("Answers", type(record), names, **extra)(data=data, partial=True)
    for name, field in serializer.fields.items():
        if isinstance(field, serializers.RelatedField):
            field.queryset = getattr(record, f"{name}_choices")()
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)
