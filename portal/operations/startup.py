"""What a web server, a worker or a scheduler must be given before it starts."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core import checks
from django.core.exceptions import ImproperlyConfigured

SHORTEST_KEY, FEWEST_DIFFERENT_CHARACTERS = 50, 5


def _faults() -> Iterator[str]:
    key = settings.GIVEN_SECRET_KEY
    if len(key) < SHORTEST_KEY or len(set(key)) < FEWEST_DIFFERENT_CHARACTERS:
        yield f"Set FCM_SECRET_KEY to at least {SHORTEST_KEY} random characters."
    if not settings.ALLOWED_HOSTS or "*" in settings.ALLOWED_HOSTS:
        yield "Set FCM_ALLOWED_HOSTS to the portal's host names."


def refuse_unless_configured() -> None:
    """Gunicorn stops when a worker raises as it loads. One that only exits, it starts again for ever."""
    if not settings.DEMO and (faults := list(_faults())):
        raise ImproperlyConfigured("\n".join(["The portal will not start.", *faults, "To try it out, run `fcm demo`."]))


def exit_unless_configured(**_: Any) -> None:
    """Celery would log any other exception from a signal's handler, and go on."""
    try:
        refuse_unless_configured()
    except ImproperlyConfigured as refusal:
        raise SystemExit(str(refusal)) from None


def check_configuration(**_: Any) -> list[checks.Error]:
    faults = ["FCM_DEMO is set, which lets anyone in."] if settings.DEMO else _faults()
    return [checks.Error(fault, id="operations.E001") for fault in faults]
