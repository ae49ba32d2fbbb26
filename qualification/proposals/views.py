from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse

from portal.accounts.roles import QUALIFICATION_READERS, Role
from portal.market.models import Window
from portal.web.views import FormPage, ListPage, RecordPage
from portal.workflow.submissions import COMPANY
from qualification.proposals import forms, lists, services
from qualification.proposals.models import Proposal
from qualification.schedules.selectors import periods_before


class ProposalList(ListPage):
    roles = QUALIFICATION_READERS
    queryset = Proposal.objects.with_details()
    table_class, filterset_class = lists.ProposalTable, lists.ProposalFilter
    title = "Proposals"
    intro = "New capacity qualifies in two steps: a Show of Interest, and then a qualification package."
    empty = "There are no proposals yet. A sponsor's maintainer starts one."

    def actions(self) -> list[tuple[str, str]]:
        return [("Start a project", reverse("proposals:start"))] if self.user.has_role(Role.MAINTAINER) else []


class StartProposal(FormPage):
    roles = (Role.MAINTAINER,)
    form_class = forms.ProjectForm
    title, submit_label = "Start a project", "Start a draft"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "periods": services.open_periods(self.now)}

    def get_initial(self) -> dict[str, Any]:
        return {"period": periods_before(Window.Kind.SHOW_OF_INTEREST, self.now).first()}

    def intro(self) -> str:
        if services.open_periods(self.now).exists():
            return "You get a list of what this kind of project needs, to fill in in any order."
        return "The ISO has not yet scheduled the next period's qualification, so no project can be started."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        proposal = services.start_proposal(actor=self.user, now=self.now, **data)
        return self.done("Your draft is saved. The ISO's reviewers will see it once you submit it.", proposal)


class CarryOver(RecordPage[Proposal], FormPage):
    queryset = Proposal.objects.with_details()
    form_class = forms.PeriodForm
    title, submit_label = "Carry over to a later period", "Start a draft"
    intro = "The draft starts with these answers and documents, less any capacity that has cleared."

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not COMPANY.includes(self.user, self.record):
            raise PermissionDenied(f"Only a maintainer at its sponsor can carry {self.record} over.")
        return super().dispatch(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "periods": services.later_periods(self.record, self.now)}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        draft = services.carry_over(actor=self.user, proposal=self.record, now=self.now, **data)
        return self.done("Your draft is saved. Check its dates against the new period.", draft)
