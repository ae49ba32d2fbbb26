from datetime import UTC
from decimal import Decimal
from typing import Any

from rest_framework import serializers

from portal.api.blocks import GridSerializer
from portal.api.fields import MonthField, PeriodField, RequestKeyField
from portal.api.serializers import BuildsFieldsOnce
from portal.fields import validate_year
from portal.market.models import Resource, Season
from portal.tables.schema import LONGEST_ID
from portal.tables.values import parse_instant, parse_month
from portal.workflow.record_api import RECORD_FIELDS, CheckSerializer, RecordSerializer
from settlement.bilaterals.models import Bilateral, Kind, When
from settlement.bilaterals.workflow import ATTESTATION

_LARGEST_ID = 2**62


def _mw(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(9, 3, **options)


def _text(about: str, **options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, help_text=about, **options)


class BilateralSerializer(RecordSerializer[Bilateral]):
    in_words = serializers.CharField()
    months = serializers.ListField(child=MonthField())
    transferring_resource = serializers.CharField(source="transferring.code", default=None)
    acquiring_resource = serializers.CharField(source="acquiring.code", default=None)
    transferring_participant = serializers.CharField(source="transferring_party_id")
    acquiring_participant = serializers.CharField(source="acquiring_party_id")
    submitter = serializers.CharField(source="submitter.pk")
    counterparty = serializers.CharField(source="counterparty.pk")
    zone = serializers.CharField(source="zone.name", default=None)
    schedule = serializers.DictField(child=_mw())
    resettled_months = serializers.ListField(child=MonthField(), help_text="Approved too late for initial settlement.")

    class Meta:
        model = Bilateral
        fields = [
            *RECORD_FIELDS,
            *("kind", "in_words", "period", "months", "season", "first_day", "last_day", "window"),
            *("transferring_resource", "acquiring_resource", "transferring_participant", "acquiring_participant"),
            *("zone", "mw", "schedule", "price", "reference", "covers_project", "ends"),
            *("submitter", "counterparty", "confirmed_at", "resettled_months"),
        ]


class ScheduleField(serializers.DictField):
    child = _mw(min_value=Decimal(0))

    def to_internal_value(self, data: Any) -> dict[When, Decimal]:
        amounts = super().to_internal_value(data)
        try:
            schedule: dict[When, Decimal] = {
                parse_instant(when, minutes=5).astimezone(UTC) if ":" in when else parse_month(when): mw
                for when, mw in amounts.items()
            }
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from error
        if len(schedule) < len(amounts):
            raise serializers.ValidationError("A month or an interval appears twice.")
        return schedule


class AmountsSerializer(BuildsFieldsOnce):
    mw = _mw(required=False, min_value=Decimal("0.001"), help_text="The same throughout the term.")
    schedule = ScheduleField(required=False, help_text="MW by month for load, or by interval start for performance.")
    price = _mw(
        required=False, allow_null=True, min_value=Decimal(0), help_text="$/kW-month, for supply. Zero by default."
    )
    reference = _text("Your own. Both sides see it.", max_length=LONGEST_ID, allow_blank=True)


class TermsSerializer(AmountsSerializer):
    kind = serializers.ChoiceField(Kind.choices, default=Kind.MONTHLY)
    transferring_resource = _text("The ID of the resource that sheds, sells or supplements.")
    acquiring_resource = _text("The ID of the other resource.")
    transferring_participant = _text("For load: the ID of the participant that sheds.")
    acquiring_participant = _text("For load: the ID of the participant that takes it on.")
    zone = _text("For load.")
    month = MonthField(required=False, help_text="For monthly and performance.")
    period = PeriodField(required=False, help_text="For annual and seasonal.")
    season = serializers.ChoiceField(Season.choices, required=False)
    first_month = MonthField(required=False, help_text="For load, and for a termination the first month that it ends.")
    last_month = MonthField(required=False, help_text="For load.")
    first_day = serializers.DateField(required=False, validators=[validate_year], help_text="For supplemental.")
    last_day = serializers.DateField(required=False, validators=[validate_year], help_text="For supplemental.")
    ends = serializers.IntegerField(required=False, min_value=1, max_value=_LARGEST_ID, help_text="For a termination.")
    covers_project = serializers.BooleanField(required=False, help_text="For monthly, under III.13.3.4.")


class EntrySerializer(TermsSerializer):
    attested = serializers.BooleanField(help_text=ATTESTATION)
    request_key = RequestKeyField()


class EditSerializer(AmountsSerializer):
    attested = serializers.BooleanField(help_text=ATTESTATION)
    version = serializers.IntegerField(required=False)


class OutlookSerializer(serializers.Serializer[Any]):
    would_pass = serializers.BooleanField()
    verdict = serializers.CharField()
    in_words = serializers.CharField()
    checks = CheckSerializer(many=True)
    warnings = serializers.ListField(child=serializers.CharField())
    grids = GridSerializer(many=True)


class CounterpartySerializer(serializers.ModelSerializer[Resource]):
    id = serializers.CharField(source="code")
    zone = serializers.CharField(source="zone.name")
    participant_name = serializers.CharField(source="participant.name")

    class Meta:
        model = Resource
        fields = ["id", "name", "zone", "participant", "participant_name"]


class IntervalScoreSerializer(serializers.Serializer[Any]):
    start = serializers.DateTimeField()
    score_mw = _mw(help_text="After approved bilaterals.")
    unsold_mw = _mw(help_text="What it can still sell.")


class ScoresSerializer(serializers.Serializer[Any]):
    resource = serializers.CharField(source="resource.code")
    intervals = IntervalScoreSerializer(many=True)


class GroupingSerializer(serializers.Serializer[Any]):
    grouped = serializers.BooleanField(default=True, help_text="Deals between the same resources stand or fall as one.")


class CheckedSerializer(serializers.Serializer[Any]):
    bilateral = BilateralSerializer(source="deal")
    checks = CheckSerializer(many=True)


class TransactionSerializer(serializers.Serializer[Any]):
    confirmed_at = serializers.DateTimeField()
    passed = serializers.BooleanField(help_text="If those before it that pass are approved.")
    parts = CheckedSerializer(many=True)


class ZoneEffectSerializer(serializers.Serializer[Any]):
    zone = serializers.CharField(source="zone.name")
    kind = serializers.CharField(source="zone.kind")
    month = MonthField()
    obligated_mw, net_mw, after_mw = (serializers.DecimalField(12, 3) for _ in range(3))
    limit_mw, margin_mw = (serializers.DecimalField(12, 3, allow_null=True) for _ in range(2))


class VersionSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(min_value=1, max_value=_LARGEST_ID)
    version = serializers.IntegerField()


class ApprovalSerializer(GroupingSerializer):
    bilaterals = VersionSerializer(many=True, allow_empty=False)


class OutcomeSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="deal.pk")
    refusal = serializers.CharField(help_text="Empty when it was approved.")
