"""Payments and remittances, what is left unpaid, and the default that follows."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from uuid import UUID, uuid4

from django.db import transaction

from portal.accounts.models import ISO, User
from portal.accounts.roles import Role
from portal.dates import eastern_date, eastern_time, show_day
from portal.errors import Conflict, Refusal
from portal.market.calendar import BusinessCalendar
from portal.web.templatetags.figures import money
from portal.workflow.audit import audit
from portal.workflow.sweeps import apply_each_once
from qualification.assurance.credit import run_credit_tests, tell_company
from qualification.assurance.models import Account
from qualification.assurance.steps import Level, Step, as_steps
from settlement.billing.models import OpenStatement, Payment, Statement

CASHIERS = (Role.SETTLEMENTS, Role.CREDIT)


@transaction.atomic
def record_payment(
    *,
    actor: User,
    statement: Statement,
    amount: Decimal,
    day: date,
    now: datetime,
    reference: str = "",
    request_key: UUID | None = None,
) -> Payment:
    actor.require_role(*CASHIERS)
    if statement.participant_id == ISO:
        raise Refusal("The ISO's own account is not paid.")
    Account.objects.lock(statement.participant_id)
    statement = Statement.objects.get(pk=statement.pk)
    terms = {"statement": statement, "amount": amount, "day": day, "reference": reference}
    if request_key and (earlier := Payment.objects.filter(request_key=request_key).first()):
        if all(getattr(earlier, name) == value for name, value in terms.items()):
            return earlier
        raise Conflict("This form already recorded another payment. Send it again to record this one too.")
    if not eastern_date(statement.issued_at) <= day <= eastern_date(now):
        raise Refusal({"day": f"Give a day from {show_day(eastern_date(statement.issued_at))}, its issue, to today."})
    that_day = sum((payment.amount for payment in statement.payments.all() if payment.day == day), Decimal(0))
    if amount < -that_day:
        raise Refusal(
            {"amount": f"A correction takes the day of the payment, and {money(that_day)} is recorded for it."}
        )
    if not amount or amount > statement.balance:
        raise Refusal({"amount": f"Give more than zero, up to the {money(statement.balance)} that is unpaid."})
    payment = Payment(by=actor, at=now, request_key=request_key or uuid4(), **terms)
    payment.full_clean()
    payment.save()
    if statement.balance:
        OpenStatement.objects.get_or_create(statement=statement)
    else:
        OpenStatement.objects.filter(statement=statement).delete()
    audit(
        actor, f"Recorded a payment of {money(amount)} on {show_day(day)}", reason=reference, record=statement, now=now
    )
    if statement.kind == Statement.Kind.INVOICE and eastern_date(now) > statement.due_on:
        run_credit_tests([statement.participant_id], now)
    return payment


@transaction.atomic
def record_paid_in_full(*, actor: User, statements: list[Statement], day: date, now: datetime) -> list[Payment]:
    actor.require_role(*CASHIERS)
    payments = []
    for statement in sorted(statements, key=lambda statement: statement.participant_id):
        if balance := statement.balance:
            payments.append(record_payment(actor=actor, statement=statement, amount=balance, day=day, now=now))
    return payments


def default_at(invoice: Statement, calendar: BusinessCalendar) -> datetime:
    """Staff have a Business Day to record a payment that came on time."""
    return calendar.deadline_after(eastern_time(invoice.due_on), business_days=1)


def overdue_steps(company: str, now: datetime) -> Iterator[Step]:
    """What is in default must be covered by collateral, on top of all else."""
    invoices = Statement.objects.invoices().filter(participant=company, due_on__lt=eastern_date(now))
    calendar = BusinessCalendar()
    for invoice in invoices.prefetch_related("payments"):
        if (since := default_at(invoice, calendar)) < now:
            payments = list(invoice.payments.all())
            levels = [
                Level(at, invoice.printed_total - sum(paid.amount for paid in payments if paid.at <= at), why)
                for at, why in [(since, "Not paid when due"), *((p.at, "Paid") for p in payments if p.at > since)]
            ]
            yield from as_steps(str(invoice), levels)


def declare_defaults(now: datetime) -> None:
    calendar = BusinessCalendar()
    overdue = Statement.objects.invoices().unpaid().filter(due_on__lt=eastern_date(now))
    defaults = {
        f"payment default {invoice.number}": partial(_declare_default, invoice, now)
        for invoice in overdue
        if default_at(invoice, calendar) < now
    }
    apply_each_once(defaults, now)


def _declare_default(invoice: Statement, now: datetime) -> None:
    account = Account.objects.lock(invoice.participant_id)
    subject = f"Payment default: {money(invoice.balance)} of {invoice} was due on {show_day(invoice.due_on)}"
    audit(None, subject, record=invoice, now=now)
    tell_company(account, subject, now, "Until it is paid, it bears interest and needs collateral.", and_staff=True)
    run_credit_tests([account.pk], now)
