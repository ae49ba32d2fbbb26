"""What a deposit asks of people, and what follows when its dates pass."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial

from django.db.models import Q

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.market.models import Period
from portal.web.registry import Todo
from portal.web.templatetags import figures
from portal.workflow.audit import audit
from portal.workflow.definition import Check
from portal.workflow.services import make_move
from portal.workflow.sweeps import apply_once
from qualification.deposits.models import Deposit, Invoice
from qualification.deposits.services import SECTION, lock_deposit
from qualification.deposits.statements import issue_annual_statement, why_not_yet
from qualification.proposals.models import Proposal
from qualification.proposals.workflow import PROPOSALS

YEAR = timedelta(days=365)


def paid_checks(proposal: Proposal, now: datetime) -> Iterator[Check]:
    if deposit := proposal.project.deposits.filter(reconciled_at=None).first():
        is_paid = (
            not deposit.invoices.filter(kind=Invoice.Kind.DEPOSIT, state=Invoice.State.DUE).exists()
            and deposit.paid > 0
        )
        yield Check.of(is_paid, "The first deposit is paid", "The deposit is not yet paid", SECTION)


def withdraw_unpaid(now: datetime) -> None:
    overdue = Invoice.objects.filter(state=Invoice.State.DUE, record_by__lt=now).exclude(kind=Invoice.Kind.FINAL)
    for invoice in overdue:
        apply_once(f"missed {invoice}", now, partial(_miss, invoice, now))


def _miss(invoice: Invoice, now: datetime) -> None:
    Period.objects.lock_all()  # before the deposit, as a submission takes them in that order
    deposit = lock_deposit(invoice.deposit)
    if deposit.invoices.filter(pk=invoice.pk, state=Invoice.State.DUE).update(state=Invoice.State.MISSED):
        audit(None, f"{invoice} was not paid on time", record=deposit, now=now)
        for proposal in deposit.project.proposals.filter(state__in=Proposal.LIVE):
            make_move(PROPOSALS, proposal, "withdraw_unpaid", actor=None, now=now)


def issue_annual_statements(now: datetime) -> None:
    recent = Deposit.objects.filter(statements__issued_at__gt=now - YEAR)
    for deposit in Deposit.objects.filter(reconciled_at=None, opened_at__lte=now - YEAR).exclude(pk__in=recent):
        key = f"statement {deposit.pk} {now:%Y-%m-%d}"
        apply_once(key, now, partial(issue_annual_statement, actor=None, deposit=deposit, now=now))


def deposits_due(user: User, now: datetime) -> Iterator[Todo]:
    is_credit = user.has_role(Role.CREDIT)
    if not (is_credit or user.has_role(Role.MAINTAINER)):
        return
    deposits = Deposit.objects.visible_to(user)
    # Once a project has ended, reconciling cancels what it has not paid, and invoices any costs instead.
    still_matters = Q(kind=Invoice.Kind.FINAL) | Q(
        deposit__in=deposits.filter(project__proposals__state__in=Proposal.LIVE)
    )
    due = Invoice.objects.filter(still_matters, deposit__in=deposits, state=Invoice.State.DUE)
    for invoice in due.select_related("deposit__project"):
        action = f"{'Record the payment of' if is_credit else 'Pay'} {invoice}, {figures.money(invoice.amount)}"
        yield Todo(
            str(invoice.deposit),
            invoice.deposit.get_absolute_url(),
            action,
            invoice.record_by if is_credit else invoice.due_at,
        )
    ended = deposits.filter(reconciled_at=None).exclude(project__proposals__state__in=Proposal.LIVE)
    for deposit in ended if is_credit else ():
        if not why_not_yet(deposit, now):
            yield Todo(str(deposit), deposit.get_absolute_url(), "Record any last costs, and reconcile it")
