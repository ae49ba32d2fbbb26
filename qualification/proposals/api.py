from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.fields import RequestKeyField
from portal.api.router import router
from portal.tables.schema import LONGEST_NAME
from portal.workflow.draft_api import DraftViewSet
from portal.workflow.record_api import RECORD_FIELDS, RecordSerializer
from qualification.proposals import services
from qualification.proposals.kinds import Kind
from qualification.proposals.lists import ProposalFilter
from qualification.proposals.models import Proposal
from qualification.proposals.workflow import PROPOSALS
from qualification.schedules.api import ScheduledPeriodSerializer


class ProposalSerializer(RecordSerializer[Proposal]):
    class Meta:
        model = Proposal
        fields = [
            *RECORD_FIELDS,
            *("project", "company", "period", "kind", "submitted_at", "package_submitted_at", "entry"),
            *Proposal.QUESTIONS,
        ]


class NewProjectSerializer(ScheduledPeriodSerializer):
    name = serializers.CharField(max_length=LONGEST_NAME)
    kind = serializers.ChoiceField(Kind.choices)
    request_key = RequestKeyField()


class ProposalViewSet(DraftViewSet[Proposal]):
    workflow = PROPOSALS
    queryset = Proposal.objects.with_details()
    serializer_class = ProposalSerializer
    filterset_class = ProposalFilter

    @extend_schema(request=NewProjectSerializer)
    def create(self, request: Request) -> Response:
        """Starts a project and its draft. Answer its `tasks` with PATCH, and then make the move `submit`."""
        data = self.read_input(NewProjectSerializer)
        return self.show(services.start_proposal(actor=self.user, now=self.now, **data), 201)

    @extend_schema(request=ScheduledPeriodSerializer)
    @action(detail=True, methods=["post"], url_path="carry-over")
    def carry_over(self, request: Request, pk: str) -> Response:
        """Starts a draft of the same project for a later period."""
        proposal, data = self.get_object(), self.read_input(ScheduledPeriodSerializer)
        return self.show(services.carry_over(actor=self.user, proposal=proposal, now=self.now, **data), 201)


router.register("proposals", ProposalViewSet, "proposal")
