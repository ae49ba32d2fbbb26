from rest_framework import serializers

from portal.api.router import router
from portal.dates import eastern_date
from portal.workflow.draft_api import DraftViewSet
from portal.workflow.record_api import RECORD_FIELDS, RecordSerializer
from qualification.monitoring.cover import to_cover
from qualification.monitoring.lists import CommitmentFilter, ReportFilter
from qualification.monitoring.models import Commitment, Milestone, Report
from qualification.monitoring.reports import REPORTS
from qualification.monitoring.workflow import COMMITMENTS


class MilestoneSerializer(serializers.ModelSerializer[Milestone]):
    class Meta:
        model = Milestone
        exclude = ["commitment"]


class ListedAwardSerializer(RecordSerializer[Commitment]):
    milestones = MilestoneSerializer(many=True, read_only=True)
    deferral = serializers.ChoiceField(Commitment.Deferral.choices, allow_blank=True, read_only=True)

    class Meta:
        model = Commitment
        fields = [
            *RECORD_FIELDS,
            *("company", "period", "proposal", "mw", "price", "cone", "milestones", "awaits_transmission"),
            *("deferral", "deferral_docket", "commercial_on", "audited_mw", "ruling", "ended_at"),
        ]


class AwardSerializer(ListedAwardSerializer):
    to_cover = serializers.SerializerMethodField(help_text="The MW not yet shed, by each month that it will miss.")

    def get_to_cover(self, award: Commitment) -> dict[str, str]:
        return {month: f"{mw:.3f}" for month, mw in to_cover(award, eastern_date(self.context["view"].now)).items()}

    class Meta(ListedAwardSerializer.Meta):
        fields = [*ListedAwardSerializer.Meta.fields, "to_cover"]


class AwardViewSet(DraftViewSet[Commitment]):
    workflow = COMMITMENTS
    queryset = Commitment.objects.with_details().prefetch_related("milestones")
    filterset_class = CommitmentFilter

    def get_serializer_class(self) -> type[ListedAwardSerializer]:
        """What is left to cover takes several queries for each late award, so the list leaves it out."""
        return ListedAwardSerializer if self.action == "list" else AwardSerializer


class ReportSerializer(RecordSerializer[Report]):
    award = serializers.IntegerField(source="commitment_id", read_only=True)

    class Meta:
        model = Report
        fields = [
            *RECORD_FIELDS,
            "company",
            "award",
            "month",
            "due_at",
            "cure_by",
            "submitted_at",
            "requires_monthly",
            *Report.QUESTIONS,
        ]


class ReportViewSet(DraftViewSet[Report]):
    workflow = REPORTS
    queryset = Report.objects.with_details()
    serializer_class = ReportSerializer
    filterset_class = ReportFilter


router.register("awards", AwardViewSet, "award")
router.register("progress-reports", ReportViewSet, "report")
