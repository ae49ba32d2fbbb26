from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import MonthField, RequestKeyField
from portal.api.router import router
from portal.market.models import Resource
from portal.workflow.record_api import RECORD_FIELDS, RecordSerializer, WorkflowViewSet
from settlement.bilaterals import services
from settlement.bilaterals.lists import BilateralFilter
from settlement.bilaterals.models import Bilateral
from settlement.bilaterals.selectors import tradable_resources
from settlement.bilaterals.workflow import ATTESTATION, BILATERALS


class BilateralSerializer(RecordSerializer[Bilateral]):
    transferring_resource = serializers.CharField(source="transferring.code")
    acquiring_resource = serializers.CharField(source="acquiring.code")

    class Meta:
        model = Bilateral
        fields = [
            *RECORD_FIELDS,
            "month",
            "transferring_resource",
            "acquiring_resource",
            "mw",
            "price",
            "submitter",
            "counterparty",
            "confirmed_at",
        ]


class TermsSerializer(serializers.ModelSerializer[Bilateral]):
    month = MonthField()
    transferring_resource = serializers.CharField(help_text="The ID of the resource that sheds the obligation.")
    acquiring_resource = serializers.CharField(help_text="The ID of the resource that takes it on.")
    attested = serializers.BooleanField(help_text=ATTESTATION)
    request_key = RequestKeyField()

    class Meta:
        model = Bilateral
        fields = ["month", "transferring_resource", "acquiring_resource", "mw", "price", "attested", "request_key"]


class CounterpartyQuerySerializer(serializers.Serializer[Any]):
    month = MonthField()


class CounterpartySerializer(serializers.ModelSerializer[Resource]):
    id = serializers.CharField(source="code")
    zone = serializers.CharField(source="zone.name")
    participant_name = serializers.CharField(source="participant.name")

    class Meta:
        model = Resource
        fields = ["id", "name", "zone", "participant", "participant_name"]


class BilateralViewSet(WorkflowViewSet[Bilateral]):
    workflow = BILATERALS
    queryset = Bilateral.objects.with_details()
    serializer_class = BilateralSerializer
    filterset_class = BilateralFilter

    @extend_schema(request=TermsSerializer)
    def create(self, request: Request) -> Response:
        return self.show(
            services.enter_bilateral(actor=self.user, now=self.now, **self.read_input(TermsSerializer)), 201
        )

    @extend_schema(parameters=[CounterpartyQuerySerializer], responses=CounterpartySerializer(many=True))
    @action(detail=False, filter_backends=[])
    def counterparties(self, request: Request) -> Response:
        """The resources that you could trade with in a month."""
        month = self.read_query(CounterpartyQuerySerializer)["month"]
        return self.show_list(tradable_resources(self.user, month), CounterpartySerializer)


router.register("bilaterals", BilateralViewSet, "bilateral")
