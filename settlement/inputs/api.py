from io import BytesIO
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
from portal.api.templates import template_action
from portal.api.views import ReadsInput
from portal.market.api import ResourceSerializer
from portal.web.downloads import attachment
from portal.workflow.api import JobSerializer, UploadSerializer
from settlement.files.tables import MARKET_TABLES
from settlement.inputs import services
from settlement.inputs.leads import change_lead
from settlement.inputs.selectors import row_counts


class LoadSerializer(UploadSerializer):
    replace = serializers.BooleanField(default=False)


class LeadSerializer(serializers.Serializer[Any]):
    resource = serializers.CharField()
    participant = serializers.CharField(help_text="The new lead, from today.")


class TableSizeSerializer(serializers.Serializer[Any]):
    table, rows = serializers.CharField(), serializers.IntegerField()


class MarketViewSet(ReadsInput, viewsets.ViewSet):
    template = template_action(*MARKET_TABLES)

    @extend_schema(request=LoadSerializer, responses={202: JobSerializer})
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def load(self, request: Request) -> Response:
        job = services.start_load(actor=self.user, now=self.now, **self.read_input(LoadSerializer))
        return Response(JobSerializer(job).data, status=202)

    @extend_schema(request=LeadSerializer, responses=ResourceSerializer)
    @action(detail=False, methods=["post"])
    def lead(self, request: Request) -> Response:
        resource = change_lead(actor=self.user, now=self.now, **self.read_input(LeadSerializer))
        return Response(ResourceSerializer(resource).data)

    @extend_schema(responses=TableSizeSerializer(many=True))
    @action(detail=False)
    def tables(self, request: Request) -> Response:
        """How many rows the portal holds of each."""
        self.user.require_role(*services.MARKET_READERS)
        return Response([{"table": table, "rows": rows} for table, rows in row_counts().items()])

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(detail=False)
    def export(self, request: Request) -> HttpResponseBase:
        return attachment(BytesIO(services.export_market(actor=self.user)), "market.zip")


router.register("market", MarketViewSet, "market")
