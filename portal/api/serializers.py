from typing import Any

from rest_framework import serializers

from portal.api.fields import MonthField


class MonthQuerySerializer(serializers.Serializer[Any]):
    month = MonthField()
