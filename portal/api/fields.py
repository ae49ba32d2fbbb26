from datetime import datetime
from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.dates import Month
from portal.fields import validate_year
from portal.tables.values import parse_month


class MonthField(serializers.CharField):
    def to_internal_value(self, data: Any) -> Month:
        try:
            return parse_month(super().to_internal_value(data))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from error


@extend_schema_field({"type": "string", "format": "decimal"})
class ExactDecimalField(serializers.ReadOnlyField):
    def to_representation(self, value: Decimal) -> str:
        return f"{value:f}"


class TimeField(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        validate_year(value)  # first, since converting the year 9999 overflows
        return super().enforce_timezone(value)
