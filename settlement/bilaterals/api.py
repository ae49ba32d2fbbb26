import re
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.models import User
from portal.accounts.selectors import prepared_for_reader
from portal.api.router import router
from portal.api.serializers import MonthQuerySerializer
from portal.workflow.record_api import WorkflowViewSet
from settlement.bilaterals import serializers as s
from settlement.bilaterals import services
from settlement.bilaterals.lists import BilateralFilter
from settlement.bilaterals.models import Bilateral
from settlement.bilaterals.outlook import outlook
from settlement.bilaterals.review import ReviewQueue, approve_together, review_queue
from settlement.bilaterals.scores import own_scores
from settlement.bilaterals.selectors import tradable_resources
from settlement.bilaterals.terms import Terms
from settlement.bilaterals.workflow import BILATERALS
from settlement.bilaterals.zones import queue_effects


@prepared_for_reader
def _visible_deals(user: User, key: int) -> QuerySet[Bilateral]:
    return Bilateral.objects.with_details().visible_to(user).filter(pk=key)


class BilateralViewSet(WorkflowViewSet[Bilateral]):
    workflow = BILATERALS
    queryset = Bilateral.objects.with_details()
    serializer_class = s.BilateralSerializer
    filterset_class = BilateralFilter
    reads_again, keeps_related_rows = False, True

    def paginate_queryset(self, queryset: Any) -> Any:
        return super().paginate_queryset(queryset.newest_first_for(self.user) if self.action == "list" else queryset)

    def get_object(self) -> Bilateral:
        key = self.kwargs["pk"]
        found = _visible_deals(self.user, int(key)) if re.fullmatch("[0-9]{1,18}", key) else []
        return found[0] if found else super().get_object()

    @extend_schema(request=s.EntrySerializer)
    def create(self, request: Request) -> Response:
        terms = self.read_input(s.EntrySerializer)
        return self.show(services.enter_bilateral(actor=self.user, now=self.now, **terms), 201)

    @extend_schema(request=s.EditSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """New terms cancel any confirmation, and make you the submitter."""
        deal, changes = self.get_object(), self.read_input(s.EditSerializer)
        return self.show(services.edit_bilateral(actor=self.user, deal=deal, now=self.now, **changes))

    @extend_schema(request=s.TermsSerializer, responses=s.OutlookSerializer)
    @action(detail=False, methods=["post"])
    def preview(self, request: Request) -> Response:
        """Your side's checks, headroom and money. Nothing is saved."""
        deal = services.draft_bilateral(self.user, Terms(**self.read_input(s.TermsSerializer)), self.now)
        services.require_amount(deal)
        return Response(s.OutlookSerializer(outlook(deal, self.user.organisation, self.now)).data)

    @extend_schema(parameters=[MonthQuerySerializer], responses=s.CounterpartySerializer(many=True))
    @action(detail=False, filter_backends=[])
    def counterparties(self, request: Request) -> Response:
        """The resources that you could trade with in a month."""
        month = self.read_query(MonthQuerySerializer)["month"]
        return self.show_list(tradable_resources(self.user, month.period), s.CounterpartySerializer)

    @extend_schema(parameters=[MonthQuerySerializer], responses=s.ScoresSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def scores(self, request: Request) -> Response:
        """Your resources' scores in each interval of a month."""
        return self.show_list(own_scores(self.user, **self.read_query(MonthQuerySerializer)), s.ScoresSerializer)

    def _queue(self) -> ReviewQueue:
        # A form's missing checkbox means no, so the query is read as plain data.
        asked = s.GroupingSerializer(data=self.request.query_params.dict())
        asked.is_valid(raise_exception=True)
        return review_queue(self.user, self.now, **asked.validated_data)

    @extend_schema(parameters=[s.GroupingSerializer], responses=s.TransactionSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def queue(self, request: Request) -> Response:
        """For staff: what awaits review, in the order of confirmation, with every check."""
        return self.show_list(self._queue(), s.TransactionSerializer)

    @extend_schema(parameters=[s.GroupingSerializer], responses=s.ZoneEffectSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def zones(self, request: Request) -> Response:
        """For staff: the net effect on each zone of the queued deals that pass."""
        return self.show_list(queue_effects(self._queue()), s.ZoneEffectSerializer)

    @extend_schema(request=s.ApprovalSerializer, responses=s.OutcomeSerializer(many=True))
    @action(detail=False, methods=["post"], filter_backends=[], pagination_class=None)
    def approve(self, request: Request) -> Response:
        """Approves these in the order of confirmation. One that fails a check stays in the queue."""
        asked = self.read_input(s.ApprovalSerializer)
        versions = {deal["id"]: deal["version"] for deal in asked["bilaterals"]}
        outcomes = approve_together(actor=self.user, versions=versions, grouped=asked["grouped"], now=self.now)
        return Response(s.OutcomeSerializer(outcomes, many=True).data)


router.register("bilaterals", BilateralViewSet, "bilateral")
