from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import MonthField, TimeField
from portal.api.steps import StepsViewSet
from portal.api.views import VisibleViewSet
from portal.vocabulary import LoadZone, Programme, choices
from portal.workflow.answer_api import AnswersSerializer
from portal.workflow.models.records import LONGEST_TEXT
from settlement.files.response_tables import TERMS
from settlement.load_response import events
from settlement.load_response.lists import ProgrammeFilter
from settlement.load_response.models import Event, Terms
from settlement.load_response.terms import set_terms


class ResponseTermsSerializer(AnswersSerializer[Terms]):
    month = MonthField()

    class Meta:
        model = Terms
        fields = ["id", *TERMS.names]


class TermsViewSet(VisibleViewSet[Terms]):
    queryset = Terms.objects.all()
    serializer_class = ResponseTermsSerializer

    def create(self, request: Request) -> Response:
        """Sets the terms from `month`. What you leave out stays as it was."""
        return self.show(set_terms(actor=self.user, now=self.now, **self.read_input(ResponseTermsSerializer)), 201)


class ResponseEventSerializer(serializers.ModelSerializer[Event]):
    class Meta:
        model = Event
        fields = ["id", "programme", "load_zone", "block", "issued_at", "start", "end", "audit", "forecast_price"]


class EventEndSerializer(serializers.Serializer[Any]):
    end = TimeField()


class NewEventSerializer(EventEndSerializer):
    programme = serializers.ChoiceField(choices(Programme))
    load_zone = serializers.ChoiceField(choices(LoadZone), required=False)
    block = serializers.IntegerField(min_value=0, max_value=999, required=False)
    start = TimeField(required=False, help_text="By default, as soon as the programme's notice allows.")
    issued_at = TimeField(required=False, help_text="By default, now.")
    forecast_price = serializers.DecimalField(
        8, 2, min_value=Decimal(0), required=False, help_text="For price response."
    )
    audit = serializers.BooleanField(source="audit_only", default=False)


class CancellationSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=LONGEST_TEXT)


class EventViewSet(StepsViewSet[Event]):
    noun = "event"
    queryset = Event.objects.all()
    serializer_class = ResponseEventSerializer
    filterset_class = ProgrammeFilter

    @extend_schema(request=NewEventSerializer)
    def create(self, request: Request) -> Response:
        return self.show(
            events.declare_event(actor=self.user, now=self.now, **self.read_input(NewEventSerializer)), 201
        )

    @extend_schema(request=EventEndSerializer)
    @action(detail=True, methods=["post"])
    def end(self, request: Request, pk: str) -> Response:
        return self.step(events.change_end, EventEndSerializer)

    @extend_schema(request=CancellationSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        events.cancel_event(
            actor=self.user, event=self.get_object(), now=self.now, **self.read_input(CancellationSerializer)
        )
        return Response(status=204)
