"""Work that falls due with time. Services check deadlines themselves; a sweep only applies their consequences."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from portal.errors import Conflict
from portal.lookups import Among
from portal.workflow.definition import WORKFLOWS
from portal.workflow.models import Consequence, Heartbeat
from portal.workflow.services import make_move

logger = logging.getLogger(__name__)

Sweep = Callable[[datetime], None]
_sweeps: list[tuple[int, Sweep]] = []
_faults: ContextVar[int] = ContextVar("faults", default=0)


def sweep(function: Sweep, position: int = 50) -> None:
    """After a long stop, one pass must apply consequences in the order of their deadlines. `position` sets it."""
    _sweeps.append((position, function))


def run_sweeps(now: datetime, *, without: Sweep | None = None) -> None:
    for _, function in sorted(_sweeps, key=lambda entry: entry[0]):
        if function is not without:
            with logged(function.__name__):
                function(now)


@contextmanager
def logged(work: str) -> Iterator[None]:
    try:
        yield
    except Conflict:  # another sweep, or a person, was first
        pass
    except Exception:  # one fault must not hold up the other deadlines
        logger.exception("The sweep failed in %s.", work)
        _faults.set(_faults.get() + 1)


@contextmanager
def heartbeat(task: Heartbeat.Task) -> Iterator[None]:
    started_at, faults_before = timezone.now(), _faults.get()
    yield
    beat = {"started_at": started_at, "finished_at": timezone.now(), "faults": _faults.get() - faults_before}
    Heartbeat.objects.update_or_create(task=task, defaults=beat)


def apply_once(key: str, now: datetime, consequence: Callable[[], object]) -> None:
    """The marker and the consequence commit together, so it is neither lost nor repeated."""
    if not Consequence.objects.filter(key=key).exists():
        with logged(key), transaction.atomic():
            if Consequence.objects.get_or_create(key=key, defaults={"at": now})[1]:
                consequence()


def apply_each_once(consequences: Mapping[str, Callable[[], object]], now: datetime) -> None:
    """By key, and in order. One query finds those that are applied already, as most are in every pass."""
    applied = set(Consequence.objects.filter(Among(F("key"), list(consequences))).values_list("key", flat=True))
    for key, consequence in consequences.items():
        if key not in applied:
            apply_once(key, now, consequence)


def make_due_moves(now: datetime) -> None:
    for workflow in WORKFLOWS:
        for move in (move for move in workflow.moves if not move.by):
            waiting = workflow.records.filter(state__in=move.sources)
            for record in waiting.with_details() if waiting.exists() else ():
                if move.is_possible(record) and move.has_expired(record, now):
                    with logged(f"{move.name} of {record}"):
                        make_move(workflow, record, move.name, actor=None, now=now)
