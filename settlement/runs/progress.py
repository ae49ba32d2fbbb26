from collections.abc import Callable

from portal.dates import Month, months_of
from portal.workflow.models import Job


def month_reporter(job: Job, last: Month, *, start: int = 40, share: int = 50) -> Callable[[Month], None]:
    """Takes a job through `share` per cent as the engine settles the period's months, up to `last`."""
    months = months_of(last.period)[0].through(last)
    return lambda month: job.report(start + share * months.index(month) // len(months), f"Settling {month.name}")
