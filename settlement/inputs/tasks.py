from portal import clock
from portal.workflow.jobs import job_handler
from portal.workflow.models import Job
from portal.workflow.uploads import saving, uploaded_sheets
from settlement.files.market import read_market
from settlement.inputs import services
from settlement.inputs.partial import is_partial, read_partial


@job_handler(services.LOAD_JOB)
def load_uploaded_market(job: Job, *, path: str, name: str, replace: bool) -> str:
    with uploaded_sheets(job, path, name) as sheets:
        whole = None if is_partial(sheets) else read_market(sheets)
        job.report(40, "Comparing with what the portal holds")
        with saving(preview=job.is_preview):
            services.lock_market()
            market = whole or read_partial(sheets, name=name, is_replacing=replace)
            changes = services.load_market(market, actor=job.starter, replace=replace, now=clock.now())
            # These read every issued month, so only a preview keeps the lock for them.
            warnings = services.warnings_after_load(market, changes) if job.is_preview else []
    if not job.is_preview:
        warnings = services.warnings_after_load(market, changes)
    return "\n".join(
        [services.describe(changes, with_examples=job.is_preview), *(f"Warning: {each}" for each in warnings)]
    )
