from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.router import router
from portal.workflow.record_api import RECORD_FIELDS, DocumentedViewSet, RecordSerializer
from qualification.proposals import services
from qualification.proposals.lists import ProposalFilter
from qualification.proposals.models import FORM_FIELDS, Proposal
from qualification.proposals.workflow import PROPOSALS


class ProposalSerializer(RecordSerializer[Proposal]):
    class Meta:
        model = Proposal
        fields = [*RECORD_FIELDS, "sponsor", "submitted_at", *FORM_FIELDS]


class ProposalEditSerializer(ProposalSerializer):
    version = serializers.IntegerField(
        required=False, help_text="If given, the edit is refused when it is out of date."
    )


class ProposalViewSet(DocumentedViewSet[Proposal]):
    workflow = PROPOSALS
    queryset = Proposal.objects.with_details()
    serializer_class = ProposalSerializer
    filterset_class = ProposalFilter

    def create(self, request: Request) -> Response:
        """Saves a draft. Attach its site control document, and then make the move `submit`."""
        return self.show(
            services.start_proposal(actor=self.user, now=self.now, **self.read_input(ProposalSerializer)), 201
        )

    @extend_schema(request=ProposalEditSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        proposal = self.get_object()
        answers = self.read_input(ProposalEditSerializer, partial=True)
        return self.show(services.edit_proposal(actor=self.user, proposal=proposal, now=self.now, **answers))


router.register("proposals", ProposalViewSet, "proposal")
