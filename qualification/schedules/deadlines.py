"""What follows, for a whole period, when one of its dates passes."""

from collections.abc import Callable
from datetime import datetime
from functools import partial, wraps

from portal.market.models import Period, Window
from portal.workflow.sweeps import apply_once, sweep
from qualification.schedules.selectors import scheduled_periods

Consequence = Callable[[Period, datetime], object]


def once_after(*kinds: Window.Kind, then: Consequence, position: int) -> None:
    """Runs it once when the last of these dates has passed, and again only if staff move that date."""

    @wraps(then)
    def apply(now: datetime) -> None:
        for period in scheduled_periods():
            if all(period.has_passed(kind, now) for kind in kinds):
                last = max(period.dates[kind].closes_at for kind in kinds)
                apply_once(f"{kinds[0]} {period} {last.timestamp():.0f}", now, partial(then, period, now))

    sweep(apply, position)
