from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.fields import validate_year
from portal.tables.values import parse_month, parse_period


class ParsedField(serializers.CharField):
    """Takes the same spellings as the file reader."""

    parse: Callable[[str], str]

    def to_internal_value(self, data: Any) -> str:
        try:
            return self.parse(super().to_internal_value(data))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from error


class MonthField(ParsedField):
    parse = staticmethod(parse_month)


class PeriodField(ParsedField):
    parse = staticmethod(parse_period)


@extend_schema_field({"type": "string", "format": "decimal"})
class ExactDecimalField(serializers.ReadOnlyField):
    def to_representation(self, value: Decimal) -> str:
        return f"{value:f}"


class TimeField(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        validate_year(value)  # first, since converting the year 9999 overflows
        return super().enforce_timezone(value)


class VisibleField(serializers.PrimaryKeyRelatedField[Any]):
    """A record that the caller may see. Any other gets the same answer as one that does not exist."""

    def get_queryset(self) -> Any:
        records: Any = super().get_queryset()
        return records.visible_to(self.context["request"].user)


class RequestKeyField(serializers.UUIDField):
    def __init__(self) -> None:
        super().__init__(required=False, help_text="Sending the same key again makes no second record.")
