from copy import copy
from typing import Any

from django.http import HttpResponse
from django.urls import reverse

from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.web.views import FormPage, ListPage
from portal.workflow.record_views import RecordFormPage
from qualification.proposals import forms, lists, services
from qualification.proposals.models import PROPOSAL_READERS, Proposal
from qualification.proposals.workflow import PROPOSALS


class ProposalList(ListPage):
    roles = (*PARTICIPANT_ROLES, *PROPOSAL_READERS)
    queryset = Proposal.objects.with_details()
    table_class, filterset_class = lists.ProposalTable, lists.ProposalFilter
    title = "Proposals"
    intro = "A Show of Interest is a new generator's first step towards the Forward Capacity Auction."
    empty = "There are no proposals yet. A sponsor's maintainer starts one with a Show of Interest."

    def actions(self) -> list[tuple[str, str]]:
        return [("Start a Show of Interest", reverse("proposals:start"))] if self.user.has_role(Role.MAINTAINER) else []


class StartProposal(FormPage):
    roles = (Role.MAINTAINER,)
    form_class = forms.NewProposalForm
    title = "Show of Interest for a generator"
    intro = "A name is enough to save a draft. Next you attach your site control document, check it all, and submit."
    submit_label = "Save draft"

    def get_form_kwargs(self) -> dict[str, Any]:
        contact = {"contact_name": self.user.name, "contact_email": self.user.email}
        return {**super().get_form_kwargs(), "now": self.now, "initial": contact}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        proposal = services.start_proposal(actor=self.user, now=self.now, **data)
        return self.done("Your draft is saved. The ISO's reviewers will see it once you submit it.", proposal)


class EditProposal(RecordFormPage):
    workflow = PROPOSALS
    form_class = forms.EditProposalForm

    def title(self) -> str:
        return f"Edit {self.record}"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": copy(self.record)}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        proposal = services.edit_proposal(actor=self.user, proposal=self.record, now=self.now, **data)
        return self.done("Your changes are saved.", proposal)
