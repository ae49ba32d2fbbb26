from portal import clock
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job
from portal.workflow.uploads import uploaded_sheets
from settlement.files.market import read_market
from settlement.inputs import services


@job_handler(services.LOAD_JOB)
def load_uploaded_market(job: Job, *, path: str, name: str, replace: bool) -> str:
    with uploaded_sheets(job, path, name) as sheets:
        market = read_market(sheets)
        job.report(40, "Saving the tables")
        changes = services.load_market(market, actor=job.starter, replace=replace, now=clock.now())
    warnings = services.warnings_after_load(market, changes)
    return "\n".join([services.describe(changes), *(f"Warning: {warning}" for warning in warnings)])
