from datetime import datetime

from django.db import transaction
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month
from portal.errors import Conflict, Refusal
from portal.market.models import Period
from portal.workflow.audit import audit
from portal.workflow.jobs import start_job
from portal.workflow.models import Job
from settlement.runs.calculations import Calculator
from settlement.runs.models import RUN_READERS, Calculation, Run
from settlement.runs.selectors import has_current_inputs

SETTLE_JOB = "settle_month"
READINESS = Calculator("check_readiness")
REPLAY = Calculator("replay_run", reads_the_market=False)


def next_number(month: Month) -> int:
    return Run.objects.filter(month=month).count() + 1


@transaction.atomic
def start_run(*, actor: User | None, month: Month, now: datetime) -> Run:
    """Or returns the month's run that is under way. A month that is issued is resettled. The schedule has no actor."""
    if actor:
        actor.require_role(Role.SETTLEMENTS)
    if not Period.objects.filter(pk=month.period).exists():
        raise Refusal({"month": f"{month.name} is in period {month.period}, which has not been loaded."})
    period = Period.objects.lock(month.period)
    if under_way := Run.objects.filter(month=month, job__in=Job.objects.unfinished()).first():
        return under_way
    previous, number = Run.objects.standing_for(month), next_number(month)
    title = f"{'Resettle' if previous else 'Settle'} {month.name}, run {number}"
    job = start_job(SETTLE_JOB, actor=actor, title=title, now=now)
    run = Run.objects.create(period=period, month=month, number=number, previous=previous, job=job, prepared_by=actor)
    job.next_url = run.get_absolute_url()
    job.save()
    audit(actor, "Started", record=run, now=now)
    return run


def check_readiness(*, actor: User, month: Month, now: datetime) -> Calculation:
    actor.require_role(*RUN_READERS)
    may_start = actor.has_role(Role.SETTLEMENTS)
    url = reverse("runs:readiness", args=[month]) if may_start else reverse("runs:list")
    return READINESS.start(actor, month, title=f"Check {month.name}", url=url, now=now)


def start_replay(*, actor: User, run: Run, now: datetime) -> Calculation:
    actor.require_role(*RUN_READERS)
    if not run.completed_at:
        raise Refusal(f"{run} did not complete, so has no saved inputs.")
    return REPLAY.start(actor, run.pk, title=f"Replay {run}", url=reverse("runs:replay", args=[run.pk]), now=now)


@transaction.atomic
def sign_off(*, actor: User, run: Run, now: datetime) -> Run:
    actor.require_role(Role.SETTLEMENTS)
    Period.objects.lock(run.period_id)
    run.refresh_from_db()
    if run.state != Run.State.READY or run.cause or run.prepared_by:
        raise Conflict("Only a run that the schedule started, and that is ready for review, is signed off.")
    if not has_current_inputs(run):
        raise Refusal("The market's data have changed since this run. Start another.")
    run.prepared_by = actor
    run.save()
    audit(actor, "Signed off", record=run, now=now)
    return run


@transaction.atomic
def discard_run(*, actor: User, run: Run, now: datetime) -> Run:
    """It stays on record, and can no longer be issued."""
    actor.require_role(Role.SETTLEMENTS)
    Period.objects.lock(run.period_id)
    run.refresh_from_db()
    if run.state != Run.State.READY or run.cause:
        raise Conflict("Only a run that is ready for review is discarded.")
    run.is_superseded = True
    run.save()
    audit(actor, "Discarded", record=run, now=now)
    return run
