from datetime import datetime

from portal import clock
from portal.dates import Month
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job
from settlement.runs import services
from settlement.runs.calculations import Answer
from settlement.runs.computing import compute_run
from settlement.runs.models import Calculation, Run
from settlement.runs.progress import month_reporter
from settlement.runs.readiness import readiness
from settlement.runs.saved import replay
from settlement.runs.serializers import GapSerializer, ReplaySerializer


@job_handler(services.SETTLE_JOB)
def settle_month(job: Job) -> str:
    compute_run(job.run, now=clock.now())
    return f"{job.run} is ready for review."


@services.READINESS.answered_by
def list_gaps(asked: Calculation, now: datetime) -> Answer:
    return Answer(GapSerializer(readiness(Month(asked.subject), now), many=True).data)


@services.REPLAY.answered_by
def replay_run(asked: Calculation, now: datetime) -> Answer:
    run = Run.objects.get(pk=asked.subject)
    found = replay(run, month_reporter(asked.job, run.month))
    return Answer(ReplaySerializer(found).data, found.panel)
