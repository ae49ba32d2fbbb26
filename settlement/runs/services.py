from datetime import datetime

from django.core.files.base import ContentFile
from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month, months_of
from portal.errors import Conflict, Refusal
from portal.market.models import ObligationEntry, Period
from portal.tables.writer import zipped
from portal.wording import counted
from portal.workflow.audit import audit
from portal.workflow.jobs import start_job
from portal.workflow.models import Job
from settlement.files.market import engine_input, market_files
from settlement.inputs.selectors import market_through
from settlement.rules import book
from settlement.rules.engine import settle
from settlement.rules.errors import CannotSettle
from settlement.rules.items import Item
from settlement.rules.market import Market
from settlement.runs.models import Line, Run, SettledObligation
from settlement.runs.selectors import inputs_digest, months_due

SETTLE_JOB = "settle_month"


@transaction.atomic
def start_run(*, actor: User, month: Month, now: datetime) -> Run:
    """Starts a run, or returns the month's run that is already under way."""
    actor.require_role(Role.SETTLEMENTS)
    if not Period.objects.filter(pk=month.period).exists():
        raise Refusal({"month": f"{month.name} is in period {month.period}, which has not been loaded."})
    period = Period.objects.lock(month.period)
    runs = Run.objects.filter(month=month)
    if runs.issued().exists():
        raise Conflict(f"The statements for {month.name} have been issued, and an issued month does not change.")
    if under_way := runs.filter(job__state__in=[Job.State.QUEUED, Job.State.RUNNING]).first():
        return under_way
    number = runs.count() + 1
    job = start_job(SETTLE_JOB, actor=actor, title=f"Settle {month.name}, run {number}", now=now)
    run = Run.objects.create(period=period, month=month, number=number, job=job)
    job.next_url = run.get_absolute_url()
    job.save()
    audit(actor, "Started", record=run, now=now)
    return run


def compute_run(run: Run, *, now: datetime) -> None:
    """Settles the month and saves the result in one transaction. A run that is complete is left as it is."""
    job, month = run.job, run.month
    job.report(5, "Reading the market")
    with transaction.atomic():
        Period.objects.lock(run.period_id)
        tables = market_through(month)
        obligations = _obligations(run)
    market = engine_input(tables)
    months = months_of(run.period_id)[0].through(month)

    def report(current: Month) -> None:
        job.report(20 + 60 * months.index(current) // len(months), f"Settling {current.name}")

    try:
        settlement = settle(market, month, report)
    except CannotSettle as error:
        raise Refusal(str(error)) from error
    job.report(80, "Saving the lines and their inputs")
    lines, files = _lines(run, market, settlement.lines), market_files(tables)
    warnings = list(settlement.warnings)
    if skipped := [earlier.name for earlier in months_due(now) if earlier in months[:-1]]:
        warnings.append(f"Earlier months of the period have no statements yet: {', '.join(skipped)}.")

    with transaction.atomic():
        Period.objects.lock(run.period_id)
        run.refresh_from_db()
        if run.completed_at:
            return
        Line.objects.bulk_create(lines, batch_size=500)
        SettledObligation.objects.bulk_create(obligations, batch_size=500)
        run.inputs.save(f"{month}-run-{run.number}.zip", ContentFile(zipped(files)), save=False)
        run.inputs_digest, run.warnings, run.completed_at = inputs_digest(files), warnings, now
        run.save()
        Run.objects.filter(month=month, number__lt=run.number, issued_at=None).update(is_superseded=True)
        audit(None, f"Completed with {counted(len(lines), 'line')}", record=run, now=now)


def _obligations(run: Run) -> list[SettledObligation]:
    entries = (
        ObligationEntry.objects.standing().in_month(run.month).select_related("resource").prefetch_related("cause")
    )
    return [
        SettledObligation(
            run=run,
            participant_id=entry.resource.participant_id,
            resource=entry.resource.code,
            resource_name=entry.resource.name,
            source=entry.source,
            mw=entry.mw,
            price=entry.price,
            reference=entry.reference,
            url=entry.cause.get_absolute_url() if entry.cause else "",
        )
        for entry in entries.order_by("resource__name", "resource__code", "id")
    ]


def _lines(run: Run, market: Market, lines: list[book.Line]) -> list[Line]:
    """In the order of a statement: resources by name, then load by zone."""
    names = {"": "", **{resource.resource: resource.name for resource in market.resources}}
    items = list(Item)

    def place(line: book.Line) -> tuple[object, ...]:
        return (
            line.participant,
            not line.resource,
            names[line.resource],
            line.resource,
            line.zone,
            items.index(line.item),
        )

    return [
        Line(
            run=run,
            participant_id=line.participant,
            resource=line.resource,
            resource_name=names[line.resource],
            zone=line.zone,
            item=line.item,
            amount=line.amount,
            section=line.rule.section,
            formula=line.rule.formula,
            inputs=[term.as_text() for term in line.inputs],
        )
        for line in sorted(lines, key=place)
    ]
