from django.core.files.storage import default_storage

from portal import clock
from portal.errors import Refusal
from portal.tables.faults import BadInput
from portal.tables.sources import sheets_in
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job
from settlement.files.market import read_market
from settlement.inputs import services


@job_handler(services.LOAD_JOB)
def load_uploaded_market(job: Job, *, path: str, name: str, replace: bool) -> str:
    try:
        job.report(10, "Reading and checking the tables")
        with default_storage.open(path) as file:
            market = read_market(sheets_in(name, file.read()))
        job.report(40, "Saving the tables")
        changes = services.load_market(market, actor=job.started_by, replace=replace, now=clock.now())
    except BadInput as error:
        raise Refusal(f"Nothing was loaded.\n{error}") from error
    finally:
        default_storage.delete(path)
    warnings = services.warnings_after_load(market, changes)
    return "\n".join([services.describe(changes), *(f"Warning: {warning}" for warning in warnings)])
