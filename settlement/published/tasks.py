from portal import clock
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job
from portal.workflow.uploads import saving, uploaded_file
from settlement.files.published.converting import Published, convert
from settlement.published.services import IMPORT_JOB, load_converted, stored_loads


@job_handler(IMPORT_JOB)
def import_published(job: Job, *, path: str, name: str, zone: str) -> str:
    with uploaded_file(job, path) as file:
        found = convert([Published(name, file.read(), zone)], stored_loads)
        job.report(50, "Comparing with what the portal holds")
        with saving(preview=job.is_preview):
            return "\n".join(
                load_converted(actor=job.starter, found=found, now=clock.now(), with_examples=job.is_preview)
            )
