"""Work that falls due with time. Services check deadlines themselves; a sweep only applies their consequences."""

import logging
from collections.abc import Callable
from datetime import datetime

logger = logging.getLogger(__name__)

Sweep = Callable[[datetime], None]
_sweeps: list[Sweep] = []


def sweep(function: Sweep) -> Sweep:
    _sweeps.append(function)
    return function


def run_sweeps(now: datetime) -> None:
    for function in _sweeps:
        try:
            function(now)
        except Exception:  # one app's fault must not hold up the others' deadlines
            logger.exception("The sweep %s failed.", function.__name__)
