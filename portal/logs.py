"""Ties each line of the log to the request that caused it, in the web server and in the workers."""

import logging
from contextvars import ContextVar
from typing import Any

request_id: ContextVar[str] = ContextVar("request_id", default="")


class AddRequestId(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        # Django logs a refused request after the middleware has returned.
        request = vars(record).pop("request", None)
        record.request_id = request_id.get() or getattr(request, "id", "")
        return True


def send_request_id(headers: dict[str, Any], **_: Any) -> None:
    headers["portal_request_id"] = request_id.get()


def take_request_id(task: Any, task_id: str, **_: Any) -> None:
    if not task.request.is_eager:
        request_id.set(getattr(task.request, "portal_request_id", "") or task_id)
