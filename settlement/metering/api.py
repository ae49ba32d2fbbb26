from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.router import router
from portal.api.views import ReadsInput
from portal.web.imports import template_download
from portal.workflow.api import JobSerializer, UploadSerializer
from settlement.metering.services import UPLOADERS, find_table, start_upload


class MeterTableSerializer(serializers.Serializer[Any]):
    table = serializers.CharField(
        help_text="`performance` or `peak_loads`. Staff also give events, prices and the 2009 rules' tables."
    )


class MeterFileSerializer(MeterTableSerializer, UploadSerializer):
    pass


class MeterDataViewSet(ReadsInput, viewsets.ViewSet):
    @extend_schema(parameters=[MeterTableSerializer], responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(detail=False)
    def template(self, request: Request) -> HttpResponseBase:
        """The headings of one table that you may upload."""
        self.user.require_role(*UPLOADERS)
        return template_download([find_table(self.user, self.read_query(MeterTableSerializer)["table"])])

    @extend_schema(request=MeterFileSerializer, responses={202: JobSerializer})
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def load(self, request: Request) -> Response:
        job = start_upload(actor=self.user, now=self.now, **self.read_input(MeterFileSerializer))
        return Response(JobSerializer(job).data, status=202)


router.register("meter-data", MeterDataViewSet, "meter")
