from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import MonthField, TimeField, VisibleField
from portal.api.router import router
from portal.api.views import ReadsInput
from settlement.billing.models import Statement
from settlement.forecasts import selectors
from settlement.forecasts.comparison import compare
from settlement.forecasts.editions import both_editions
from settlement.rules.book import Account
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


class EditionsQuerySerializer(serializers.Serializer[Any]):
    month = MonthField()


class EditionsLineSerializer(serializers.Serializer[Any]):
    participant, resource, zone, item = (serializers.CharField() for _ in range(4))
    under_2009, under_2018, gain = (money_field() for _ in range(3))


class EditionsSerializer(serializers.Serializer[Any]):
    notes = serializers.ListField(child=serializers.CharField(), help_text="What was assumed or left out.")
    lines = EditionsLineSerializer(many=True)


class ForecastViewSet(ReadsInput, viewsets.ViewSet):
    @extend_schema(request=ScenarioSerializer, responses=ResourceOutcomeSerializer(many=True))
    @action(detail=False, methods=["post"], url_path="what-if")
    def what_if(self, request: Request) -> Response:
        """Your resources' month, with one more scarcity event in it."""
        found = selectors.what_if(user=self.user, **self.read_input(ScenarioSerializer))
        return Response(ResourceOutcomeSerializer(found, many=True).data)

    @extend_schema(parameters=[EstimateQuerySerializer], responses=StatementEstimateSerializer)
    @action(detail=False)
    def estimate(self, request: Request) -> Response:
        month = self.read_query(EstimateQuerySerializer).get("month") or selectors.next_statement_month(self.now)
        return Response(StatementEstimateSerializer(selectors.estimate(self.user, month)).data)

    @extend_schema(parameters=[EditionsQuerySerializer], responses=EditionsSerializer)
    @action(detail=False, url_path="compare-rules")
    def compare_rules(self, request: Request) -> Response:
        """A month's lines under both editions of the rules. `gain` is what the 2018 rules pay beyond the 2009 rules."""
        found = both_editions(self.user, **self.read_query(EditionsQuerySerializer))
        lines = [
            {**account._asdict(), **amounts._asdict(), "gain": amounts.gain}
            for account, amounts in found.by(
                lambda line: Account(line.participant, line.resource, line.zone, line.item)
            ).items()
        ]
        return Response(EditionsSerializer({"notes": found.notes, "lines": lines}).data)

    @extend_schema(request=ExpectedLinesSerializer, responses=ComparedSerializer(many=True))
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def compare(self, request: Request) -> Response:
        """Your expected lines against a statement's."""
        return Response(ComparedSerializer(compare(**self.read_input(ExpectedLinesSerializer)), many=True).data)


router.register("forecasts", ForecastViewSet, "forecast")
