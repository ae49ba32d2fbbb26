from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.router import router
from portal.api.templates import template_action
from portal.api.views import VisibleViewSet
from settlement.bilaterals.workflow import ATTESTATION
from settlement.bulk import services
from settlement.bulk.models import Upload
from settlement.bulk.preview import Outcome, preview
from settlement.bulk.reading import LIMITS
from settlement.bulk.spreadsheet import BILATERALS


class UploadSerializer(serializers.ModelSerializer[Upload]):
    class Meta:
        model = Upload
        fields = ["id", "name", "at"]


class BilateralsFileSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(help_text=f"{LIMITS}.")


class PreviewRowSerializer(serializers.Serializer[Any]):
    place = serializers.CharField()
    outcome = serializers.ChoiceField(Outcome.choices)
    in_words = serializers.CharField()
    faults = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())
    bilateral = serializers.IntegerField(source="deal.pk", default=None)


class PreviewSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="upload.pk")
    name = serializers.CharField(source="upload.name")
    warnings = serializers.ListField(child=serializers.CharField())
    rows = PreviewRowSerializer(many=True)


class AttestationSerializer(serializers.Serializer[Any]):
    attested = serializers.BooleanField(help_text=f"Of each: {ATTESTATION}")


class UploadViewSet(VisibleViewSet[Upload]):
    queryset = Upload.objects.defer("content")
    serializer_class = UploadSerializer
    template = template_action(BILATERALS)

    def _preview(self, upload: Upload, status: int = 200) -> Response:
        return Response(PreviewSerializer(preview(upload, self.user, self.now)).data, status=status)

    @extend_schema(request={MultiPartParser.media_type: BilateralsFileSerializer}, responses={201: PreviewSerializer})
    def create(self, request: Request) -> Response:
        """Keeps the file and previews it. Nothing is entered."""
        file = self.read_input(BilateralsFileSerializer)["file"]
        return self._preview(services.keep_upload(actor=self.user, file=file, now=self.now), 201)

    @extend_schema(responses=PreviewSerializer)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self._preview(self.get_object())

    @extend_schema(request=AttestationSerializer, responses=PreviewSerializer)
    @action(detail=True, methods=["post"])
    def enter(self, request: Request, pk: str) -> Response:
        """Enters every row, or none if one is faulty."""
        upload = self.get_object()
        services.enter_upload(actor=self.user, upload=upload, now=self.now, **self.read_input(AttestationSerializer))
        return self._preview(upload)


router.register("bilateral-uploads", UploadViewSet, "upload")
