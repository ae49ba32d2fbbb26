from portal import clock
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job
from portal.workflow.uploads import uploaded_sheets
from settlement.inputs.services import describe
from settlement.metering import services


@job_handler(services.UPLOAD_JOB)
def load_meter_data(job: Job, *, path: str, name: str, table: str) -> str:
    with uploaded_sheets(job, path, name) as sheets:
        changes, warnings = services.load_table(actor=job.starter, table=table, sheets=sheets, now=clock.now())
    return "\n".join([describe(changes), *(f"Warning: {warning}" for warning in warnings)])
