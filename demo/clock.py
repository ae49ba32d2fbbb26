"""The demo's clock, which runs like a real one and can be moved forward."""

from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from demo.models import Demo
from portal.accounts.models import User
from portal.accounts.roles import MARKET_STAFF, Role
from portal.dates import show_time
from portal.errors import Refusal
from portal.workflow.audit import audit
from portal.workflow.queue import send_after_commit

CLOCK_MOVERS = tuple(role for role in MARKET_STAFF if role != Role.AUDITOR)
FURTHEST = timedelta(days=20 * 365)


def now() -> datetime:
    return timezone.now() + (Demo.objects.values_list("clock_offset", flat=True).first() or timedelta())


@transaction.atomic
def move_clock(*, actor: User, to: datetime) -> None:
    actor.require_role(*CLOCK_MOVERS)
    demo, before = Demo.objects.select_for_update().get(), now()
    if to <= before:
        raise Refusal({"to": f"The clock only moves forward, and it is now {show_time(before)}."})
    demo.clock_offset = to - timezone.now()
    if demo.clock_offset > FURTHEST:
        raise Refusal({"to": "The clock goes at most 20 years ahead."})
    demo.save()
    audit(actor, f"Moved the demo's clock to {show_time(to)}", now=before)
    send_after_commit("workflow.sweep")
    send_after_commit("workflow.remind")
