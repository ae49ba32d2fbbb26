from io import BytesIO

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request as HttpRequest
from rest_framework.response import Response

from portal.api.router import router
from portal.api.templates import template_action
from portal.api.views import VisibleViewSet
from portal.web.downloads import attachment
from portal.workflow.api import JobSerializer, UploadSerializer
from portal.workflow.record_api import RecordSerializer
from qualification.entries.api import ABOUT_ENTRY_FIELDS, AboutEntryViewSet
from qualification.existing import services
from qualification.existing.exporting import export_fleet
from qualification.existing.lists import RequestFilter, UnitFilter
from qualification.existing.models import Request, Unit
from qualification.existing.tables import TABLES
from qualification.existing.workflow import REQUEST_STARTER, REQUESTS
from qualification.schedules.api import CountSerializer, ScheduledPeriodSerializer


class UnitSerializer(serializers.ModelSerializer[Unit]):
    class Meta:
        model = Unit
        fields = "__all__"


class FleetViewSet(VisibleViewSet[Unit]):
    queryset = Unit.objects.all()
    serializer_class = UnitSerializer
    filterset_class = UnitFilter
    template = template_action(*TABLES)

    @extend_schema(request=UploadSerializer, responses={202: JobSerializer})
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def load(self, request: HttpRequest) -> Response:
        job = services.start_load(actor=self.user, now=self.now, **self.read_input(UploadSerializer))
        return Response(JobSerializer(job).data, status=202)

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(detail=False, filter_backends=[])
    def export(self, request: HttpRequest) -> HttpResponseBase:
        return attachment(BytesIO(export_fleet(actor=self.user)), "fleet.zip")

    @extend_schema(request=ScheduledPeriodSerializer, responses={202: JobSerializer})
    @action(detail=False, methods=["post"])
    def compute(self, request: HttpRequest) -> Response:
        """Computes the Qualified Capacity of every resource that is not yet notified for the period."""
        job = services.start_computing(actor=self.user, now=self.now, **self.read_input(ScheduledPeriodSerializer))
        return Response(JobSerializer(job).data, status=202)

    @extend_schema(request=ScheduledPeriodSerializer, responses=CountSerializer)
    @action(detail=False, methods=["post"])
    def notify(self, request: HttpRequest) -> Response:
        data = self.read_input(ScheduledPeriodSerializer)
        return Response({"notified": services.notify_capacity(actor=self.user, now=self.now, **data)})


class CapacityRequestSerializer(RecordSerializer[Request]):
    class Meta:
        model = Request
        fields = [
            *ABOUT_ENTRY_FIELDS,
            "kind",
            *Request.QUESTIONS,
            "granted_summer_mw",
            "granted_winter_mw",
            "granted_latest_mw",
        ]


class RequestViewSet(AboutEntryViewSet):
    workflow, starter = REQUESTS, REQUEST_STARTER
    queryset = Request.objects.with_details()
    serializer_class = CapacityRequestSerializer
    filterset_class = RequestFilter


router.register("fleet", FleetViewSet, "unit")
router.register("capacity-requests", RequestViewSet, "request")
