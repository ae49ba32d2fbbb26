"""The yearly statement with its top-up, and the final one with its refund or charge (III.13.1.9.3.2)."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from operator import attrgetter

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.batches import grouped
from portal.dates import Month, eastern_date
from portal.errors import Conflict, Refusal
from portal.numbers import Fraction, to_decimal
from portal.web.blocks import Grid, store_grids
from portal.web.templatetags import figures
from portal.workflow.audit import audit
from portal.workflow.questions import given
from qualification.deposits import amounts
from qualification.deposits.ledger import invoice_grid, ledger_grid
from qualification.deposits.models import Deposit, InterestRate, Invoice, Movement
from qualification.deposits.services import invoice_if_used_up, issue_invoice, lock_open_deposit, tell_sponsor
from qualification.existing.models import Award
from qualification.proposals.models import Proposal


def _issue(deposit: Deposit, title: str, actor: User | None, now: datetime, *working: Grid) -> None:
    grids = store_grids([ledger_grid(deposit), *working, invoice_grid(deposit)])
    deposit.statements.create(title=title, issued_at=now, grids=grids)
    audit(actor, f"Issued the {title.lower()}", record=deposit, now=now)
    tell_sponsor(deposit, title.lower(), now, ledger_grid(deposit).note)


@transaction.atomic
def issue_annual_statement(*, actor: User | None, deposit: Deposit, now: datetime) -> None:
    if actor:
        actor.require_role(Role.CREDIT)
    deposit = lock_open_deposit(deposit)
    if any(eastern_date(statement.issued_at) == eastern_date(now) for statement in deposit.statements.all()):
        raise Conflict("A statement has already been issued today.")
    proposals = deposit.project.proposals.order_by("-period_id")
    if active := next((p for p in proposals if p.state in Proposal.LIVE or p.cleared_mw), None):
        invoice_if_used_up(deposit, active, now)
    _issue(deposit, "Annual statement", actor, now)


def why_not_yet(deposit: Deposit, now: datetime) -> str:
    """Why it cannot be reconciled yet, if it cannot."""
    return reasons_to_wait([deposit], now)[deposit]


def reasons_to_wait(deposits: Sequence[Deposit], now: datetime) -> dict[Deposit, str]:
    proposals = Proposal.objects.filter(project__in=[each.project_id for each in deposits]).select_related(
        "entry", "period"
    )
    by_project = grouped(proposals, attrgetter("project_id"), (each.project_id for each in deposits))
    codes = [given(each.entry).code for each in proposals if each.state == Proposal.State.CLOSED]
    awards = {(a.unit.code, a.period): a for a in Award.objects.filter(unit__code__in=codes).select_related("unit")}
    return {each: _reason_to_wait(by_project[each.project_id], awards, eastern_date(now)) for each in deposits}


def _reason_to_wait(proposals: Iterable[Proposal], awards: Mapping[tuple[str, str], Award], today: date) -> str:
    for proposal in proposals:
        if proposal.state in Proposal.LIVE:
            return f"The proposal for {proposal.period_id} is still going on (III.13.1.9.3.2.2)."
        if proposal.state != Proposal.State.CLOSED:
            continue
        award = awards.get((given(proposal.entry).code, proposal.period_id))
        if award and not award.mw:  # terminated
            continue
        if today < proposal.period.first_day:
            return f"It offered for {proposal.period_id}, so this waits until that period starts (III.13.1.9.3.2.1)."
        if award and proposal.is_unbuilt and not (award.commercial_on and award.commercial_on <= today):
            return "It cleared, so this waits for its commercial operation (III.13.1.9.3.2.1)."
    return ""


def _interest(deposit: Deposit, today: date) -> tuple[Decimal, Grid]:
    rates, used = dict(InterestRate.objects.values_list("quarter", "percent")), {}

    def rate_in(quarter: Month) -> Decimal:
        if quarter not in rates:
            raise Refusal(f"Set the interest rate of the quarter from {quarter.name} first (III.13.1.9.3.2).")
        used[quarter] = rates[quarter]
        return Decimal(rates[quarter])

    kind, sign = (Movement.Kind.PAYMENT, 1) if deposit.balance > 0 else (Movement.Kind.COST, -1)
    side = [(line.day, sign * line.amount) for line in deposit.movements.all() if line.kind == kind]
    parts = [
        (day, sign * part, to_decimal(sign * Fraction(part) * (amounts.growth(day, today, rate_in) - 1)))
        for day, part in amounts.last_dollars(side, abs(deposit.balance))
    ]
    rows = [[figures.day(day), figures.money(part), figures.money(interest)] for day, part, interest in parts]
    shown = ", ".join(f"{rate}% from {quarter.name}" for quarter, rate in sorted(used.items()))
    note = f"By the day, on a year of 365, and compounded each quarter: {shown}." if used else ""
    return sum((interest for *_, interest in parts), Decimal(0)), Grid(
        "Interest", ["From", "On", "Interest"], rows, [1, 2], note
    )


def preview(deposit: Deposit, now: datetime) -> str:
    try:
        interest, _ = _interest(deposit, eastern_date(now))
    except Refusal as refusal:
        return str(refusal.messages[0])
    total = deposit.balance + interest
    outcome = f"{figures.money(abs(total))} is {'invoiced' if total < 0 else 'refunded'}"
    return f"{outcome}, of which {figures.money(abs(interest))} is interest to today."


@transaction.atomic
def reconcile(*, actor: User, deposit: Deposit, now: datetime) -> None:
    actor.require_role(Role.CREDIT)
    deposit, today = lock_open_deposit(deposit), eastern_date(now)
    if reason := why_not_yet(deposit, now):
        raise Refusal(reason)
    interest, working = _interest(deposit, today)
    deposit.invoices.filter(state=Invoice.State.DUE).update(state=Invoice.State.CANCELLED)
    if interest:
        deposit.movements.create(kind=Movement.Kind.INTEREST, amount=interest, day=today, note="18 CFR 35.19a(a)(2)")
    if deposit.balance > 0:
        deposit.movements.create(kind=Movement.Kind.REFUND, amount=-deposit.balance, day=today, note="to the sponsor")
    elif deposit.balance < 0:
        issue_invoice(deposit, Invoice.Kind.FINAL, -deposit.balance, now)
    deposit.reconciled_at = now
    deposit.save()
    _issue(deposit, "Final statement", actor, now, working)
