from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import VisibleField
from portal.api.router import router
from portal.api.serializers import MonthQuerySerializer
from portal.api.views import ComputedViewSet
from portal.market.models import Period
from portal.numbers import to_decimal, to_mw
from portal.workflow.draft_api import DraftViewSet
from portal.workflow.record_api import RECORD_FIELDS, RecordSerializer
from settlement.availability.lists import FindingFilter
from settlement.availability.models import Finding
from settlement.availability.selectors import ShortageMonth, shortage_month
from settlement.availability.services import find_poor_performers
from settlement.availability.workflow import FINDINGS
from settlement.rules.book import SHOWN_DECIMALS


class ShortageEventSerializer(serializers.Serializer[Any]):
    zone = serializers.CharField()
    start, end = serializers.DateTimeField(), serializers.DateTimeField()
    minutes = serializers.IntegerField(help_text="Those in shortage, without the gaps between its spans.")
    penalty_factor = serializers.DecimalField(6, 2)


class HourScoreSerializer(serializers.Serializer[Any]):
    resource = serializers.CharField()
    event_start, hour_start = serializers.DateTimeField(), serializers.DateTimeField()
    minutes = serializers.IntegerField()
    basis = serializers.CharField()
    available_mw, supplement_mw = (serializers.DecimalField(15, 3) for _ in range(2))
    score, event_score = (serializers.DecimalField(SHOWN_DECIMALS + 1, SHOWN_DECIMALS) for _ in range(2))


class ShortageEventViewSet(ComputedViewSet):
    serializer_class = ShortageEventSerializer

    def _month(self) -> ShortageMonth:
        return shortage_month(self.user, **self.read_query(MonthQuerySerializer))

    @extend_schema(parameters=[MonthQuerySerializer])
    def list(self, request: Request) -> Response:
        """Those that count in a month, zone by zone."""
        rows = [
            {
                "zone": zone,
                "start": event.start,
                "end": event.end,
                "minutes": event.minutes,
                "penalty_factor": to_decimal(event.penalty_factor),
            }
            for zone, events in self._month().availability.events.items()
            for event in events
        ]
        return self.show_list(rows, ShortageEventSerializer)

    @extend_schema(parameters=[MonthQuerySerializer], responses=HourScoreSerializer(many=True))
    @action(detail=False)
    def scores(self, request: Request) -> Response:
        """Your resources' availability in each hour of those events, from the data as they are now."""
        rows = [
            {
                "resource": resource.resource,
                "event_start": each.event.start,
                "hour_start": hour.start,
                "minutes": hour.minutes,
                "basis": hour.available.basis,
                "available_mw": to_mw(hour.available.mw),
                "supplement_mw": to_mw(hour.supplement_mw),
                "score": to_decimal(hour.score, SHOWN_DECIMALS),
                "event_score": to_decimal(each.score, SHOWN_DECIMALS),
            }
            for resource, scores in self._month().scores.items()
            for each in scores
            for hour in each.hours
        ]
        return self.show_list(rows, HourScoreSerializer)


class FindingSerializer(RecordSerializer[Finding]):
    class Meta:
        model = Finding
        fields = [*RECORD_FIELDS, "company", "resource", "resource_name", "through", "years", *Finding.QUESTIONS]


class PoorPerformanceSerializer(serializers.Serializer[Any]):
    through = VisibleField(queryset=Period.objects.all())


class PoorPerformanceOutcomeSerializer(serializers.Serializer[Any]):
    tested = serializers.IntegerField()
    barred, lifted = FindingSerializer(many=True), FindingSerializer(many=True)


class FindingViewSet(DraftViewSet[Finding]):
    workflow = FINDINGS
    queryset = Finding.objects.with_details()
    serializer_class = FindingSerializer
    filterset_class = FindingFilter

    @extend_schema(request=PoorPerformanceSerializer, responses=PoorPerformanceOutcomeSerializer)
    @action(detail=False, methods=["post"])
    def test(self, request: Request) -> Response:
        """Bars the resources that fail the test, and lifts the bar on those that have recovered."""
        outcome = find_poor_performers(actor=self.user, now=self.now, **self.read_input(PoorPerformanceSerializer))
        return Response(PoorPerformanceOutcomeSerializer(outcome, context=self.get_serializer_context()).data)


router.register("shortage-events", ShortageEventViewSet, "shortage")
router.register("poor-performers", FindingViewSet, "finding")
