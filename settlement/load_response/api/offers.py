from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import ExactDecimalField, MonthField, RequestKeyField, TimeField, VisibleField
from portal.api.views import VisibleViewSet
from portal.fields import validate_year
from portal.vocabulary import CurtailmentKind, choices
from portal.workflow.answer_api import AnswersSerializer
from portal.workflow.record_api import RECORD_FIELDS, RecordSerializer, WorkflowViewSet
from settlement.load_response import curtailments, offers, pilot
from settlement.load_response.lists import AssetRowApiFilter, PilotFilter
from settlement.load_response.models import Asset, Curtailment, DayAheadOffer, PilotOffer


def _asset() -> VisibleField:
    return VisibleField(queryset=Asset.objects.all(), pk_field=serializers.IntegerField())


class AboutAssetSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    asset = serializers.IntegerField(source="asset.pk")


class DayAheadOfferSerializer(AboutAssetSerializer):
    hour_start = serializers.DateTimeField()
    mw, price = serializers.DecimalField(9, 3), serializers.DecimalField(8, 2)
    day_ahead = ExactDecimalField(allow_null=True)
    outcome = serializers.CharField()


class NewDayAheadOfferSerializer(serializers.Serializer[Any]):
    asset = _asset()
    start, end = TimeField(), TimeField()
    mw, price = serializers.DecimalField(9, 3), serializers.DecimalField(8, 2)


class OfferViewSet(VisibleViewSet[DayAheadOffer]):
    queryset = DayAheadOffer.objects.with_prices()
    serializer_class = DayAheadOfferSerializer
    filterset_class = AssetRowApiFilter

    @extend_schema(request=NewDayAheadOfferSerializer, responses={201: DayAheadOfferSerializer(many=True)})
    def create(self, request: Request) -> Response:
        """Offers each hour from `start` to `end`, in place of any earlier offer for it."""
        made = offers.make_offer(actor=self.user, now=self.now, **self.read_input(NewDayAheadOfferSerializer))
        return Response(DayAheadOfferSerializer(made, many=True).data, status=201)

    def destroy(self, request: Request, pk: str) -> Response:
        """Withdraws every hour that its asset offered for that day."""
        offers.withdraw_offers(actor=self.user, offer=self.get_object(), now=self.now)
        return Response(status=204)


class CurtailedDaysSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(choices(CurtailmentKind))
    first_day, last_day = (serializers.DateField(validators=[validate_year]) for _ in range(2))


class CurtailmentSerializer(AboutAssetSerializer, CurtailedDaysSerializer):
    pass


class NewCurtailmentSerializer(CurtailedDaysSerializer):
    asset = _asset()


class CurtailmentViewSet(VisibleViewSet[Curtailment]):
    queryset = Curtailment.objects.select_related("asset")
    serializer_class = CurtailmentSerializer
    filterset_class = AssetRowApiFilter

    @extend_schema(request=NewCurtailmentSerializer)
    def create(self, request: Request) -> Response:
        data = self.read_input(NewCurtailmentSerializer)
        return self.show(curtailments.record_curtailment(actor=self.user, now=self.now, **data), 201)

    def destroy(self, request: Request, pk: str) -> Response:
        """Takes back its days after today."""
        curtailments.stop_curtailment(actor=self.user, curtailment=self.get_object(), now=self.now)
        return Response(status=204)


class PilotOfferSerializer(RecordSerializer[PilotOffer]):
    class Meta:
        model = PilotOffer
        fields = [*RECORD_FIELDS, "company", "asset", "season", *PilotOffer.QUESTIONS]


class NewPilotOfferSerializer(AnswersSerializer[PilotOffer]):
    asset = _asset()
    season = MonthField(help_text="The service period's first month: a June or an October.")
    request_key = RequestKeyField()

    class Meta:
        model = PilotOffer
        fields = ["asset", "season", *PilotOffer.QUESTIONS, "request_key"]


class DrawSerializer(serializers.Serializer[Any]):
    season = MonthField()
    goals = serializers.DictField(
        child=serializers.DecimalField(9, 3, min_value=Decimal(0)), help_text="MW, by category."
    )
    fills = serializers.BooleanField(default=False, help_text="Fill any room that is left from the other categories.")

    def validate_goals(self, goals: dict[str, Decimal]) -> dict[str, Decimal]:
        if goals.keys() - set(PilotOffer.Category.values):
            raise serializers.ValidationError(f"The categories are: {', '.join(PilotOffer.Category.values)}.")
        return goals


class PilotOfferViewSet(WorkflowViewSet[PilotOffer]):
    workflow = pilot.PILOT_OFFERS
    queryset = PilotOffer.objects.with_details()
    serializer_class = PilotOfferSerializer
    filterset_class = PilotFilter

    @extend_schema(request=NewPilotOfferSerializer)
    def create(self, request: Request) -> Response:
        return self.show(
            pilot.offer_to_pilot(actor=self.user, now=self.now, **self.read_input(NewPilotOfferSerializer)), 201
        )

    @extend_schema(request=DrawSerializer, responses=PilotOfferSerializer(many=True))
    @action(detail=False, methods=["post"], filter_backends=[])
    def draw(self, request: Request) -> Response:
        """Selects among the offers at random, and lists those selected."""
        return self.show_list(
            pilot.hold_draw(actor=self.user, now=self.now, **self.read_input(DrawSerializer)), PilotOfferSerializer
        )
