from portal import clock
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job
from settlement.runs import services
from settlement.runs.computing import compute_run


@job_handler(services.SETTLE_JOB)
def settle_month(job: Job) -> str:
    compute_run(job.run, now=clock.now())
    return f"{job.run} is ready for review."
