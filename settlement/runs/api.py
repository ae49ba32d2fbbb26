from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.blocks import PanelSerializer
from portal.api.fields import MonthField
from portal.api.router import router
from portal.api.serializers import MonthQuerySerializer
from portal.api.steps import StepsViewSet
from portal.workflow.api import JobSerializer
from settlement.billing.services import issue_run
from settlement.runs import downloads, lists, services
from settlement.runs.differences import resettled_differences
from settlement.runs.models import RUN_READERS, Run
from settlement.runs.review import review_panels
from settlement.runs.serializers import (
    DifferenceSerializer,
    GapSerializer,
    LineSerializer,
    ReplaySerializer,
    TotalsSerializer,
    calculation_schema,
    show_calculation,
)
from settlement.runs.totals import totals


class RunSerializer(serializers.ModelSerializer[Run]):
    month = MonthField()
    state = serializers.ChoiceField(Run.State.choices, read_only=True)
    job = JobSerializer(read_only=True, allow_null=True)
    prepared_by = serializers.StringRelatedField[Any]()
    warnings = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta:
        model = Run
        fields = [
            "id",
            "month",
            "number",
            "state",
            "job",
            "prepared_by",
            "previous",
            "cause",
            "warnings",
            "completed_at",
            "issued_at",
        ]
        read_only_fields = ["number", "previous", "cause", "completed_at", "issued_at"]
        validators: list[Any] = []  # the service numbers runs, under a lock


class IssueSerializer(serializers.Serializer[Any]):
    acknowledge_warnings = serializers.BooleanField(default=False)


READINESS_SCHEMA = calculation_schema("Readiness", GapSerializer, many=True)
REPLAY_SCHEMA = calculation_schema("Replay", ReplaySerializer)


class RunViewSet(StepsViewSet[Run]):
    noun = "run"
    queryset = Run.objects.select_related("job", "prepared_by", "cause")
    serializer_class = RunSerializer
    filterset_class = lists.RunFilter

    def create(self, request: Request) -> Response:
        """Starts a run, or a resettlement if the month is issued. Poll it until its state is `ready` or `failed`."""
        return self.show(services.start_run(actor=self.user, now=self.now, **self.read_input(RunSerializer)), 201)

    @extend_schema(request=IssueSerializer)
    @action(detail=True, methods=["post"])
    def issue(self, request: Request, pk: str) -> Response:
        return self.step(issue_run, IssueSerializer)

    @extend_schema(parameters=[MonthQuerySerializer], responses=READINESS_SCHEMA)
    @action(detail=False, filter_backends=[])
    def readiness(self, request: Request) -> Response:
        """What a month lacked when you last checked it."""
        self.user.require_role(*RUN_READERS)
        month = self.read_query(MonthQuerySerializer)["month"]
        return show_calculation(services.READINESS.latest(self.user, month, with_result=True))

    @extend_schema(request=MonthQuerySerializer, responses={202: READINESS_SCHEMA})
    @readiness.mapping.post
    def check_readiness(self, request: Request) -> Response:
        self.user.require_role(*RUN_READERS)
        asked = self.read_input(MonthQuerySerializer)
        return show_calculation(services.check_readiness(actor=self.user, now=self.now, **asked), 202)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="sign-off")
    def sign_off(self, request: Request, pk: str) -> Response:
        """For a run that the schedule started."""
        return self.show(services.sign_off(actor=self.user, run=self.get_object(), now=self.now))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def discard(self, request: Request, pk: str) -> Response:
        return self.show(services.discard_run(actor=self.user, run=self.get_object(), now=self.now))

    @extend_schema(responses=PanelSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def review(self, request: Request, pk: str) -> Response:
        """The proof of balance, the largest changes and, for a resettlement, the inputs that changed."""
        return self.show_list(review_panels(self.get_object()), PanelSerializer)

    @extend_schema(responses=DifferenceSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def differences(self, request: Request, pk: str) -> Response:
        """Each line that a resettlement changes."""
        return self.show_list(resettled_differences(self.get_object()), DifferenceSerializer)

    @extend_schema(responses=REPLAY_SCHEMA)
    @action(detail=True)
    def replay(self, request: Request, pk: str) -> Response:
        """Your latest replay of the run."""
        return show_calculation(services.REPLAY.latest(self.user, self.get_object().pk, with_result=True))

    @extend_schema(request=None, responses={202: REPLAY_SCHEMA})
    @replay.mapping.post
    def start_replay(self, request: Request, pk: str) -> Response:
        """Settles the run's saved inputs again, and compares."""
        return show_calculation(services.start_replay(actor=self.user, run=self.get_object(), now=self.now), 202)

    @extend_schema(responses=TotalsSerializer)
    @action(detail=True)
    def totals(self, request: Request, pk: str) -> Response:
        return Response(TotalsSerializer(totals(self.get_object().lines.all())).data)

    @extend_schema(responses=LineSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def lines(self, request: Request, pk: str) -> Response:
        """Takes the filters `q`, `participant` and `item`."""
        filters = lists.LineFilter(request.query_params, self.get_object().lines.all())
        if not filters.is_valid():
            raise serializers.ValidationError(filters.errors)
        return self.show_list(filters.qs, LineSerializer)

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(detail=True)
    def csv(self, request: Request, pk: str) -> HttpResponseBase:
        return downloads.run_lines_download(self.get_object())

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(detail=True)
    def inputs(self, request: Request, pk: str) -> HttpResponseBase:
        """The tables that the run used. `fcm settle` on them gives the same lines."""
        return downloads.inputs_download(self.get_object())


router.register("runs", RunViewSet, "run")
