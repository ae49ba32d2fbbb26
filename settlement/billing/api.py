from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.blocks import PanelSerializer
from portal.api.fields import RequestKeyField, VisibleField
from portal.api.router import router
from portal.api.views import VisibleViewSet
from settlement.billing import lists, payments
from settlement.billing.ageing import AGES, OpenItems
from settlement.billing.downloads import FORMATS, statement_download
from settlement.billing.explanations import event_panels, resettlement_panels
from settlement.billing.history import history_panel
from settlement.billing.models import Adjustment, Payment, Statement
from settlement.runs.lists import LineFilter
from settlement.runs.models import STATEMENT_READERS, Line
from settlement.runs.selectors import with_kept_count
from settlement.runs.serializers import LineSerializer, SettledObligationSerializer, money_field


class AdjustmentSerializer(serializers.ModelSerializer[Adjustment]):
    section = serializers.CharField()
    statement = serializers.IntegerField(source="statement.pk", default=None, help_text="Null until one carries it.")

    class Meta:
        model = Adjustment
        exclude = ["run"]


class StatementSerializer(serializers.ModelSerializer[Statement]):
    balance = money_field(help_text="What is still unpaid.")

    class Meta:
        model = Statement
        exclude = ["run"]


class StatementDetailSerializer(StatementSerializer):
    lines = LineSerializer(many=True)
    adjustments = AdjustmentSerializer(many=True)
    obligations = SettledObligationSerializer(many=True)


class StatementViewSet(VisibleViewSet[Statement]):
    queryset = Statement.objects.prefetch_related("payments")
    filterset_class = lists.StatementApiFilter

    def get_serializer_class(self) -> type[StatementSerializer]:
        return StatementSerializer if self.action == "list" else StatementDetailSerializer

    @extend_schema(
        operation_id="statements_download",
        parameters=[OpenApiParameter("kind", enum=list(FORMATS), location=OpenApiParameter.PATH)],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    @action(detail=True, url_path=f"(?P<kind>{'|'.join(FORMATS)})")
    def download(self, request: Request, pk: str, kind: str) -> HttpResponseBase:
        return statement_download(self.get_object(), kind)

    @extend_schema(responses=PanelSerializer)
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """The twelve months to this one, by item."""
        return Response(PanelSerializer(history_panel(self.get_object())).data)


class LineViewSet(VisibleViewSet[Line]):
    queryset = Line.objects.select_related("run")
    serializer_class = LineSerializer
    filterset_class = LineFilter

    def paginate_queryset(self, queryset: Any) -> Any:
        if self.action == "list" and self.user.has_role(*STATEMENT_READERS):  # who have millions to count
            queryset = with_kept_count(queryset)
        return super().paginate_queryset(queryset)

    @extend_schema(responses=PanelSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def events(self, request: Request, pk: str) -> Response:
        """For a line that rests on performance: each event or dispatch, interval by interval or hour by hour."""
        return self.show_list(event_panels(self.get_object()), PanelSerializer)


class AdjustmentViewSet(VisibleViewSet[Adjustment]):
    queryset = Adjustment.objects.select_related("carried__statement")
    serializer_class = AdjustmentSerializer
    filterset_class = lists.AdjustmentFilter

    @extend_schema(responses=PanelSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def working(self, request: Request, pk: str) -> Response:
        """For a resettlement: the inputs of your line that changed."""
        return self.show_list(list(resettlement_panels(self.get_object())), PanelSerializer)


class StatementPaymentSerializer(serializers.ModelSerializer[Payment]):
    statement = VisibleField(queryset=Statement.objects.all(), pk_field=serializers.IntegerField(max_value=2**62))
    request_key = RequestKeyField()

    class Meta:
        model = Payment
        fields = ["id", "statement", "amount", "day", "reference", "at", "request_key"]
        read_only_fields = ["at"]


class PaidInFullSerializer(serializers.Serializer[Any]):
    statements = serializers.ListField(
        child=VisibleField(queryset=Statement.objects.all(), pk_field=serializers.IntegerField(max_value=2**62)),
        allow_empty=False,
        max_length=1000,
    )
    day = serializers.DateField()

    def validate_statements(self, statements: list[Statement]) -> list[Statement]:
        return list(dict.fromkeys(statements))


class OpenItemSerializer(serializers.Serializer[Any]):
    statement = StatementSerializer()
    days_overdue = serializers.IntegerField()
    age = serializers.ChoiceField(list(AGES))


class PaymentViewSet(VisibleViewSet[Payment]):
    queryset = Payment.objects.all()
    serializer_class = StatementPaymentSerializer
    filterset_class = lists.PaymentFilter

    def create(self, request: Request) -> Response:
        """Records money received on an invoice, or remitted on an advice."""
        payment = self.read_input(StatementPaymentSerializer)
        return self.show(payments.record_payment(actor=self.user, now=self.now, **payment), 201)

    @extend_schema(request=PaidInFullSerializer, responses=StatementPaymentSerializer(many=True))
    @action(detail=False, methods=["post"], url_path="in-full", filter_backends=[], pagination_class=None)
    def in_full(self, request: Request) -> Response:
        """Records the unpaid balance of each statement as paid, all or nothing."""
        self.user.require_role(*payments.CASHIERS)
        made = payments.record_paid_in_full(actor=self.user, now=self.now, **self.read_input(PaidInFullSerializer))
        return Response(self.get_serializer(made, many=True).data)

    @extend_schema(responses=OpenItemSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def ageing(self, request: Request) -> Response:
        """Each statement that is not yet paid in full."""
        return self.show_list(OpenItems(self.user, self.now, "payments"), OpenItemSerializer)


router.register("statements", StatementViewSet, "statement")
router.register("lines", LineViewSet, "line")
router.register("adjustments", AdjustmentViewSet, "adjustment")
router.register("payments", PaymentViewSet, "payment")
