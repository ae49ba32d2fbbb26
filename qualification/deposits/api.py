from io import BytesIO
from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.blocks import GridSerializer
from portal.api.fields import ExactDecimalField, MonthField, RequestKeyField
from portal.api.router import router
from portal.api.steps import StepsViewSet
from portal.api.views import VisibleViewSet
from portal.tables.schema import LONGEST_NAME
from portal.web.downloads import attachment
from qualification.deposits import ledger, services, statements
from qualification.deposits.lists import DepositFilter
from qualification.deposits.models import CostStatement, Deposit, InterestRate, Invoice, Movement


class DepositInvoiceSerializer(serializers.ModelSerializer[Invoice]):
    class Meta:
        model = Invoice
        fields = ["id", "kind", "state", "amount", "issued_at", "due_at"]


class MovementSerializer(serializers.ModelSerializer[Movement]):
    class Meta:
        model = Movement
        fields = ["id", "kind", "amount", "day", "note"]


class CostStatementSerializer(serializers.ModelSerializer[CostStatement]):
    grids = GridSerializer(many=True)

    class Meta:
        model = CostStatement
        fields = ["id", "title", "issued_at", "grids"]


class DepositSerializer(serializers.ModelSerializer[Deposit]):
    paid, costs, balance = ExactDecimalField(), ExactDecimalField(), ExactDecimalField()
    invoices = DepositInvoiceSerializer(many=True)
    movements = MovementSerializer(many=True)
    statements = CostStatementSerializer(many=True)

    class Meta:
        model = Deposit
        fields = "__all__"


class PaymentSerializer(serializers.Serializer[Any]):
    amount = serializers.DecimalField(12, 2)
    day = serializers.DateField()


class CostSerializer(PaymentSerializer):
    note = serializers.CharField(max_length=LONGEST_NAME)
    request_key = RequestKeyField()


class DepositViewSet(StepsViewSet[Deposit]):
    noun = "deposit"
    queryset = Deposit.objects.with_details()
    serializer_class = DepositSerializer
    filterset_class = DepositFilter

    @extend_schema(request=PaymentSerializer)
    @action(detail=True, methods=["post"])
    def payments(self, request: Request, pk: str) -> Response:
        return self.step(services.record_payment, PaymentSerializer)

    @extend_schema(request=CostSerializer)
    @action(detail=True, methods=["post"])
    def costs(self, request: Request, pk: str) -> Response:
        return self.step(services.record_cost, CostSerializer)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def statements(self, request: Request, pk: str) -> Response:
        """Issues the annual statement now, with a top-up if costs have reached 90%."""
        return self.step(statements.issue_annual_statement)

    @extend_schema(
        parameters=[OpenApiParameter("statement", int, OpenApiParameter.PATH)],
        responses={(200, "application/pdf"): OpenApiTypes.BINARY},
    )
    @action(detail=True, url_path=r"statements/(?P<statement>[0-9]+)/pdf", filter_backends=[])
    def statement(self, request: Request, pk: str, statement: str) -> HttpResponseBase:
        found = get_object_or_404(self.get_object().statements, pk=statement)
        return attachment(BytesIO(ledger.statement_pdf(found)), f"deposit-statement-{found.pk}.pdf")

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def reconcile(self, request: Request, pk: str) -> Response:
        return self.step(statements.reconcile)


class InterestRateSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(source="quarter", read_only=True)
    quarter = MonthField()
    percent = serializers.DecimalField(6, 3)


class InterestRateViewSet(VisibleViewSet[InterestRate]):
    queryset = InterestRate.objects.all()
    serializer_class = InterestRateSerializer

    def create(self, request: Request) -> Response:
        """Sets or corrects a quarter's rate."""
        data = self.read_input(InterestRateSerializer)
        return self.show(services.set_interest_rate(actor=self.user, now=self.now, **data), 201)


router.register("deposits", DepositViewSet, "deposit")
router.register("interest-rates", InterestRateViewSet, "rate")
