from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.router import router
from portal.api.views import ReadsInput
from portal.workflow.api import JobSerializer, UploadSerializer
from settlement.metering.services import start_upload


class MeterFileSerializer(UploadSerializer):
    table = serializers.CharField(
        help_text="`performance` or `peak_loads`. Staff also give events, prices and the 2009 rules' tables."
    )


class MeterDataViewSet(ReadsInput, viewsets.ViewSet):
    @extend_schema(request=MeterFileSerializer, responses={202: JobSerializer})
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def load(self, request: Request) -> Response:
        job = start_upload(actor=self.user, now=self.now, **self.read_input(MeterFileSerializer))
        return Response(JobSerializer(job).data, status=202)


router.register("meter-data", MeterDataViewSet, "meter")
