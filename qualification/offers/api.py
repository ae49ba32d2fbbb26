from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.router import router
from portal.api.views import ReadsInput
from portal.workflow.record_api import RecordSerializer
from qualification.entries.api import ABOUT_ENTRY_FIELDS, AboutEntryViewSet
from qualification.offers.lists import AgreementFilter
from qualification.offers.models import Composite, SelfSupply
from qualification.offers.services import notify_final_capacity
from qualification.offers.workflow import COMPOSITE_STARTER, COMPOSITES, SELF_SUPPLY, SELF_SUPPLY_STARTER
from qualification.schedules.api import CountSerializer, ScheduledPeriodSerializer


class CompositeSerializer(RecordSerializer[Composite]):
    class Meta:
        model = Composite
        fields = [*ABOUT_ENTRY_FIELDS, *Composite.QUESTIONS, "winter_entry"]


class SelfSupplySerializer(RecordSerializer[SelfSupply]):
    class Meta:
        model = SelfSupply
        fields = [*ABOUT_ENTRY_FIELDS, *SelfSupply.QUESTIONS]


class CompositeViewSet(AboutEntryViewSet):
    workflow, starter = COMPOSITES, COMPOSITE_STARTER
    queryset = Composite.objects.with_details()
    serializer_class = CompositeSerializer
    filterset_class = AgreementFilter


class SelfSupplyViewSet(AboutEntryViewSet):
    workflow, starter = SELF_SUPPLY, SELF_SUPPLY_STARTER
    queryset = SelfSupply.objects.with_details()
    serializer_class = SelfSupplySerializer
    filterset_class = AgreementFilter


class FinalCapacityViewSet(ReadsInput, viewsets.ViewSet):
    @extend_schema(request=ScheduledPeriodSerializer, responses=CountSerializer)
    @action(detail=False, methods=["post"])
    def notify(self, request: Request) -> Response:
        """After a late decision, tells the leads whose FCA Qualified Capacity has changed."""
        period = self.read_input(ScheduledPeriodSerializer)["period"]
        return Response({"notified": notify_final_capacity(period, self.now, actor=self.user)})


router.register("composite-offers", CompositeViewSet, "composite")
router.register("self-supply", SelfSupplyViewSet, "supply")
router.register("final-capacity", FinalCapacityViewSet, "final")
