from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from portal.api.router import router
from portal.api.views import VisibleViewSet
from settlement.billing.lists import StatementApiFilter
from settlement.billing.models import Statement
from settlement.runs.downloads import lines_download
from settlement.runs.serializers import LineSerializer, SettledObligationSerializer


class StatementSerializer(serializers.ModelSerializer[Statement]):
    class Meta:
        model = Statement
        fields = [
            "id",
            "number",
            "month",
            "participant",
            "participant_name",
            "kind",
            "total",
            "paid_from_collateral",
            "issued_at",
            "due_on",
        ]


class StatementDetailSerializer(StatementSerializer):
    lines = LineSerializer(many=True)
    obligations = SettledObligationSerializer(many=True)

    class Meta(StatementSerializer.Meta):
        fields = [*StatementSerializer.Meta.fields, "lines", "obligations"]


class StatementViewSet(VisibleViewSet[Statement]):
    queryset = Statement.objects.all()
    filterset_class = StatementApiFilter

    def get_serializer_class(self) -> type[StatementSerializer]:
        return StatementSerializer if self.action == "list" else StatementDetailSerializer

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(detail=True)
    def csv(self, request: Request, pk: str) -> HttpResponseBase:
        statement = self.get_object()
        return lines_download(statement.lines, f"statement-{statement.number}")


router.register("statements", StatementViewSet, "statement")
