from functools import cache, cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from auctions.base.viewsets import AUCTION_FIELDS, AreaResultSerializer, ReasonSerializer
from auctions.clearing.auction import Side
from auctions.reconfiguration.facts import Facts
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import SIDES, Capacity, Order, Reconfiguration
from auctions.reconfiguration.panels import shows_results
from portal.market.models import Period
from portal.tables.schema import LONGEST_ID
from portal.workflow.answer_api import AnswersSerializer
from portal.workflow.models.records import LONGEST_TEXT

_RESULT = ("cleared_mw", "clearing_price", "note", "rejection")


class ReconfigurationSerializer(AnswersSerializer[Reconfiguration]):
    name = serializers.CharField(source="__str__", read_only=True)
    month = serializers.CharField(read_only=True)
    areas, iso_results = serializers.SerializerMethodField(), serializers.SerializerMethodField()

    class Meta:
        model = Reconfiguration
        fields = [*AUCTION_FIELDS, "kind", "month", "notified_at", "clearing", *Reconfiguration.QUESTIONS]
        fields += ["areas", "iso_results"]

    @extend_schema_field(AreaResultSerializer(many=True))
    def get_areas(self, auction: Reconfiguration) -> Any:
        is_shown = shows_results(auction, self.context["request"].user)
        return AreaResultSerializer(auction.areas.all() if is_shown else [], many=True).data

    def get_iso_results(self, auction: Reconfiguration) -> list[str]:
        return auction.iso_results if shows_results(auction, self.context["request"].user) else []


class ClearingSerializer(serializers.Serializer[Any]):
    clearing = serializers.IntegerField(help_text="That of the results which you have read.")


class PeriodToScheduleSerializer(serializers.Serializer[Any]):
    period = serializers.PrimaryKeyRelatedField(queryset=Period.objects.all())


class OrderSerializer(serializers.ModelSerializer[Order]):
    """It has no ID, from whose gaps a company could count the others' orders."""

    resource = serializers.CharField(source="capacity.resource.code")
    is_from_iso = serializers.SerializerMethodField()

    class Meta:
        model = Order
        fields = ["resource", "side", "mw", "price", "at", "is_from_iso", *_RESULT]

    def get_is_from_iso(self, order: Order) -> bool:
        return order.by_id is None

    def to_representation(self, order: Order) -> Any:
        is_shown = shows_results(order.auction, self.context["request"].user)
        return super().to_representation(order) | ({} if is_shown else dict.fromkeys(_RESULT))


class OrderLineSerializer(serializers.Serializer[Any]):
    side = serializers.ChoiceField(list(SIDES))
    mw, price = serializers.DecimalField(9, 3), serializers.DecimalField(9, 3)


class ResourceOrdersSerializer(serializers.Serializer[Any]):
    resource = serializers.CharField(max_length=LONGEST_ID)
    orders = OrderLineSerializer(many=True, help_text="An empty list withdraws all that the resource has.")


class NewOrdersSerializer(serializers.Serializer[Any]):
    resources = ResourceOrdersSerializer(many=True, allow_empty=False)

    def validate_resources(self, resources: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if len({each["resource"] for each in resources}) < len(resources):
            raise serializers.ValidationError("Give each resource once.")
        return resources


class OrderFileSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(write_only=True)
    preview = serializers.BooleanField(default=False, write_only=True, help_text="Only say what it would place.")
    placed = serializers.IntegerField(read_only=True)
    changes = serializers.ListField(child=serializers.CharField(), read_only=True, help_text="By resource, in words.")
    warnings = serializers.ListField(child=serializers.CharField(), read_only=True)


class LimitSerializer(serializers.Serializer[Any]):
    mw = serializers.DecimalField(9, 3)
    why, section = serializers.CharField(), serializers.CharField()


class CapacitySerializer(serializers.ModelSerializer[Capacity]):
    resource, name = serializers.CharField(source="resource.code"), serializers.CharField(source="resource.name")
    may_offer, may_bid, shortfall = (serializers.SerializerMethodField() for _ in range(3))

    class Meta:
        model = Capacity
        fields = "__all__"

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._limits = cache(lambda auction: Limits(auction, facts=self._facts))
        self._shown_limit = LimitSerializer().to_representation

    @cached_property
    def _facts(self) -> Facts:
        shown: Any = self.parent.instance if self.parent else [self.instance]
        return Facts(shown)

    @extend_schema_field(LimitSerializer)
    def get_may_offer(self, capacity: Capacity) -> Any:
        return self._shown_limit(self._limits(capacity.auction).of(capacity, Side.SUPPLY))

    @extend_schema_field(LimitSerializer)
    def get_may_bid(self, capacity: Capacity) -> Any:
        return self._shown_limit(self._limits(capacity.auction).of(capacity, Side.DEMAND))

    @extend_schema_field(LimitSerializer)
    def get_shortfall(self, capacity: Capacity) -> Any:
        return self._shown_limit(self._limits(capacity.auction).shortfall(capacity))


class PlanSerializer(serializers.Serializer[Any]):
    plan = serializers.CharField(max_length=LONGEST_TEXT)


class PlanDecisionSerializer(ReasonSerializer):
    is_accepted = serializers.BooleanField()


class SideRejectionSerializer(ReasonSerializer):
    side = serializers.ChoiceField(list(SIDES))
