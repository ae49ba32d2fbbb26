from datetime import date
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import ExactDecimalField, MonthField, TimeField
from portal.api.router import router
from portal.api.views import ComputedViewSet, VisibleViewSet
from portal.dates import YEARS, eastern_date
from portal.market import lists, outages, services
from portal.market.calendar import BusinessCalendar
from portal.market.models import ObligationEntry, Outage, Period, Resource, Window, Zone
from portal.market.selectors import positions


class ZoneSerializer(serializers.ModelSerializer[Zone]):
    class Meta:
        model = Zone
        fields = ["id", "name", "kind", "clearing_price", "peak_mw", "limit_mw"]


class PeriodSerializer(serializers.ModelSerializer[Period]):
    loss_factor = ExactDecimalField()
    reserve_margin_factor = ExactDecimalField()
    performance_rate = ExactDecimalField(allow_null=True)
    zones = ZoneSerializer(many=True)

    class Meta:
        model = Period
        fields = "__all__"


class PeriodViewSet(VisibleViewSet[Period]):
    queryset = Period.objects.prefetch_related("zones")
    serializer_class = PeriodSerializer


class ResourceSerializer(serializers.ModelSerializer[Resource]):
    zone = serializers.CharField(source="zone.name")

    class Meta:
        model = Resource
        fields = ["id", "period", "code", "name", "participant", "zone", "type", "summer_mw", "winter_mw"]


class PositionSerializer(serializers.Serializer[Any]):
    month = MonthField()
    qualified_mw = serializers.DecimalField(12, 3)
    obligation_mw = serializers.DecimalField(12, 3)
    by_source = serializers.DictField(child=serializers.DecimalField(12, 3))


class ResourceViewSet(VisibleViewSet[Resource]):
    queryset = Resource.objects.select_related("zone")
    serializer_class = ResourceSerializer
    filterset_class = lists.ResourceFilter

    @extend_schema(responses=PositionSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def positions(self, request: Request, pk: str) -> Response:
        """Qualified Capacity and Capacity Supply Obligation in each month of the period."""
        resource = self.get_object()
        return self.show_list(positions(resource.period, [resource]), PositionSerializer)


class CausedSerializer(serializers.ModelSerializer[Any]):
    cause_url = serializers.CharField(
        source="cause.get_absolute_url", default=None, help_text="The page of the record that made it, if one did."
    )


class ObligationSerializer(CausedSerializer):
    resource = serializers.CharField(source="resource.code")

    class Meta:
        model = ObligationEntry
        exclude = ["cause_type", "cause_id"]


class ObligationViewSet(VisibleViewSet[ObligationEntry]):
    queryset = ObligationEntry.objects.select_related("resource").prefetch_related("cause")
    serializer_class = ObligationSerializer
    filterset_class = lists.ObligationFilter


class OutageSerializer(serializers.ModelSerializer[Outage]):
    resource = serializers.CharField(help_text="The resource's ID.")

    class Meta:
        model = Outage
        fields = ["id", "resource", "first_day", "last_day"]

    def to_representation(self, outage: Outage) -> dict[str, Any]:
        return {**super().to_representation(outage), "resource": outage.resource.code}


class OutageViewSet(VisibleViewSet[Outage]):
    queryset = Outage.objects.select_related("resource")
    serializer_class = OutageSerializer
    filterset_class = lists.OutageFilter

    def create(self, request: Request) -> Response:
        return self.show(outages.record_outage(actor=self.user, now=self.now, **self.read_input(OutageSerializer)), 201)

    def destroy(self, request: Request, pk: str) -> Response:
        outages.cancel_outage(actor=self.user, outage=self.get_object(), now=self.now)
        return Response(status=204)


class WindowDatesSerializer(serializers.Serializer[Window]):
    opens_at = TimeField(default=None, allow_null=True, help_text="A plain deadline has none.")
    closes_at = TimeField()


class MoveWindowSerializer(WindowDatesSerializer):
    with_followers = serializers.BooleanField(default=False, help_text="Also move the dates that count from this one.")


class WindowSerializer(WindowDatesSerializer):
    id = serializers.IntegerField(read_only=True)
    kind = serializers.ChoiceField(Window.Kind.choices)
    period = serializers.PrimaryKeyRelatedField(queryset=Period.objects.all(), pk_field=serializers.CharField())
    month = MonthField(default="", allow_blank=True)


class WindowViewSet(VisibleViewSet[Window]):
    queryset = Window.objects.all()
    serializer_class = WindowSerializer
    filterset_class = lists.WindowFilter

    def create(self, request: Request) -> Response:
        return self.show(services.add_window(actor=self.user, now=self.now, **self.read_input(WindowSerializer)), 201)

    @extend_schema(request=MoveWindowSerializer)
    def update(self, request: Request, pk: str) -> Response:
        window, dates = self.get_object(), self.read_input(MoveWindowSerializer)
        return self.show(services.move_window(actor=self.user, window=window, now=self.now, **dates))


class HolidaySerializer(serializers.Serializer[Any]):
    id = serializers.DateField(source="day", read_only=True)
    day = serializers.DateField()
    name = serializers.CharField(max_length=100)


class HolidayViewSet(ComputedViewSet):
    serializer_class = HolidaySerializer

    @extend_schema(parameters=[OpenApiParameter("year", int, description="By default, this year.")])
    def list(self, request: Request) -> Response:
        asked = request.query_params.get("year", eastern_date(self.now).year)
        year = serializers.IntegerField(min_value=YEARS[0], max_value=YEARS[-1]).run_validation(asked)
        holidays = [{"day": day, "name": name} for day, name in BusinessCalendar().holidays_in(year).items()]
        return self.show_list(holidays, HolidaySerializer)

    def create(self, request: Request) -> Response:
        holiday = self.read_input(HolidaySerializer)
        services.add_holiday(actor=self.user, now=self.now, **holiday)
        return Response(HolidaySerializer(holiday).data, status=201)

    @extend_schema(parameters=[OpenApiParameter("id", date, OpenApiParameter.PATH)])
    def destroy(self, request: Request, pk: str) -> Response:
        services.remove_holiday(actor=self.user, day=serializers.DateField().run_validation(pk), now=self.now)
        return Response(status=204)


router.register("periods", PeriodViewSet, "period")
router.register("resources", ResourceViewSet, "resource")
router.register("obligations", ObligationViewSet, "obligation")
router.register("outages", OutageViewSet, "outage")
router.register("windows", WindowViewSet, "window")
router.register("holidays", HolidayViewSet, "holiday")
