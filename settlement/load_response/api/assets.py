from io import BytesIO
from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import RequestKeyField
from portal.api.serializers import MonthQuerySerializer
from portal.api.steps import StepsViewSet
from portal.api.templates import template_action
from portal.fields import validate_year
from portal.web.downloads import attachment
from portal.workflow.api import JobSerializer, UploadSerializer
from portal.workflow.draft_api import DraftViewSet
from portal.workflow.record_api import RECORD_FIELDS, RecordSerializer
from settlement.files.response_tables import METER_DATA, REDUCTIONS
from settlement.load_response.enrolling import ENROLMENTS, end_enrolment, start_enrolment
from settlement.load_response.lists import AssetFilter, EnrolmentFilter
from settlement.load_response.meter_data import meter_csv, start_meter_upload
from settlement.load_response.models import Asset, Enrolment, Reduction
from settlement.load_response.models.requests import REAL_TIME_PROGRAMMES
from settlement.load_response.selectors import baseline_day


class EnrolmentSerializer(RecordSerializer[Enrolment]):
    class Meta:
        model = Enrolment
        fields = [*RECORD_FIELDS, "company", "programme", *Enrolment.QUESTIONS, "block", "asset"]


class NewEnrolmentSerializer(serializers.Serializer[Any]):
    programme = serializers.ChoiceField(REAL_TIME_PROGRAMMES)
    request_key = RequestKeyField()


class EnrolmentViewSet(DraftViewSet[Enrolment]):
    workflow = ENROLMENTS
    queryset = Enrolment.objects.with_details()
    serializer_class = EnrolmentSerializer
    filterset_class = EnrolmentFilter

    @extend_schema(request=NewEnrolmentSerializer)
    def create(self, request: Request) -> Response:
        """Starts a draft."""
        return self.show(start_enrolment(actor=self.user, now=self.now, **self.read_input(NewEnrolmentSerializer)), 201)


class AssetSerializer(serializers.ModelSerializer[Asset]):
    class Meta:
        model = Asset
        fields = "__all__"


class LastDaySerializer(serializers.Serializer[Any]):
    last_day = serializers.DateField(validators=[validate_year])


class DayQuerySerializer(serializers.Serializer[Any]):
    day = serializers.DateField(validators=[validate_year])


class IntervalFiguresSerializer(serializers.Serializer[Any]):
    start = serializers.DateTimeField()
    baseline_mw, adjusted_mw, meter_mw, reduction_mw = (
        serializers.DecimalField(12, 3, allow_null=True) for _ in range(4)
    )


class DayConsideredSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    is_used = serializers.BooleanField()
    flaw = serializers.CharField()


class BaselineSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    day_type = serializers.CharField()
    established_on = serializers.DateField(allow_null=True)
    days = DayConsideredSerializer(many=True)
    intervals = IntervalFiguresSerializer(many=True)


class ReductionSerializer(serializers.ModelSerializer[Reduction]):
    class Meta:
        model = Reduction
        fields = REDUCTIONS.names


class AssetViewSet(StepsViewSet[Asset]):
    noun = "asset"
    queryset = Asset.objects.all()
    serializer_class = AssetSerializer
    filterset_class = AssetFilter
    template = template_action(METER_DATA)

    @extend_schema(request=LastDaySerializer)
    @action(detail=True, methods=["post"])
    def end(self, request: Request, pk: str) -> Response:
        return self.step(end_enrolment, LastDaySerializer)

    @extend_schema(parameters=[DayQuerySerializer], responses=BaselineSerializer)
    @action(detail=True, filter_backends=[])
    def baseline(self, request: Request, pk: str) -> Response:
        """A day's baseline, adjusted baseline and meter, with the days behind them."""
        return Response(BaselineSerializer(baseline_day(self.get_object(), **self.read_query(DayQuerySerializer))).data)

    @extend_schema(responses=ReductionSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def reductions(self, request: Request, pk: str) -> Response:
        """Every measured interval, as settlement takes it."""
        return self.show_list(
            Reduction.objects.filter(asset=self.get_object()).select_related("asset"), ReductionSerializer
        )

    @extend_schema(parameters=[MonthQuerySerializer], responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(detail=True, filter_backends=[], url_path="meter-data")
    def meter_data(self, request: Request, pk: str) -> HttpResponseBase:
        return attachment(
            BytesIO(meter_csv(self.get_object(), **self.read_query(MonthQuerySerializer))), "meter-data.csv"
        )

    @extend_schema(request=UploadSerializer, responses={202: JobSerializer})
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def upload(self, request: Request) -> Response:
        """Five-minute meter data for any of your assets, with the columns `interval_start`, `asset` and `mw`."""
        job = start_meter_upload(actor=self.user, now=self.now, **self.read_input(UploadSerializer))
        return Response(JobSerializer(job).data, status=202)
