from portal import clock
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job
from portal.workflow.uploads import saving, uploaded_sheets
from settlement.inputs.services import describe
from settlement.metering import services


@job_handler(services.UPLOAD_JOB)
def load_meter_data(job: Job, *, path: str, name: str, table: str) -> str:
    with uploaded_sheets(job, path, name) as sheets, saving(preview=job.is_preview):
        changes, warnings = services.load_table(actor=job.starter, table=table, sheets=sheets, now=clock.now())
    return "\n".join(
        [describe(changes, with_examples=job.is_preview), *(f"Warning: {warning}" for warning in warnings)]
    )
