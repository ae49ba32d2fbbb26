"""Shared by the APIs of runs, statements and forecasts."""

from typing import Any

from drf_spectacular.utils import inline_serializer
from rest_framework import serializers
from rest_framework.response import Response

from portal.fields import MoneyField
from portal.workflow.api import JobSerializer
from settlement.runs.models import Calculation, Line, SettledObligation

_NEVER_ASKED = {"job": None, "read_at": None, "may_be_out_of_date": False, "result": None}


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


class GapSerializer(serializers.Serializer[Any]):
    text = serializers.CharField()
    stops_the_run = serializers.BooleanField()


class ReplaySerializer(serializers.Serializer[Any]):
    matches = serializers.BooleanField()
    lines = serializers.IntegerField()
    differences = DifferenceSerializer(many=True)


class CalculationSerializer(serializers.Serializer[Any]):
    job = JobSerializer(allow_null=True, help_text="Null until you have asked, with a POST to the same address.")
    read_at = serializers.DateTimeField(allow_null=True, help_text="When the job read the data.")
    may_be_out_of_date = serializers.BooleanField(help_text="The portal's records have changed since.")
    result = serializers.JSONField(allow_null=True)


def calculation_schema(name: str, result: type[serializers.Serializer[Any]], *, many: bool = False) -> Any:
    """For the API's description, with the shape of this kind's result."""
    shape = result(many=many, allow_null=True, help_text="Null until the job is done.")
    return inline_serializer(f"{name}Calculation", CalculationSerializer().get_fields() | {"result": shape})


def show_calculation(calculation: Calculation | None, status: int = 200) -> Response:
    return Response(CalculationSerializer(calculation).data if calculation else _NEVER_ASKED, status)
