from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.roles import PARTICIPANT_ROLES
from portal.api.router import router
from portal.api.serializers import MonthQuerySerializer
from portal.api.views import ReadsInput
from settlement.forecasts import editions, selectors, services
from settlement.forecasts import serializers as s
from settlement.forecasts.comparison import compare
from settlement.runs.serializers import calculation_schema, show_calculation

WHAT_IF_SCHEMA = calculation_schema("WhatIf", s.ResourceOutcomeSerializer, many=True)
ESTIMATE_SCHEMA = calculation_schema("Estimate", s.StatementEstimateSerializer)
EDITIONS_SCHEMA = calculation_schema("Editions", s.EditionsSerializer)


class ForecastViewSet(ReadsInput, viewsets.ViewSet):
    @extend_schema(parameters=[MonthQuerySerializer], responses=WHAT_IF_SCHEMA)
    @action(detail=False, url_path="what-if")
    def what_if(self, request: Request) -> Response:
        """The answer to your latest scenario in the month."""
        self.user.require_role(*PARTICIPANT_ROLES)
        month = self.read_query(MonthQuerySerializer)["month"]
        return show_calculation(services.WHAT_IF.latest(self.user, month, with_result=True))

    @extend_schema(request=s.ScenarioSerializer, responses={202: WHAT_IF_SCHEMA})
    @what_if.mapping.post
    def start_what_if(self, request: Request) -> Response:
        """Works out your resources' month, with one more scarcity event in it."""
        scenario = selectors.Scenario(**self.read_input(s.ScenarioSerializer))
        return show_calculation(services.start_what_if(actor=self.user, scenario=scenario, now=self.now), 202)

    @extend_schema(parameters=[s.EstimateQuerySerializer], responses=ESTIMATE_SCHEMA)
    @action(detail=False)
    def estimate(self, request: Request) -> Response:
        """Your latest estimate of the month."""
        month = self.read_query(s.EstimateQuerySerializer).get("month") or selectors.next_statement_month(self.now)
        selectors.require_estimable(self.user, month)
        return show_calculation(services.ESTIMATE.latest(self.user, month, with_result=True))

    @extend_schema(request=s.EstimateQuerySerializer, responses={202: ESTIMATE_SCHEMA})
    @estimate.mapping.post
    def start_estimate(self, request: Request) -> Response:
        month = self.read_input(s.EstimateQuerySerializer).get("month") or selectors.next_statement_month(self.now)
        return show_calculation(services.start_estimate(actor=self.user, month=month, now=self.now), 202)

    @extend_schema(parameters=[MonthQuerySerializer], responses=EDITIONS_SCHEMA)
    @action(detail=False, url_path="compare-rules")
    def compare_rules(self, request: Request) -> Response:
        """Your latest comparison of the month. `gain` is what the 2018 rules pay beyond the 2009 rules."""
        month = self.read_query(MonthQuerySerializer)["month"]
        editions.require_comparable(self.user, month)
        return show_calculation(services.EDITIONS.latest(self.user, month, with_result=True))

    @extend_schema(request=MonthQuerySerializer, responses={202: EDITIONS_SCHEMA})
    @compare_rules.mapping.post
    def start_comparing_rules(self, request: Request) -> Response:
        """Settles a month under both editions of the rules."""
        month = self.read_input(MonthQuerySerializer)["month"]
        return show_calculation(services.start_comparing_rules(actor=self.user, month=month, now=self.now), 202)

    @extend_schema(request=s.ExpectedLinesSerializer, responses=s.ComparedSerializer(many=True))
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def compare(self, request: Request) -> Response:
        """Your expected lines against a statement's."""
        return Response(s.ComparedSerializer(compare(**self.read_input(s.ExpectedLinesSerializer)), many=True).data)


router.register("forecasts", ForecastViewSet, "forecast")
