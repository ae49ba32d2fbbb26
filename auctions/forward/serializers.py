from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from auctions.base.viewsets import AUCTION_FIELDS, AreaResultSerializer, ReasonSerializer
from auctions.clock.lots import NEVER, Block
from auctions.forward.models import Entrant, ForwardAuction, Message, Rejection, Round
from auctions.forward.selectors import standings_of
from portal.accounts.models import Organisation
from portal.api.fields import TimeField, VisibleField
from portal.batches import Batch, grouped
from portal.workflow.answer_api import AnswersSerializer
from portal.workflow.models.records import LONGEST_TEXT
from qualification.schedules.selectors import scheduled_periods


def _figure(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(9, 3, **options)


class ForwardAuctionSerializer(AnswersSerializer[ForwardAuction]):
    name = serializers.CharField(source="__str__", read_only=True)
    areas = AreaResultSerializer(many=True, read_only=True)

    class Meta:
        model = ForwardAuction
        fields = [*AUCTION_FIELDS, "is_mock", "threshold", *ForwardAuction.QUESTIONS, "areas", "had_second_run"]


class NewAuctionSerializer(serializers.Serializer[Any]):
    period = serializers.PrimaryKeyRelatedField(queryset=scheduled_periods())
    is_mock = serializers.BooleanField(default=False)


class AnnouncementSerializer(serializers.Serializer[Any]):
    area = serializers.CharField()
    has_concluded = serializers.BooleanField()
    excess_mw = _figure(allow_null=True, help_text="Rest-of-Pool's is the whole system's.")
    demand_mw = serializers.DictField(child=_figure())


class RoundSerializer(serializers.ModelSerializer[Round]):
    areas = serializers.ListField(child=serializers.CharField())
    outcome = AnnouncementSerializer(many=True)

    class Meta:
        model = Round
        fields = ["number", "start_price", "end_price", "opens_at", "closes_at", "areas", "published_at", "outcome"]


class NewRoundSerializer(serializers.Serializer[Any]):
    end_price = _figure()
    minutes = serializers.IntegerField()
    opens_at = TimeField(required=False, help_text="By default, now.")


class RoundNumberSerializer(serializers.Serializer[Any]):
    round = serializers.IntegerField(min_value=1, max_value=10**4)


def _company() -> VisibleField:
    return VisibleField(queryset=Organisation.objects.all(), default=None, help_text="By default, every bidder.")


class ExtensionSerializer(RoundNumberSerializer, ReasonSerializer):
    minutes = serializers.IntegerField()
    company = _company()


class MessageSerializer(serializers.ModelSerializer[Message]):
    company = _company()
    text = serializers.CharField(max_length=LONGEST_TEXT)
    is_from_iso = serializers.BooleanField(source="by.organisation.is_iso", read_only=True)
    at = serializers.DateTimeField(read_only=True)

    class Meta:
        model = Message
        fields = ["company", "text", "is_from_iso", "at"]


class FilingRowSerializer(serializers.Serializer[Any]):
    zone, resource, name, type, status, reliability_reason = (serializers.CharField() for _ in range(6))
    obligation_mw, retained_mw = _figure(), _figure()


class OfferedPairSerializer(serializers.Serializer[Any]):
    price, mw = _figure(), _figure(help_text="What is still offered from this price down.")

    def to_representation(self, instance: Any) -> Any:
        return super().to_representation(dict(zip(("price", "mw"), instance, strict=True)))

    def to_internal_value(self, data: Any) -> Any:
        return tuple(super().to_internal_value(data).values())


class OfferSerializer(serializers.Serializer[Any]):
    receipt = serializers.CharField()
    round = serializers.IntegerField(source="round.number")
    pairs = OfferedPairSerializer(many=True)
    by = serializers.CharField()
    at = serializers.DateTimeField()


class NewOfferSerializer(RoundNumberSerializer):
    pairs = serializers.ListField(
        child=OfferedPairSerializer(), allow_null=True, max_length=50, help_text="Null keeps in all that may stay."
    )


class BlockSerializer(serializers.Serializer[Any]):
    mw = _figure()
    leaves_at = serializers.SerializerMethodField()
    cause, bid = serializers.CharField(), serializers.CharField(help_text="What a rejection names.")
    is_rationable = serializers.BooleanField()

    def get_leaves_at(self, block: Block) -> str | None:
        return None if block.price == NEVER else f"{block.price:.3f}"


class TurnSerializer(serializers.Serializer[Any]):
    round = serializers.IntegerField(source="turn.number")
    highest_price, lowest_price = _figure(source="turn.highest_price"), _figure(source="turn.end")
    most_mw = _figure(source="turn.mw")
    deadline = serializers.DateTimeField(help_text="With any more time that the company has been given.")
    is_missing = serializers.BooleanField(help_text="It leaves the auction unless it makes an offer.")


class RejectionSerializer(serializers.ModelSerializer[Rejection]):
    class Meta:
        model = Rejection
        fields = ["bid", "reason"]


class EntrantSerializer(serializers.ModelSerializer[Entrant]):
    resource, name = serializers.CharField(source="entry.code"), serializers.CharField(source="entry.name")
    is_new = serializers.BooleanField(source="entry.is_new")
    obligation_mw, payment_price = _figure(allow_null=True), _figure(allow_null=True)
    retained = BlockSerializer(many=True, help_text="Each is paid the price at which it would have left.")
    blocks, turn, rejections = (serializers.SerializerMethodField() for _ in range(3))

    class Meta:
        model = Entrant
        exclude = ["stored_lot", "stored_retained", "delisted_mw"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        shown = [self.instance] if isinstance(self.instance, Entrant) else self.instance or []
        self._standings = Batch(standings_of, shown)
        self._rejections = Batch(self._read_rejections, (entrant.pk for entrant in shown))
        # Each builds its fields when it is first used, so one serves every row.
        self._block, self._turn, self._rejection = BlockSerializer(), TurnSerializer(), RejectionSerializer()

    def _read_rejections(self, entrants: set[int]) -> dict[int, list[Rejection]]:
        rejections = Rejection.objects.visible_to(self.context["request"].user).filter(entrant__in=entrants)
        return grouped(rejections, lambda rejection: rejection.entrant_id, entrants)

    @extend_schema_field(BlockSerializer(many=True))
    def get_blocks(self, entrant: Entrant) -> Any:
        standing = self._standings[entrant]
        return list(map(self._block.to_representation, (standing.lot if standing.offer else entrant.lot).blocks))

    @extend_schema_field(TurnSerializer(allow_null=True))
    def get_turn(self, entrant: Entrant) -> Any:
        standing = self._standings[entrant]
        return self._turn.to_representation(standing) if standing.may_offer else None

    @extend_schema_field(RejectionSerializer(many=True))
    def get_rejections(self, entrant: Entrant) -> Any:
        return list(map(self._rejection.to_representation, self._rejections[entrant.pk]))


class ProrationSerializer(serializers.Serializer[Any]):
    prorates_mw = serializers.BooleanField()
