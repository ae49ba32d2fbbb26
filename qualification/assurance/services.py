from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import transaction

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.dates import DAYS_IN_YEAR, Month, eastern_time
from portal.errors import Conflict, Refusal
from portal.numbers import Fraction, to_decimal
from portal.web.templatetags.figures import money
from portal.wording import counted
from portal.workflow.answers import section_answers
from portal.workflow.audit import audit
from portal.workflow.sections import Section, save_answers
from portal.workflow.services import create_record, make_move, start_draft
from qualification.assurance.credit import run_credit_tests
from qualification.assurance.models import Account, Instrument, InterestRun, Movement
from qualification.assurance.models.instrument import Kind
from qualification.assurance.workflow import INSTRUMENTS

PROFILE = Section(
    "",
    "Credit profile",
    questions=["pays_well_since", "is_demand_response_only"],
    optional={"pays_well_since", "is_demand_response_only"},
)


def open_accounts() -> None:
    new = Organisation.objects.participants().filter(account=None)
    Account.objects.bulk_create((Account(company=company) for company in new), ignore_conflicts=True)


def start_instrument(*, actor: User, kind: str, now: datetime, request_key: UUID | None = None) -> Instrument:
    actor.require_role(Role.MAINTAINER)
    return start_draft(Instrument(company=actor.organisation, kind=kind), actor=actor, now=now, request_key=request_key)


@transaction.atomic
def change_profile(*, actor: User, account: Account, answers: Mapping[str, Any], now: datetime) -> None:
    actor.require_role(Role.CREDIT)
    account = Account.objects.lock(account.pk)
    save_answers(account, answers)
    facts = "\n".join(f"{answer.label}: {answer.text}" for answer in section_answers(account, [PROFILE]))
    audit(actor, "Changed its credit profile", record=account, reason=facts, now=now)


@transaction.atomic
def record_wire(*, actor: User, account: Account, amount: Decimal, wire_reference: str, now: datetime) -> Instrument:
    """For cash that arrives with no word from the company. The reference keeps it from being entered twice."""
    actor.require_role(Role.CREDIT)
    Account.objects.lock(account.pk)
    cash = Instrument(company=account.company, kind=Kind.CASH, amount=amount, wire_reference=wire_reference)
    cash.state, cash.submitted_at = Instrument.State.SUBMITTED, now
    cash, _ = create_record(cash, actor=actor, now=now)
    accepted: Instrument = make_move(INSTRUMENTS, cash, "accept", actor=actor, now=now)
    return accepted


@transaction.atomic
def pay_interest(*, actor: User, month: Month, percent: Decimal, now: datetime) -> InterestRun:
    """On each day's closing balance of cash."""
    actor.require_role(Role.CREDIT)
    if now < month.end:
        raise Refusal({"month": f"{month.name} has not ended."})
    run = InterestRun(month=month, percent=percent)
    run.clean_fields()
    if not InterestRun.objects.get_or_create(month=month, defaults={"percent": percent})[1]:
        raise Conflict(f"The interest for {month.name} has been paid.")
    closes = [eastern_time(month.first_day + timedelta(days=day)) for day in range(1, month.last_day.day + 1)]
    dollar_days: dict[str, Decimal] = defaultdict(Decimal)
    for cash in Movement.objects.filter(holding=None, sent_at__lt=month.end):
        dollar_days[cash.company_id] += cash.amount * sum(cash.sent_at < close for close in closes)
    earned = {
        company: to_decimal(Fraction(total * percent) / 100 / DAYS_IN_YEAR) for company, total in dollar_days.items()
    }
    paid = sorted(company for company, amount in earned.items() if amount > 0)
    for company in paid:
        Account.objects.lock(company)
        note = f"{month.name} at {percent}% a year, on an average of {money(dollar_days[company] / len(closes))}"
        Movement.objects.create(
            company_id=company, kind=Movement.Kind.INTEREST, amount=earned[company], at=now, sent_at=now, note=note
        )
    audit(actor, f"{run}: paid to {counted(len(paid), 'account')}", now=now)
    run_credit_tests(paid, now)
    return run
