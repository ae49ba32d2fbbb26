"""What follows when a deposit is unpaid, or its dates pass."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial

from portal.market.models import Period
from portal.workflow.audit import audit
from portal.workflow.definition import Check
from portal.workflow.services import make_move
from portal.workflow.sweeps import apply_once
from qualification.deposits.models import Deposit, Invoice
from qualification.deposits.services import SECTION, lock_deposit
from qualification.deposits.statements import issue_annual_statement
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
