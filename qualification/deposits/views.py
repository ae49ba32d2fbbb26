from io import BytesIO
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.dates import eastern_date
from portal.web.blocks import Grid, Panel, stored_grids
from portal.web.downloads import attachment
from portal.web.templatetags import figures
from portal.web.views import ConfirmPage, FormPage, ListPage, PanelsPage, RecordPage
from qualification.deposits import forms, ledger, lists, services, statements
from qualification.deposits.models import DEPOSIT_STAFF, Deposit, InterestRate
from qualification.deposits.panels import describe
from qualification.proposals.models import Proposal


class DepositList(ListPage):
    roles = (*PARTICIPANT_ROLES, *DEPOSIT_STAFF)
    queryset = Deposit.objects.with_details()
    table_class, filterset_class = lists.DepositTable, lists.DepositFilter
    title = "Cost reimbursement deposits"
    intro = "A deposit pays for the ISO's studies of a project. What is left comes back with interest."
    empty = "There are none yet. A deposit is invoiced with a Show of Interest."

    def actions(self) -> list[tuple[str, str]]:
        return [("Interest rates", reverse("deposits:rates"))]


class AboutDeposit(RecordPage[Deposit]):
    queryset = Deposit.objects.with_details()


class DepositPage(AboutDeposit, PanelsPage):
    def title(self) -> str:
        return str(self.record)

    def intro(self) -> str:
        return describe(self.record)

    def back(self) -> tuple[str, str]:
        return "Deposits", reverse("deposits:list")

    def actions(self) -> list[tuple[str, str]]:
        deposit, is_credit, is_open = self.record, self.user.has_role(Role.CREDIT), not self.record.reconciled_at
        offered = {
            ("Record a payment", "pay"): is_credit and deposit.open_invoice,
            ("Record a cost", "cost"): is_open and self.user.has_role(*services.COST_RECORDERS),
            ("Issue the annual statement", "state"): is_open and is_credit,
            ("Reconcile", "reconcile"): is_open and is_credit and not statements.why_not_yet(deposit, self.now),
        }
        return [
            (label, reverse(f"deposits:{name}", args=[deposit.pk])) for (label, name), shown in offered.items() if shown
        ]

    def notes(self) -> list[str]:
        deposit = self.record
        is_low = deposit.paid and deposit.needs_top_up and not (deposit.reconciled_at or deposit.open_invoice)
        return (
            ["Costs have reached 90% of the deposit. The next annual statement will invoice a top-up."]
            if is_low
            else []
        )

    def panels(self) -> list[Panel]:
        deposit, issued = self.record, list(self.record.statements.all())
        interest = [grid for statement in issued for grid in stored_grids(statement.grids) if grid.title == "Interest"]
        files = [
            (
                f"{statement}, {figures.day(statement.issued_at)} (PDF)",
                reverse("deposits:statement", args=[deposit.pk, statement.pk]),
            )
            for statement in issued
        ]
        proposals = Proposal.objects.visible_to(self.user).filter(project=deposit.project_id)
        return [
            Panel("Invoices", grids=[ledger.invoice_grid(deposit)]),
            Panel("Ledger", grids=[ledger.ledger_grid(deposit), *interest], links=files),
            Panel(
                "Proposals", links=[(f"{found} for {found.period_id}", found.get_absolute_url()) for found in proposals]
            ),
        ]


class StatementDownload(AboutDeposit):
    def get(self, request: HttpRequest, pk: int, statement: int) -> HttpResponseBase:
        found = get_object_or_404(self.record.statements, pk=statement)
        return attachment(BytesIO(ledger.statement_pdf(found)), f"deposit-statement-{found.pk}.pdf")


class PaymentPage(AboutDeposit, FormPage):
    roles = (Role.CREDIT,)
    form_class = forms.PaymentForm
    title = submit_label = "Record a payment"

    def intro(self) -> str:
        return describe(self.record)

    def get_initial(self) -> dict[str, Any]:
        return {"day": eastern_date(self.now)}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.record_payment(actor=self.user, deposit=self.record, now=self.now, **data)
        return self.done("The payment is recorded.", self.record)


class CostPage(AboutDeposit, FormPage):
    roles = services.COST_RECORDERS
    form_class = forms.CostForm
    title = submit_label = "Record a cost"

    def get_initial(self) -> dict[str, Any]:
        return {"day": eastern_date(self.now)}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.record_cost(actor=self.user, deposit=self.record, now=self.now, **data)
        return self.done("The cost is recorded.", self.record)


class AnnualStatementPage(AboutDeposit, ConfirmPage):
    roles = (Role.CREDIT,)
    title = submit_label = "Issue the annual statement"
    intro = "The portal issues one a year by itself. With costs at 90% of the deposit or more, it invoices a top-up."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        statements.issue_annual_statement(actor=self.user, deposit=self.record, now=self.now)
        return self.done("The statement is issued.", self.record)


class ReconcilePage(AboutDeposit, ConfirmPage):
    roles = (Role.CREDIT,)
    title = submit_label = "Reconcile"

    def intro(self) -> str:
        return f"{statements.preview(self.record, self.now)} No cost can be added later."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        statements.reconcile(actor=self.user, deposit=self.record, now=self.now)
        return self.done("The deposit is reconciled.", self.record)


class RatesPage(PanelsPage):
    title, offers_export = "Interest rates", True
    intro = "The Commission's quarterly rates under 18 CFR 35.19a, which apply when a deposit is reconciled."

    def actions(self) -> list[tuple[str, str]]:
        return [("Set a rate", reverse("deposits:set_rate"))] if self.user.has_role(Role.CREDIT) else []

    def panels(self) -> list[Panel]:
        rows = [[rate.quarter.name, f"{rate.percent}%"] for rate in InterestRate.objects.all()]
        return [Panel("Rates", grids=[Grid("Rates", ["Quarter from", "Yearly rate"], rows, [1])])]


class SetRatePage(FormPage):
    roles = (Role.CREDIT,)
    form_class = forms.RateForm
    title = "Set an interest rate"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.set_interest_rate(actor=self.user, now=self.now, **data)
        return self.done("The rate is saved.", "deposits:rates")
