from typing import Any

from django.http import HttpResponse
from django.urls import reverse

from auctions.base.panels import prices_grid
from auctions.base.views import CancelPage, StepPage, TermsPage
from auctions.reconfiguration import clearing, forms, orders, scheduling
from auctions.reconfiguration.models import Capacity, Reconfiguration
from portal.accounts.roles import Role
from portal.web.blocks import Panel
from portal.web.views import FormPage
from portal.wording import counted
from portal.workflow.definition import Check


class SchedulePage(FormPage):
    roles = (Role.AUCTION_MANAGER,)
    form_class = forms.ScheduleForm
    title = "Schedule a period's auctions"
    submit_label = "Schedule"
    intro = (
        "Three annual auctions and one for each month, as far as there is still time. You can then move any of them."
    )

    def get_initial(self) -> dict[str, Any]:
        return {"period": self.request.GET.get("period")}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        added = scheduling.schedule_auctions(actor=self.user, now=self.now, **data)
        url = f"{reverse('reconfiguration:list')}?period={data['period']}"
        return self.done(f"Scheduled {counted(len(added), 'auction')}.", url)


class ChangeTerms(TermsPage):
    queryset = Reconfiguration.objects.all()

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        scheduling.change_terms(actor=self.user, auction=self.record, answers=data, now=self.now)
        return self.done("The terms are saved.", self.record)


class CancelAuction(CancelPage):
    queryset = Reconfiguration.objects.all()


class ClearAuction(StepPage[Reconfiguration]):
    queryset = Reconfiguration.objects.all()
    title = submit_label = "Clear the auction"
    intro = "Only staff see the results until they are approved. Until then you can reject for reliability."

    def checks(self) -> list[Check]:
        return list(clearing.clearing_checks(self.record, self.now))

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        clearing.clear_auction(actor=self.user, auction=self.record, now=self.now)
        return self.done("The auction is cleared.", self.record)


class RejectOrders(StepPage[Capacity]):
    queryset = Capacity.objects.with_details()
    form_class = forms.RejectionForm
    title = "Reject for reliability"
    submit_label = "Reject, and clear again"
    intro = "A resource is rejected whole, and its company is told why after the auction. This cannot be undone."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "choices": clearing.cleared_sides(self.record)}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        clearing.reject_orders(actor=self.user, capacity=self.record, now=self.now, **data)
        return self.done(f"The auction is cleared again, without {self.record}.", self.record.auction)


class DecidePlan(StepPage[Capacity]):
    queryset = Capacity.objects.with_details()
    roles = (Role.REVIEWER,)
    form_class = forms.PlanDecisionForm
    title = submit_label = "Decide on the plan"

    def panels(self) -> list[Panel]:
        return [Panel("The plan", self.record.plan)]

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        orders.decide_plan(actor=self.user, capacity=self.record, now=self.now, **data)
        return self.done("Your decision is recorded.", self.record)


class ApproveResults(StepPage[Reconfiguration]):
    queryset = Reconfiguration.objects.all()
    roles = (Role.REVIEWER,)
    form_class = forms.ApprovalForm
    title = submit_label = "Approve the results"
    intro = "What cleared goes into the ledger, and each company is told its results. This cannot be undone."

    def get_initial(self) -> dict[str, Any]:
        return {"clearing": self.record.clearing}

    def checks(self) -> list[Check]:
        if self.record.state != Reconfiguration.State.CLEARED:
            return []
        return list(clearing.approval_checks(self.record, self.user, self.now, is_current=not self.record.is_outdated))

    def panels(self) -> list[Panel]:
        return [Panel("Clearing prices", grids=[prices_grid(self.record)])]

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        clearing.approve_results(actor=self.user, auction=self.record, now=self.now, **data)
        return self.done("The results are approved, and in the ledger.", self.record)
