from portal import clock
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job
from portal.workflow.uploads import uploaded_file
from settlement.load_response.meter_data import UPLOAD_JOB, load_meter_data


@job_handler(UPLOAD_JOB)
def load_response_meter_data(job: Job, *, path: str, name: str) -> str:
    with uploaded_file(job, path) as file:
        return "\n".join(
            load_meter_data(actor=job.starter, name=name, file=file, now=clock.now(), preview=job.is_preview)
        )
