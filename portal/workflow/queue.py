from django.db import transaction

from portal.celery import app


def send_after_commit(task: str, *arguments: int) -> None:
    """A broker that is down is logged and no more: the work is in the database, where the sweep will find it."""
    transaction.on_commit(lambda: app.tasks[task].apply_async(arguments, retry=False), robust=True)
