from collections import defaultdict
from datetime import datetime
from decimal import Decimal

from django.conf import settings
from django.db import transaction
from django.db.models import Sum

from portal.accounts.models import Organisation, User
from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.dates import eastern_date, show_day, show_time
from portal.errors import Conflict, Refusal
from portal.market.calendar import BusinessCalendar
from portal.market.models import Period
from portal.web.templatetags.figures import money
from portal.workflow.audit import audit
from portal.workflow.definition import Check, require
from portal.workflow.notices import notify
from qualification.assurance.credit import run_credit_tests
from settlement.bilaterals.timing import confirmed_in_time, usual_deadline
from settlement.billing.models import Statement
from settlement.rules.items import Item
from settlement.runs.models import Run
from settlement.runs.selectors import NO_MONEY, has_current_inputs, totals


def issue_checks(run: Run, now: datetime) -> list[Check]:
    if run.state != Run.State.READY:
        return [Check(False, f"Only a run that is ready for review can be issued, and this one is {run.state}")]
    month, net = run.month, totals(run.lines.all()).net
    waiting, deadline = ", ".join(map(str, confirmed_in_time(month))), usual_deadline(month)
    return [
        Check.of(
            now > deadline,
            f"{month.name} has ended, and so has the time for its bilaterals",
            f"Bilaterals for {month.name} may come until {show_time(deadline)}, so this run is a preview",
            "III.13.5.2.1.1",
        ),
        Check.of(
            has_current_inputs(run),
            "The market's data are as the run found them",
            "The market's data have changed since this run. Start another, and issue that",
        ),
        Check.of(
            not waiting,
            "No bilateral that was confirmed in time awaits review",
            f"A reviewer must first decide on what was confirmed in time for {month.name}: {waiting}",
            "III.13.5.2.1.1",
        ),
        Check(not net, f"The month's lines sum to {money(net)}"),
    ]


@transaction.atomic
def issue_run(*, actor: User, run: Run, now: datetime, acknowledge_warnings: bool = False) -> list[Statement]:
    actor.require_role(Role.SETTLEMENTS)
    Period.objects.lock(run.period_id)
    run.refresh_from_db()
    if Run.objects.issued().filter(month=run.month).exists():
        raise Conflict(f"The statements for {run.month.name} have been issued already.")
    require(issue_checks(run, now))
    if run.warnings and not acknowledge_warnings:
        raise Refusal({"acknowledge_warnings": "Read and acknowledge the run's warnings first."})

    statements = Statement.objects.bulk_create(_statements(run, now))
    run.issued_at, run.issued_by = now, actor
    run.save()
    audit(actor, f"Issued {len(statements):,} statements", reason="\n".join(run.warnings), record=run, now=now)
    readers: dict[str, list[User]] = defaultdict(list)
    for reader in User.objects.with_role(*PARTICIPANT_ROLES):
        readers[reader.organisation_id].append(reader)
    for statement in statements:
        owed = "is due by" if statement.kind == Statement.Kind.INVOICE else "will be paid to you on"
        notify(
            readers[statement.participant_id],
            subject=f"Your statement for {run.month.name} is ready",
            body=f"{statement}: {money(statement.printed_total)} {owed} {show_day(statement.due_on)}.",
            url=statement.get_absolute_url(),
            now=now,
        )
    run_credit_tests((statement.participant_id for statement in statements), now)
    return statements


def _statements(run: Run, now: datetime) -> list[Statement]:
    """One for each participant with a line or an obligation."""
    sums = dict.fromkeys(run.obligations.values_list("participant", flat=True), NO_MONEY)
    sums |= dict(run.lines.order_by().values_list("participant").annotate(Sum("amount")))
    forfeits = run.lines.filter(item=Item.COLLATERAL_FORFEIT).order_by().values_list("participant")
    drawn = defaultdict(Decimal, {participant: -amount for participant, amount in forfeits.annotate(Sum("amount"))})
    names = dict(Organisation.objects.values_list("pk", "name"))
    calendar, today = BusinessCalendar(), eastern_date(now)
    invoice = {"kind": Statement.Kind.INVOICE, "due_on": calendar.add(today, settings.INVOICE_DUE_DAYS)}
    advice = {"kind": Statement.Kind.REMITTANCE_ADVICE, "due_on": calendar.add(today, settings.REMITTANCE_PAID_DAYS)}
    return [
        Statement(
            number=f"{run.month}-{position:04}",
            run=run,
            month=run.month,
            participant_id=participant,
            participant_name=names[participant],
            total=total,
            paid_from_collateral=drawn[participant],
            issued_at=now,
            **(invoice if total + drawn[participant] < 0 else advice),
        )
        for position, (participant, total) in enumerate(sorted(sums.items()), start=1)
    ]
