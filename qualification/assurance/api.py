from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import MonthField, RequestKeyField
from portal.api.router import router
from portal.api.steps import StepsViewSet
from portal.api.views import VisibleViewSet
from portal.workflow.answer_api import read_answers
from portal.workflow.draft_api import DraftViewSet
from portal.workflow.record_api import RECORD_FIELDS, RecordSerializer
from qualification.assurance import services
from qualification.assurance.checks import free_collateral
from qualification.assurance.credit import good_standing
from qualification.assurance.lists import AccountFilter, InstrumentFilter
from qualification.assurance.models import Account, Instrument, Movement
from qualification.assurance.models.instrument import Kind
from qualification.assurance.position import Position
from qualification.assurance.workflow import INSTRUMENTS


def _money(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(17, 2, **options)


class AccountSerializer(serializers.ModelSerializer[Account]):
    id = serializers.CharField(source="pk", read_only=True)

    class Meta:
        model = Account
        exclude = ["company", "noticed_percent", "needed_at_expiry", "next_test_at"]


class StepSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    change = _money()
    subject, why = serializers.CharField(), serializers.CharField()


class CreditPositionSerializer(serializers.Serializer[Any]):
    is_in_good_standing = serializers.BooleanField()
    required = _money()  # type: ignore[assignment]
    posted, free = _money(), _money(help_text="What may be returned.")
    requirements = StepSerializer(many=True, help_text="Past and future.")
    collateral = StepSerializer(many=True, help_text="The ledger, and expiries to come.")


class WireSerializer(serializers.Serializer[Any]):
    amount = _money()
    wire_reference = serializers.CharField(max_length=64)


class InterestSerializer(serializers.Serializer[Any]):
    month = MonthField()
    percent = serializers.DecimalField(6, 3)


class AccountViewSet(StepsViewSet[Account]):
    """Each company as of its last credit test, in order of risk."""

    noun = "account"
    queryset = Account.objects.by_risk()
    serializer_class = AccountSerializer
    filterset_class = AccountFilter
    lookup_value_regex = "[^/]+"

    def partial_update(self, request: Request, pk: str) -> Response:
        """Credit staff set `pays_well_since` and `is_demand_response_only`."""
        account = self.get_object()
        answers = read_answers(account, services.PROFILE.questions, request.data)
        services.change_profile(actor=self.user, account=account, answers=answers, now=self.now)
        return self.show(account)

    @extend_schema(responses=CreditPositionSerializer)
    @action(detail=True)
    def position(self, request: Request, pk: str) -> Response:
        account = self.get_object()
        position = Position(account.pk, self.now)
        figures = {"required": position.required(), "posted": position.posted(), "free": free_collateral(position)}
        standing = {"is_in_good_standing": good_standing(account.company, self.now).passed}
        return Response(CreditPositionSerializer({**vars(position), **figures, **standing}).data)

    @extend_schema(request=WireSerializer)
    @action(detail=True, methods=["post"])
    def wires(self, request: Request, pk: str) -> Response:
        return self.step(services.record_wire, WireSerializer)

    @extend_schema(request=InterestSerializer, responses={201: InterestSerializer})
    @action(detail=False, methods=["post"])
    def interest(self, request: Request) -> Response:
        run = services.pay_interest(actor=self.user, now=self.now, **self.read_input(InterestSerializer))
        return Response(InterestSerializer(run).data, status=201)


class InstrumentSerializer(RecordSerializer[Instrument]):
    class Meta:
        model = Instrument
        fields = [
            *RECORD_FIELDS,
            "company",
            "kind",
            "submitted_at",
            "answer_by",
            *Instrument.QUESTIONS,
            "net_worth_limit",
            "total_due",
        ]


class NewInstrumentSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(Kind.choices)
    request_key = RequestKeyField()


class InstrumentViewSet(DraftViewSet[Instrument]):
    workflow = INSTRUMENTS
    queryset = Instrument.objects.with_details()
    serializer_class = InstrumentSerializer
    filterset_class = InstrumentFilter

    @extend_schema(request=NewInstrumentSerializer)
    def create(self, request: Request) -> Response:
        """Starts a draft. Answer its `tasks` with PATCH, and then make the move `submit`."""
        data = self.read_input(NewInstrumentSerializer)
        return self.show(services.start_instrument(actor=self.user, now=self.now, **data), 201)


class CollateralMovementSerializer(serializers.ModelSerializer[Movement]):
    class Meta:
        model = Movement
        fields = "__all__"


class MovementViewSet(VisibleViewSet[Movement]):
    queryset = Movement.objects.all()
    serializer_class = CollateralMovementSerializer
    filterset_fields = ["kind"]


router.register("assurance", AccountViewSet, "account")
router.register("collateral", InstrumentViewSet, "instrument")
router.register("collateral-ledger", MovementViewSet, "movement")
