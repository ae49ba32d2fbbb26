"""Invoices, payments and costs."""

from datetime import date, datetime
from decimal import Decimal
from uuid import UUID, uuid4

from django.conf import settings
from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month, eastern_date, quarter_of
from portal.errors import Conflict, Refusal
from portal.market.calendar import BusinessCalendar
from portal.web.templatetags import figures
from portal.workflow.audit import audit
from portal.workflow.notices import notify
from qualification.deposits.amounts import deposit_for
from qualification.deposits.models import Deposit, InterestRate, Invoice, Movement
from qualification.proposals.models import Proposal

SECTION = "III.13.1.9.3"
COST_RECORDERS = (Role.CREDIT, Role.REVIEWER)


def lock_deposit(deposit: Deposit) -> Deposit:
    return Deposit.objects.select_for_update(no_key=True).get(pk=deposit.pk)


def lock_open_deposit(deposit: Deposit) -> Deposit:
    deposit = lock_deposit(deposit)
    if deposit.reconciled_at:
        raise Conflict("The deposit is reconciled, and takes nothing more.")
    return deposit


def tell_sponsor(deposit: Deposit, subject: str, now: datetime, body: str = "") -> None:
    people = User.objects.with_role(Role.MAINTAINER).filter(organisation=deposit.project.company_id)
    notify(people, subject=f"{deposit}: {subject}", body=body, url=deposit.get_absolute_url(), now=now)


def issue_invoice(deposit: Deposit, kind: Invoice.Kind, amount: Decimal, now: datetime) -> None:
    due_at, record_by = (
        BusinessCalendar().deadline_after(now, business_days=settings.DEPOSIT_DUE_DAYS + n) for n in (0, 1)
    )
    invoice = deposit.invoices.create(kind=kind, amount=amount, issued_at=now, due_at=due_at, record_by=record_by)
    terms = f"{figures.money(amount)}, due by {figures.eastern(due_at)}"
    audit(None, f"{invoice} for {terms}", record=deposit, now=now)
    tell_sponsor(deposit, terms, now, payment_terms(invoice))


def payment_terms(invoice: Invoice) -> str:
    warning = f" If it is not paid on time, the project is withdrawn, and a late payment cannot undo that ({SECTION})."
    return f"{settings.PAYMENT_INSTRUCTIONS}{'' if invoice.kind == Invoice.Kind.FINAL else warning}"


def invoice_if_used_up(deposit: Deposit, proposal: Proposal, now: datetime) -> None:
    if deposit.needs_top_up and not deposit.open_invoice:
        kind = Invoice.Kind.TOP_UP if deposit.paid else Invoice.Kind.DEPOSIT
        issue_invoice(deposit, kind, deposit_for(proposal) + max(deposit.costs - deposit.paid, Decimal(0)), now)


def require_deposit(proposal: Proposal, actor: User | None, now: datetime) -> None:
    """With a Show of Interest. A deposit from an earlier period serves while less than 90% of it is spent."""
    if not proposal.is_remainder:
        deposit, _ = Deposit.objects.get_or_create(
            project=proposal.project, reconciled_at=None, defaults={"opened_at": now}
        )
        invoice_if_used_up(lock_deposit(deposit), proposal, now)


def invoice_lost_waiver(proposal: Proposal, actor: User | None, now: datetime) -> None:
    """A changed answer may take away the waiver that the first invoice had."""
    for deposit in proposal.project.deposits.filter(reconciled_at=None).select_for_update(no_key=True):
        if (lacking := deposit_for(proposal) - sum(invoice.amount for invoice in deposit.invoices.all())) > 0:
            issue_invoice(deposit, Invoice.Kind.DEPOSIT, lacking, now)


def _require_day(deposit: Deposit, day: date, now: datetime) -> None:
    first, today = eastern_date(deposit.opened_at), eastern_date(now)
    if not first <= day <= today:
        raise Refusal({"day": f"Give a day from {figures.day(first)}, when the deposit was opened, to today."})


@transaction.atomic
def record_payment(*, actor: User, deposit: Deposit, amount: Decimal, day: date, now: datetime) -> None:
    actor.require_role(Role.CREDIT)
    deposit = lock_deposit(deposit)
    if (invoice := deposit.open_invoice) is None:
        raise Conflict(f"No invoice is open. Once one is missed, a payment does not undo the withdrawal ({SECTION}).")
    if (day > eastern_date(invoice.due_at) or now > invoice.record_by) and invoice.kind != Invoice.Kind.FINAL:
        raise Refusal(
            f"{invoice} was due by {figures.eastern(invoice.due_at)}. A late payment is no remedy ({SECTION})."
        )
    if amount != invoice.amount:
        raise Refusal({"amount": f"{invoice} is for {figures.money(invoice.amount)}, to be paid in full ({SECTION})."})
    _require_day(deposit, day, now)
    invoice.state = Invoice.State.PAID
    invoice.save()
    deposit.movements.create(kind=Movement.Kind.PAYMENT, amount=amount, day=day, note=str(invoice))
    audit(actor, f"Recorded the payment of {invoice}, {figures.money(amount)}", record=deposit, now=now)
    tell_sponsor(deposit, f"{figures.money(amount)} received", now)


@transaction.atomic
def record_cost(
    *,
    actor: User,
    deposit: Deposit,
    amount: Decimal,
    day: date,
    note: str,
    now: datetime,
    request_key: UUID | None = None,
) -> None:
    """A negative amount corrects an earlier cost."""
    actor.require_role(*COST_RECORDERS)
    deposit = lock_open_deposit(deposit)
    cost = Movement(
        deposit=deposit, kind=Movement.Kind.COST, amount=-amount, day=day, note=note, request_key=request_key or uuid4()
    )
    if earlier := Movement.objects.filter(request_key=cost.request_key).first():
        if (earlier.deposit, earlier.amount, earlier.day, earlier.note) == (deposit, cost.amount, day, note):
            return
        raise Conflict("This form already recorded another cost. Send it again to record this one too.")
    if not amount or deposit.costs + amount < 0:
        raise Refusal({"amount": f"Give a cost, or a correction of up to {figures.money(-deposit.costs)}."})
    _require_day(deposit, day, now)
    cost.full_clean()
    cost.save()
    audit(actor, f"Recorded a cost of {figures.money(amount)}", reason=note, record=deposit, now=now)


@transaction.atomic
def set_interest_rate(*, actor: User, quarter: Month, percent: Decimal, now: datetime) -> InterestRate:
    actor.require_role(Role.CREDIT)
    if quarter != quarter_of(quarter.first_day):
        raise Refusal({"quarter": "A quarter starts in January, April, July or October."})
    rate = InterestRate(quarter=quarter, percent=percent)
    rate.clean_fields()
    rate.save()
    audit(actor, f"Set the interest on deposits to {rate}", now=now)
    return rate
