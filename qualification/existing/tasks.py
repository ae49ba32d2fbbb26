from portal import clock
from portal.market.models import Period
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job
from portal.workflow.uploads import saving, uploaded_sheets
from qualification.existing import services
from qualification.existing.loading import load_fleet
from qualification.existing.previews import load_fleet_with_examples


@job_handler(services.LOAD_JOB)
def load_uploaded_fleet(job: Job, *, path: str, name: str) -> str:
    with uploaded_sheets(job, path, name) as sheets, saving(preview=job.is_preview):
        load = load_fleet_with_examples if job.is_preview else load_fleet
        return load(sheets, actor=job.starter, now=clock.now())


@job_handler(services.COMPUTE_JOB)
def compute_capacity(job: Job, *, period: str) -> str:
    job.report(10, "Computing each resource")
    return services.compute_capacity(actor=job.starter, period=Period.objects.get(pk=period), now=clock.now())
