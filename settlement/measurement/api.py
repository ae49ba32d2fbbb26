from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import MonthField, RequestKeyField
from portal.api.router import router
from portal.api.templates import template_action
from portal.workflow.draft_api import DraftViewSet
from portal.workflow.record_api import RECORD_FIELDS, RecordSerializer
from settlement.measurement.figures import METER_FILE
from settlement.measurement.lists import MeasurementFilter
from settlement.measurement.models import Measurement
from settlement.measurement.services import start_measurement
from settlement.measurement.workflow import MEASUREMENTS


class MeasurementSerializer(RecordSerializer[Measurement]):
    resource = serializers.CharField(source="resource.code", read_only=True)

    class Meta:
        model = Measurement
        fields = [*RECORD_FIELDS, "company", "resource", "month", "basis", *Measurement.QUESTIONS, "accepted_mw"]


class NewMeasurementSerializer(serializers.Serializer[Any]):
    resource = serializers.CharField(help_text="The resource's ID.")
    month = MonthField()
    basis = serializers.ChoiceField(Measurement.Basis.choices)
    request_key = RequestKeyField()


class MeasurementViewSet(DraftViewSet[Measurement]):
    workflow = MEASUREMENTS
    queryset = Measurement.objects.with_details()
    serializer_class = MeasurementSerializer
    filterset_class = MeasurementFilter
    template = template_action(METER_FILE)

    @extend_schema(request=NewMeasurementSerializer)
    def create(self, request: Request) -> Response:
        """Starts a draft."""
        return self.show(
            start_measurement(actor=self.user, now=self.now, **self.read_input(NewMeasurementSerializer)), 201
        )


router.register("measurement-reports", MeasurementViewSet, "measurement")
