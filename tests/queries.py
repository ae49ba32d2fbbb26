from django.db import connection
from django.test.utils import CaptureQueriesContext


def queries_made(work):
    """On a second go, when its statements are prepared and its answers kept."""
    work()
    with CaptureQueriesContext(connection) as queries:
        work()
    return len(queries)
