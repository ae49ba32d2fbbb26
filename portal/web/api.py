from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from portal.api.exports import ExportViewSet
from portal.api.router import router
from portal.api.views import ComputedViewSet
from portal.web.glossary import TERMS
from portal.web.search import find


class FindQuerySerializer(serializers.Serializer[Any]):
    q = serializers.CharField(default="", max_length=300, help_text="A name, an ID or a number.")
    start = serializers.IntegerField(default=0, min_value=0, help_text="Where a later page starts. `next` has it.")


class HitSerializer(serializers.Serializer[Any]):
    kind, name, about, url = (serializers.CharField() for _ in range(4))


@extend_schema_serializer(many=False)
class HitsSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField(help_text="The hits in this answer.")
    next = serializers.URLField(allow_null=True, help_text="Looks in other kinds of record, and may find none.")
    results = HitSerializer(many=True)


class FindViewSet(ComputedViewSet):
    needs_every_area = True
    pagination_class = None

    @extend_schema(parameters=[FindQuerySerializer], responses=HitsSerializer)
    def list(self, request: Request) -> Response:
        """The first few records of each kind that have every word. A token needs every area for it."""
        query = self.read_query(FindQuerySerializer)
        groups, next_start = find(self.user, query["q"], query["start"])
        hits = [{"kind": group.kind, **vars(hit)} for group in groups for hit in group.hits]
        later = next_start and replace_query_param(request.build_absolute_uri(), "start", next_start)
        return Response(HitsSerializer({"count": len(hits), "next": later, "results": hits}).data)


class MeaningSerializer(serializers.Serializer[Any]):
    name, meaning, section = (serializers.CharField() for _ in range(3))


class GlossaryViewSet(ComputedViewSet):
    serializer_class = MeaningSerializer

    def list(self, request: Request) -> Response:
        return self.show_list(TERMS, MeaningSerializer)


router.register("find", FindViewSet, "find")
router.register("exports", ExportViewSet, "export")
router.register("glossary", GlossaryViewSet, "glossary")
