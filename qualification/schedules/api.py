from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import PeriodField
from portal.api.router import router
from portal.api.views import VisibleViewSet
from portal.fields import validate_year
from portal.workflow.answer_api import AnswersSerializer, read_answers
from portal.workflow.sections import for_a_list, questions_in, tables_among
from qualification.schedules import services
from qualification.schedules.models import SECTIONS, Schedule
from qualification.schedules.selectors import scheduled_periods


class ScheduleSerializer(AnswersSerializer[Schedule]):
    id = serializers.CharField(source="pk", read_only=True)

    class Meta:
        model = Schedule
        fields = ["id", *questions_in(SECTIONS)]


class NewScheduleSerializer(serializers.Serializer[Any]):
    period = PeriodField()
    auction_on = serializers.DateField(validators=[validate_year])
    starting_price = serializers.DecimalField(9, 3, required=False, help_text="For a new period.")
    peak_forecast_mw = serializers.DecimalField(9, 3, required=False, help_text="For a new period.")


class ScheduledPeriodSerializer(serializers.Serializer[Any]):
    period = serializers.PrimaryKeyRelatedField(queryset=scheduled_periods())


class CountSerializer(serializers.Serializer[Any]):
    notified = serializers.IntegerField(help_text="How many resources.")


class ScheduleViewSet(VisibleViewSet[Schedule]):
    queryset = Schedule.objects.all()
    serializer_class = ScheduleSerializer

    def get_queryset(self) -> QuerySet[Schedule]:
        tables = tables_among(Schedule, questions_in(SECTIONS)) if self.action == "list" else []
        return super().get_queryset().prefetch_related(*for_a_list(tables))

    @extend_schema(request=NewScheduleSerializer)
    def create(self, request: Request) -> Response:
        """Counts the period's dates from its auction. Read and adjust them at `windows/`."""
        data = self.read_input(NewScheduleSerializer)
        return self.show(services.create_schedule(actor=self.user, now=self.now, **data), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        schedule = self.get_object()
        answers = read_answers(schedule, questions_in(SECTIONS), request.data)
        return self.show(services.change_schedule(actor=self.user, schedule=schedule, answers=answers, now=self.now))


router.register("schedules", ScheduleViewSet, "schedule")
