"""The demo's past statements, with their payments, a resettlement and disputes."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from demo.companies import SELLER
from demo.market import MONTHS_OF_HISTORY
from portal.accounts.models import User
from portal.dates import Month, eastern_date
from portal.market.models import Resource
from portal.tables.sources import Sheet
from portal.workflow.models import Job
from portal.workflow.services import make_move
from qualification.assurance.credit import run_credit_tests
from qualification.assurance.models import Account
from settlement.billing.models import Statement
from settlement.billing.payments import record_paid_in_full, record_payment
from settlement.billing.services import issue_run
from settlement.disputes.models import MeterError
from settlement.disputes.services import open_dispute, report_meter_error
from settlement.disputes.workflow import DISPUTES
from settlement.inputs.models import Reading
from settlement.metering.services import load_table
from settlement.rules.items import Item
from settlement.runs.computing import compute_run
from settlement.runs.dates import statements_due
from settlement.runs.services import start_run

LATE_PAYER, LEFT_UNPAID = "700206", Decimal(120_000)


def seed(people: Mapping[str, User], now: datetime) -> None:
    """Last month is left for the visitor to run."""
    today = Month.of(now)
    for month in today.plus(-MONTHS_OF_HISTORY).through(today.plus(-2)):
        at = statements_due(month) - timedelta(hours=8)
        if month == today.plus(-2):
            _correct_a_reading(people, today.plus(-3), at - timedelta(days=4))
        pay(people["credit"], issue(people, month, at), late=month >= today.plus(-3))
        if month == today.plus(-3):
            _dispute(people, month, at + timedelta(days=3))
    report_meter_error(
        actor=people["load"],
        month=today.plus(-5),
        data=MeterError.Data.PEAK,
        is_telemetry=False,
        peak_error_mw=Decimal("6.4"),
        error="A large customer's tag stayed with us after it left.",
        contact="Billing desk, load@example.com",
        now=now,
    )


def issue(people: Mapping[str, User], month: Month, at: datetime) -> list[Statement]:
    run = start_run(actor=people["settlements"], month=month, now=at)
    compute_run(run, now=at)
    Job.objects.filter(run=run).update(state=Job.State.DONE, progress=100, message=f"{run} is ready for review.")
    issued_at = at + timedelta(hours=2)
    statements = issue_run(actor=people["approver"], run=run, acknowledge_warnings=True, now=issued_at)
    left_to_the_sweep = Account.objects.filter(next_test_at=issued_at).values_list("pk", flat=True)
    run_credit_tests(left_to_the_sweep, issued_at)
    return statements


def pay(cashier: User, statements: list[Statement], *, late: bool = False) -> None:
    """One load pays all but a part on time, and owes that still."""
    for statement in statements:
        at, day = statement.issued_at + timedelta(days=2), eastern_date(statement.issued_at) + timedelta(days=2)
        if late and statement.participant_id == LATE_PAYER:
            record_payment(actor=cashier, statement=statement, amount=statement.balance - LEFT_UNPAID, day=day, now=at)
        else:
            record_paid_in_full(actor=cashier, statements=[statement], day=day, now=at)


def _dispute(people: Mapping[str, User], month: Month, at: datetime) -> None:
    lines = Statement.objects.get(participant=SELLER, month=month).lines.filter(item=Item.PERFORMANCE_PAYMENT)
    worst, second = lines.order_by("amount")[:2]
    claim = partial(open_dispute, actor=people["trader"], contact="Settlements desk, trader@example.com", now=at)
    claim(line=worst, amount=Decimal(48_000), error="The unit was held off line at the ISO's own instruction.")
    upheld = claim(line=second, amount=Decimal(1_250), error="The ISO keyed one of our readings wrongly.")
    decision = {"granted": upheld.amount, "is_advance": False}
    make_move(DISPUTES, upheld, "uphold", actor=people["settlements"], reason="Our error.", answers=decision, now=at)


def _correct_a_reading(people: Mapping[str, User], month: Month, at: datetime) -> None:
    plant = Resource.objects.filter(participant=SELLER, period=month.period, name__endswith="Cycle")[0]
    reading = Reading.objects.filter(resource=plant.code, interval_start__range=(month.start, month.end)).earliest("id")
    row = (
        f"interval_start,resource,energy_mw\n{reading.interval_start.isoformat()},{plant.code},{reading.energy_mw + 12}"
    )
    load_table(
        actor=people["trader"], table="performance", sheets=[Sheet("performance", "readings.csv", row.encode)], now=at
    )
    issue(people, month, at)
