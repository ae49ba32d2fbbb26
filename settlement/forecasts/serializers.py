from decimal import Decimal
from typing import Any

from rest_framework import serializers

from portal.api.fields import MonthField, TimeField, VisibleField
from settlement.billing.models import Statement
from settlement.forecasts import selectors
from settlement.runs.serializers import money_field


class ScenarioSerializer(serializers.Serializer[Any]):
    start = TimeField()
    minutes = serializers.IntegerField(min_value=5, max_value=selectors.MOST_MINUTES)
    balancing_ratio = serializers.DecimalField(7, 6, min_value=Decimal(0), max_value=Decimal(2))
    output_mw = serializers.DictField(child=serializers.DecimalField(9, 3), help_text="By resource ID.")


class ResourceOutcomeSerializer(serializers.Serializer[Any]):
    resource = serializers.CharField()
    obligation_mw, score_mw = (serializers.DecimalField(15, 3) for _ in range(2))
    payment, stop_loss, net, to_monthly_limit, to_annual_limit = (money_field() for _ in range(5))


class EstimateQuerySerializer(serializers.Serializer[Any]):
    month = MonthField(required=False, help_text="By default, that of your next statement.")


class EstimatedLineSerializer(serializers.Serializer[Any]):
    resource, zone, item, description, worked = (serializers.CharField() for _ in range(5))
    amount = money_field()


class StatementEstimateSerializer(serializers.Serializer[Any]):
    month = MonthField()
    total = money_field()
    lines = EstimatedLineSerializer(many=True)


class ExpectedLinesSerializer(serializers.Serializer[Any]):
    statement = VisibleField(queryset=Statement.objects.all(), pk_field=serializers.IntegerField())
    file = serializers.FileField()


class ComparedSerializer(serializers.Serializer[Any]):
    resource, zone, item = (serializers.CharField() for _ in range(3))
    expected, billed, difference = (money_field() for _ in range(3))


class EditionsLineSerializer(serializers.Serializer[Any]):
    participant, resource, zone, item = (serializers.CharField() for _ in range(4))
    under_2009, under_2018, gain = (money_field() for _ in range(3))


class EditionsSerializer(serializers.Serializer[Any]):
    notes = serializers.ListField(child=serializers.CharField(), help_text="What was assumed or left out.")
    lines = EditionsLineSerializer(many=True)
