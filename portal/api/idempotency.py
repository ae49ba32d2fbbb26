"""A write that is sent again with the same `Idempotency-Key` gets its first answer, and changes nothing."""

import hashlib
import json
from collections.abc import Callable
from functools import partial
from typing import Any

from django.core.files import File
from django.db import transaction
from django.http import QueryDict
from rest_framework.permissions import SAFE_METHODS
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from portal.errors import Conflict, Refusal
from portal.web.access import Signed
from portal.workflow.models.replies import LONGEST_KEY, Reply

HEADER = "Idempotency-Key"


class Idempotent(Signed, APIView):
    # The actions whose answer holds a secret.
    secret_actions: tuple[str, ...] = ()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        method = str(request.method).lower()
        is_keyed_write = HEADER in request.headers and request.method not in SAFE_METHODS
        if is_keyed_write and request.user.is_authenticated and hasattr(self, method):
            setattr(self, method, partial(self._once, getattr(self, method)))

    @transaction.atomic
    def _once(self, write: Callable[..., Response], request: Request, *args: Any, **kwargs: Any) -> Response:
        """The key commits with the write. So a refusal leaves it free, and a retry waits for the first attempt."""
        key, digest = request.headers[HEADER], _digest(request)
        if not (0 < len(key) <= LONGEST_KEY and key.isprintable()):
            raise Refusal(f"An {HEADER} is 1 to {LONGEST_KEY} printable characters.")
        first = {"request_digest": digest, "at": self.now}
        reply, is_new = Reply.objects.get_or_create(user=self.user, key=key, defaults=first)
        if not is_new:
            return _replay(reply, digest)
        response = write(request, *args, **kwargs)
        if getattr(self, "action", None) not in self.secret_actions:
            reply.status, reply.body = response.status_code, JSONRenderer().render(response.data).decode()
            reply.save()
        return response


def _replay(reply: Reply, digest: str) -> Response:
    if reply.request_digest != digest:
        raise Conflict(f"This {HEADER} came with a different request before. Use a new one.")
    if reply.status is None:
        raise Conflict("This request was carried out before. Its answer held a secret, so was not kept.")
    return Response(json.loads(reply.body or "null"), status=reply.status, headers={"Idempotent-Replayed": "true"})


def _file_digest(file: File[Any]) -> str:
    sha256 = hashlib.sha256()
    for chunk in file.chunks():
        sha256.update(chunk)
    file.seek(0)
    return sha256.hexdigest()


def _digest(request: Request) -> str:
    """Of what was sent rather than its bytes, which differ with each multipart boundary."""
    data = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    text = json.dumps([request.method, request.get_full_path(), data], sort_keys=True, default=_file_digest)
    return hashlib.sha256(text.encode()).hexdigest()
