from portal import clock
from portal.market.models import Period
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job
from portal.workflow.uploads import saving, uploaded_sheets
from qualification.existing import services
from qualification.existing.previews import load_and_describe


@job_handler(services.LOAD_JOB)
def load_uploaded_fleet(job: Job, *, path: str, name: str) -> str:
    with uploaded_sheets(job, path, name) as sheets, saving(preview=job.is_preview):
        return load_and_describe(sheets, actor=job.starter, now=clock.now(), with_examples=job.is_preview)


@job_handler(services.COMPUTE_JOB)
def compute_capacity(job: Job, *, period: str) -> str:
    job.report(10, "Computing each resource")
    return services.compute_capacity(actor=job.starter, period=Period.objects.get(pk=period), now=clock.now())
