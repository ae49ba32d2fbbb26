from portal.operations import verifying
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job


@job_handler(verifying.VERIFY_JOB)
def verify(job: Job) -> str:
    job.report(10, "Reading the trail, the documents and the statements")
    return verifying.verify()
