import logging
import re
import time
from collections.abc import Callable
from contextlib import nullcontext
from uuid import uuid4

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.template.loader import render_to_string

from portal.logs import request_id
from portal.once import only_reading

logger = logging.getLogger("portal.requests")

Handler = Callable[[HttpRequest], HttpResponseBase]
HEADER = "X-Request-ID"


def _logged_path(request: HttpRequest) -> str:
    """An invitation's, a calendar feed's and a password reset's address are secrets."""
    return re.sub(r"/(join|feed|key)/[^/]+", r"/\1/<secret>", request.path)


def log_requests(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        given, started = request.headers.get(HEADER, ""), time.monotonic()
        own = vars(request)["id"] = given if re.fullmatch(r"[A-Za-z0-9_-]{8,64}", given) else uuid4().hex
        before = request_id.set(own)
        try:
            response = get_response(request)
            response[HEADER] = own
            user = vars(request).get("token_user") or vars(request).get("_cached_user")  # without a query
            facts = {"method": request.method, "path": _logged_path(request), "status": response.status_code}
            took = round((time.monotonic() - started) * 1000)
            logger.info("Request", extra={**facts, "user": user and user.pk, "milliseconds": took})
            return response
        finally:
            request_id.reset(before)

    return middleware


def limit_bodies(get_response: Handler) -> Handler:
    """Django would write an upload of any size to disk, before it knew who had sent it."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        length = request.headers.get("Content-Length", "")
        if not (length.isdecimal() and int(length) > (settings.MOST_UPLOAD_MEGABYTES + 1) * 2**20):
            return get_response(request)
        detail = f"A request may hold up to {settings.MOST_UPLOAD_MEGABYTES} MB, so nothing was saved."
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": detail}, status=413)
        return HttpResponse(render_to_string("413.html", {"detail": detail}), status=413)

    return middleware


def read_facts_once(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        with only_reading() if request.method == "GET" else nullcontext():
            return get_response(request)

    return middleware
