"""Shared by the APIs of runs and statements."""

from typing import Any

from rest_framework import serializers

from portal.fields import MoneyField
from settlement.runs.models import Line, SettledObligation


def _money() -> serializers.DecimalField:
    return serializers.DecimalField(MoneyField.digits, MoneyField.places)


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
    amount = _money()
    by_zone = serializers.DictField(child=_money())


class TotalsSerializer(serializers.Serializer[Any]):
    items = ItemTotalSerializer(many=True)
    credits = _money()
    charges = _money()
    net = _money()
    lines = serializers.IntegerField()
