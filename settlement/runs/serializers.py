"""Shared by the APIs of runs and statements."""

from typing import Any

from rest_framework import serializers

from portal.fields import MoneyField
from settlement.runs.models import Line, SettledObligation


def money_field(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(MoneyField.digits, MoneyField.places, **options)


class TermSerializer(serializers.Serializer[Any]):
    label = serializers.CharField()  # type: ignore[assignment]
    value = serializers.CharField()
    unit = serializers.CharField()


class LineSerializer(serializers.ModelSerializer[Line]):
    inputs = TermSerializer(many=True)

    class Meta:
        model = Line
        exclude = ["run"]


class SettledObligationSerializer(serializers.ModelSerializer[SettledObligation]):
    class Meta:
        model = SettledObligation
        exclude = ["run", "participant"]


class ItemTotalSerializer(serializers.Serializer[Any]):
    item = serializers.CharField()
    amount = money_field()
    by_zone = serializers.DictField(child=money_field())


class TotalsSerializer(serializers.Serializer[Any]):
    items = ItemTotalSerializer(many=True)
    credits = money_field()
    charges = money_field()
    net = money_field()
    lines = serializers.IntegerField()


class DifferenceSerializer(serializers.Serializer[Any]):
    participant, resource, zone, item = (serializers.CharField() for _ in range(4))
    before, after, change = (money_field() for _ in range(3))
