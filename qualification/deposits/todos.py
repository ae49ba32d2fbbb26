from collections.abc import Iterator
from datetime import datetime

from django.db.models import Q

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.web.registry import Todo
from portal.web.templatetags import figures
from qualification.deposits.models import Deposit, Invoice
from qualification.deposits.statements import why_not_yet
from qualification.proposals.models import Proposal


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
