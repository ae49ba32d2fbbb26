"""Makes a month's statements from its run and from the adjustments that are due."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from django.conf import settings
from django.db.models import Sum

from portal.accounts.models import ISO, Organisation
from portal.dates import eastern_date, show_day
from portal.market.calendar import BusinessCalendar
from portal.numbers import NO_MONEY
from portal.web.templatetags.figures import money
from qualification.assurance.credit import leave_tests_to_the_sweep
from qualification.assurance.models import Account
from settlement.billing.arrears import arrears_adjustments
from settlement.billing.deposits import deposit_adjustments
from settlement.billing.models import ISO_ACCOUNT, Adjustment, Carriage, OpenStatement, Statement
from settlement.billing.notices import tell_companies
from settlement.rules.items import Item
from settlement.runs.models import Run


def issue_statements(run: Run, now: datetime) -> list[Statement]:
    Adjustment.objects.bulk_create([*arrears_adjustments(run.month, now), *deposit_adjustments(run.month, now)])
    due = list(Adjustment.objects.filter(carried=None, not_before__lte=run.month))
    due += Adjustment.objects.bulk_create(_isos_side(due, run, now))
    statements = {each.participant_id: each for each in Statement.objects.bulk_create(_statements(run, due, now))}
    Carriage.objects.bulk_create(Carriage(statement=statements[row.participant_id], adjustment=row) for row in due)
    owed = (each for each in statements.values() if each.printed_total and each.participant_id != ISO)
    OpenStatement.objects.bulk_create(OpenStatement(statement=each) for each in owed)
    subject = f"Your statement for {run.month.name} is ready"
    notices = {company: (_terms(each), each.get_absolute_url()) for company, each in statements.items()}
    tell_companies(subject, notices, now)
    # A new statement moves only a load's requirement, or one that its company has from being a load before.
    loads = run.lines.filter(item=Item.LOAD_CHARGE).values_list("participant", flat=True)
    required = Account.objects.exclude(required=0).values_list("pk", flat=True)
    leave_tests_to_the_sweep(statements.keys() & {*loads, *required}, now)
    return list(statements.values())


def _terms(statement: Statement) -> str:
    owed = "is due by" if statement.kind == Statement.Kind.INVOICE else "will be paid to you on"
    return f"{statement}: {money(statement.printed_total)} {owed} {show_day(statement.due_on)}."


def _isos_side(due: Iterable[Adjustment], run: Run, now: datetime) -> Iterator[Adjustment]:
    """The ISO is the other side of all but a resettlement, so the month's statements still net to zero."""
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for adjustment in due:
        sums[adjustment.kind] += adjustment.amount
    for kind, amount in sums.items():
        if amount and kind != Adjustment.Kind.RESETTLEMENT:
            about = {"kind": kind, "month": run.month, "not_before": run.month, "created_at": now}
            description = f"The ISO's side of each {Adjustment.Kind(kind).label.lower()}"
            yield Adjustment(participant=Organisation.objects.iso(), amount=-amount, description=description, **about)


def _statements(run: Run, due: Sequence[Adjustment], now: datetime) -> Iterator[Statement]:
    """One for each participant with a line, an obligation or an adjustment."""
    sums = defaultdict(Decimal, dict.fromkeys(run.obligations.values_list("participant", flat=True), NO_MONEY))
    sums.update(run.lines.order_by().values_list("participant").annotate(Sum("amount")))
    forfeits = run.lines.filter(item=Item.COLLATERAL_FORFEIT).order_by().values_list("participant")
    drawn = defaultdict(Decimal, {participant: -amount for participant, amount in forfeits.annotate(Sum("amount"))})
    apart: dict[str, Decimal] = defaultdict(Decimal)
    for adjustment in due:
        sums[adjustment.participant_id] += adjustment.amount
        if adjustment.kind == Adjustment.Kind.DEPOSIT_INVOICE:
            apart[adjustment.participant_id] -= adjustment.amount
        elif adjustment.item == Item.COLLATERAL_FORFEIT:
            drawn[adjustment.participant_id] -= adjustment.amount
    names = {**dict(Organisation.objects.values_list("pk", "name")), ISO: ISO_ACCOUNT}
    calendar, today = BusinessCalendar(), eastern_date(now)
    invoice = {"kind": Statement.Kind.INVOICE, "due_on": calendar.add(today, settings.INVOICE_DUE_DAYS)}
    advice = {"kind": Statement.Kind.REMITTANCE_ADVICE, "due_on": calendar.add(today, settings.REMITTANCE_PAID_DAYS)}
    for position, participant in enumerate(sorted(sums, key=lambda company: (company == ISO, company)), start=1):
        payable = sums[participant] + drawn[participant] + apart[participant]
        yield Statement(
            number=f"{run.month}-{position:04}",
            run=run,
            month=run.month,
            participant_id=participant,
            participant_name=names[participant],
            total=sums[participant],
            paid_from_collateral=drawn[participant],
            invoiced_apart=apart[participant],
            printed_total=abs(payable),
            issued_at=now,
            **(invoice if payable < 0 else advice),
        )
