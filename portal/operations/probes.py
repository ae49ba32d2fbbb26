"""What a load balancer asks. They are answered before the host is checked, since it asks by address."""

import logging
from collections.abc import Callable
from functools import cache

from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, HttpResponseBase, JsonResponse

from portal.celery import app
from portal.web.middleware import Handler

logger = logging.getLogger(__name__)


@cache
def _require_migrated() -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise RuntimeError("The database needs `fcm migrate`.")


def _database() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    _require_migrated()


def _queue() -> None:
    with app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)


def _answers(name: str, ask: Callable[[], object]) -> bool:
    try:
        ask()
    except Exception as error:  # each library has its own
        logger.warning("The %s does not answer: %s", name, error)
        return False
    return True


def services() -> dict[str, bool]:
    asks = {"database": _database, "queue": _queue, "storage": lambda: default_storage.exists("probe")}
    return {name: _answers(name, ask) for name, ask in asks.items()}


def _ready() -> JsonResponse:
    """Without the queue, work waits in the database. Taking every server out of use would be worse."""
    up = services()
    status = "ok" if all(up.values()) else "degraded" if up["database"] else "down"
    return JsonResponse({"status": status, **up}, status=200 if up["database"] else 503)


def answer_probes(get_response: Handler) -> Handler:
    probes = {"/health/": lambda: JsonResponse({"status": "ok"}), "/ready/": _ready}

    def middleware(request: HttpRequest) -> HttpResponseBase:
        probe = probes.get(f"{request.path_info.rstrip('/')}/")
        return probe() if probe else get_response(request)

    return middleware
