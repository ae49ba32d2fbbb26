from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.router import router
from portal.api.templates import template_action
from portal.api.views import ReadsInput
from portal.workflow.api import JobSerializer, UploadSerializer
from settlement.files.published.hourly import TEMPLATES
from settlement.published.services import start_import


class PublishedFileSerializer(UploadSerializer):
    zone = serializers.CharField(
        required=False, help_text="The Capacity Zone, for hourly prices and peak contributions."
    )


class PublishedFileViewSet(ReadsInput, viewsets.ViewSet):
    template = template_action(*TEMPLATES)

    @extend_schema(request=PublishedFileSerializer, responses={202: JobSerializer})
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def load(self, request: Request) -> Response:
        """One of ISO New England's own files, as published."""
        job = start_import(actor=self.user, now=self.now, **self.read_input(PublishedFileSerializer))
        return Response(JobSerializer(job).data, status=202)


router.register("iso-files", PublishedFileViewSet, "published")
