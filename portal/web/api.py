from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.exports import ExportViewSet
from portal.api.router import router
from portal.api.views import ComputedViewSet
from portal.web.glossary import TERMS
from portal.web.search import find


class FindQuerySerializer(serializers.Serializer[Any]):
    q = serializers.CharField(default="", max_length=300, help_text="A name, an ID or a number.")


class HitSerializer(serializers.Serializer[Any]):
    kind, name, about, url = (serializers.CharField() for _ in range(4))


class FindViewSet(ComputedViewSet):
    needs_every_area = True

    @extend_schema(parameters=[FindQuerySerializer], responses=HitSerializer(many=True))
    def list(self, request: Request) -> Response:
        """The first few records of each kind that have every word. A token needs every area for it."""
        groups = find(self.user, self.read_query(FindQuerySerializer)["q"])
        return self.show_list(
            [{"kind": group.kind, **vars(hit)} for group in groups for hit in group.hits], HitSerializer
        )


class MeaningSerializer(serializers.Serializer[Any]):
    name, meaning, section = (serializers.CharField() for _ in range(3))


class GlossaryViewSet(ComputedViewSet):
    serializer_class = MeaningSerializer

    def list(self, request: Request) -> Response:
        return self.show_list(TERMS, MeaningSerializer)


router.register("find", FindViewSet, "find")
router.register("exports", ExportViewSet, "export")
router.register("glossary", GlossaryViewSet, "glossary")
