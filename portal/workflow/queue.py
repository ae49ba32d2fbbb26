from collections import defaultdict
from time import monotonic

from django.db import transaction

from portal.celery import app

# When each task that this process has put off will run.
_runs_at: dict[str, float] = defaultdict(float)


def send_after_commit(task: str, *arguments: int) -> None:
    """A broker that is down is logged and no more: the work is in the database, where the sweep will find it."""
    transaction.on_commit(lambda: app.tasks[task].apply_async(arguments, retry=False), robust=True)


def send_within(task: str, seconds: float) -> None:
    """For a task that does whatever is pending. All that commits in those seconds shares one run of it."""

    def send() -> None:
        if (now := monotonic()) >= _runs_at[task]:
            app.tasks[task].apply_async(countdown=seconds, retry=False)
            _runs_at[task] = now + seconds

    transaction.on_commit(send, robust=True)
