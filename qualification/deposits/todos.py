from collections.abc import Iterator
from datetime import datetime

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.accounts.selectors import prepared_for_reader
from portal.dates import Month
from portal.web.registry import Many, Todo, first_and_the_rest, in_two_reads
from portal.web.templatetags import figures
from qualification.deposits.models import DEPOSIT_STAFF, Deposit, Invoice
from qualification.deposits.statements import reasons_to_wait
from qualification.existing.models import Award
from qualification.proposals.models import Proposal


def _unpaid(user: User) -> QuerySet[Invoice]:
    # Once a project has ended, reconciling cancels what it has not paid, and invoices any costs instead.
    is_live = Exists(Proposal.objects.filter(project=OuterRef("deposit__project"), state__in=Proposal.LIVE))
    visible = Invoice.objects.filter(user.may_read("deposit__project__company", staff=DEPOSIT_STAFF))
    due = visible.filter(Q(kind=Invoice.Kind.FINAL) | is_live, state=Invoice.State.DUE)
    return due.select_related("deposit__project").order_by("due_at", "pk")


_own_unpaid = prepared_for_reader(_unpaid)


def _invoice_todo(invoice: Invoice, deed: str, due: datetime) -> Todo:
    action = f"{deed} {invoice}, {figures.money(invoice.amount)}"
    return Todo(str(invoice.deposit), invoice.deposit.get_absolute_url(), action, due)


def _to_reconcile(now: datetime) -> Iterator[Todo]:
    """Most ended projects wait for their period, and the query spares asking each of those why."""
    terminated = Award.objects.filter(unit__code=OuterRef("entry__code"), period=OuterRef("period_id"), mw=0)
    awaits_period = Q(state=Proposal.State.CLOSED, period__gt=Month.of(now).period) & ~Exists(terminated)
    going_on = Proposal.objects.filter(Q(state__in=Proposal.LIVE) | awaits_period)
    ended = Deposit.objects.filter(reconciled_at=None).exclude(Exists(going_on.filter(project=OuterRef("project"))))
    for deposits in in_two_reads(ended.select_related("project").order_by("pk")):
        for deposit in (deposit for deposit, reason in reasons_to_wait(deposits, now).items() if not reason):
            yield Todo(str(deposit), deposit.get_absolute_url(), "Record any last costs, and reconcile it")


def deposits_due(user: User, now: datetime) -> Iterator[Todo | Many]:
    if user.has_role(Role.MAINTAINER):
        yield from (_invoice_todo(invoice, "Pay", invoice.due_at) for invoice in _own_unpaid(user))
    if user.has_role(Role.CREDIT):
        to_record = (
            _invoice_todo(each, "Record the payment of", each.record_by) for each in first_and_the_rest(_unpaid(user))
        )
        yield Many(to_record, Todo("More deposits are unpaid", reverse("deposits:list"), "Find them in the list"))
        yield Many(
            _to_reconcile(now), Todo("More deposits to reconcile", reverse("deposits:list"), "Find them in the list")
        )
