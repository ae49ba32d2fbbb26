from datetime import datetime
from functools import cached_property

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import RequestKeyField, VisibleField
from portal.api.router import router
from portal.dates import Month
from portal.workflow.answer_api import AnswersSerializer
from portal.workflow.draft_api import DraftViewSet
from portal.workflow.record_api import RECORD_FIELDS, RecordSerializer
from settlement.billing.models import Adjustment
from settlement.disputes import services
from settlement.disputes.lists import RequestFilter
from settlement.disputes.models import Dispute, MeterError, issue_times
from settlement.disputes.workflow import DISPUTES, METER_ERRORS
from settlement.runs.models import Line


class DisputeSerializer(RecordSerializer[Dispute]):
    class Meta:
        model = Dispute
        fields = [
            *RECORD_FIELDS,
            "company",
            "statement",
            "line",
            "adjustment",
            *Dispute.QUESTIONS,
            "granted",
            "is_advance",
        ]


class NewDisputeSerializer(AnswersSerializer[Dispute]):
    line = VisibleField(queryset=Line.objects.all(), required=False, pk_field=serializers.IntegerField())
    adjustment = VisibleField(queryset=Adjustment.objects.all(), required=False, pk_field=serializers.IntegerField())
    request_key = RequestKeyField()

    class Meta:
        model = Dispute
        fields = ["line", "adjustment", *Dispute.QUESTIONS, "request_key"]


class DisputeViewSet(DraftViewSet[Dispute]):
    workflow = DISPUTES
    queryset = Dispute.objects.with_details()
    serializer_class = DisputeSerializer
    filterset_class = RequestFilter

    @extend_schema(request=NewDisputeSerializer)
    def create(self, request: Request) -> Response:
        """Submits a dispute of one `line` or one `adjustment`."""
        claim = self.read_input(NewDisputeSerializer)
        return self.show(services.open_dispute(actor=self.user, now=self.now, **claim), 201)


class MeterErrorSerializer(RecordSerializer[MeterError]):
    data_due = serializers.SerializerMethodField(help_text="For the corrected data, once it is upheld.")

    class Meta:
        model = MeterError
        fields = [*RECORD_FIELDS, "company", *MeterError.QUESTIONS, "data_due"]

    @cached_property
    def _issues(self) -> dict[Month, datetime]:
        return issue_times()

    @extend_schema_field(serializers.DateTimeField(allow_null=True))
    def get_data_due(self, error: MeterError) -> str | None:
        due = error.data_due(self._issues)
        return serializers.DateTimeField().to_representation(due) if due else None


class NewMeterErrorSerializer(AnswersSerializer[MeterError]):
    request_key = RequestKeyField()

    class Meta:
        model = MeterError
        fields = [*MeterError.QUESTIONS, "request_key"]


class MeterErrorViewSet(DraftViewSet[MeterError]):
    workflow = METER_ERRORS
    queryset = MeterError.objects.with_details()
    serializer_class = MeterErrorSerializer
    filterset_class = RequestFilter

    @extend_schema(request=NewMeterErrorSerializer)
    def create(self, request: Request) -> Response:
        claim = self.read_input(NewMeterErrorSerializer)
        return self.show(services.report_meter_error(actor=self.user, now=self.now, **claim), 201)


router.register("disputes", DisputeViewSet, "dispute")
router.register("meter-data-errors", MeterErrorViewSet, "error")
