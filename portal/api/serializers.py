from copy import copy, deepcopy
from typing import Any

from rest_framework import serializers

from portal.api.fields import MonthField


class MonthQuerySerializer(serializers.Serializer[Any]):
    month = MonthField()


class BuildsFieldsOnce(serializers.Serializer[Any]):
    """Building a serializer's fields for each request takes longer than using them."""

    def get_fields(self) -> dict[str, Any]:
        kind: Any = type(self)
        if "_built_fields" not in vars(kind):
            kind._built_fields = super().get_fields()
        # A nested serializer reads its context through its parent, so must not share its child.
        return {
            name: deepcopy(field) if isinstance(field, serializers.BaseSerializer) else copy(field)
            for name, field in kind._built_fields.items()
        }
