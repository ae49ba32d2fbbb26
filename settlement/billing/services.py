"""Issues a run: as statements, or for a resettlement as adjustments."""

from collections.abc import Callable, Iterator
from datetime import datetime

from django.db import transaction

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import show_time
from portal.errors import Conflict, Refusal
from portal.market.models import Period
from portal.web.templatetags.figures import money
from portal.workflow.audit import audit
from portal.workflow.definition import Check, require
from settlement.bilaterals.timing import confirmed_in_time, usual_deadline
from settlement.billing.models import Statement
from settlement.billing.resettlement import bill_differences
from settlement.billing.statements import issue_statements
from settlement.runs.models import Run
from settlement.runs.selectors import has_current_inputs
from settlement.runs.totals import totals

# Called with each month's run as its resettlement is approved. A higher app adds to it from its `hooks`.
AFTER_RESETTLEMENT: list[Callable[[Run, datetime], None]] = []


def issue_checks(
    run: Run, user: User, now: datetime, is_current: Callable[[Run], bool] = has_current_inputs
) -> list[Check]:
    if run.cause:
        return [Check(False, f"This is approved with {run.cause}")]
    if run.state != Run.State.READY:
        return [Check(False, f"Only a run that is ready for review can be issued, and this one is {run.state}")]
    runs, again = run.with_followers, "Start another, and issue that"
    net = sum(abs(totals(each.lines.all()).net) for each in runs)
    if run.prepared_by is None:
        second_person = Check(False, "The schedule started this run, so a colleague must sign it off first")
    else:
        own = "You prepared this run, so a second person must issue it"
        second_person = Check.of(run.prepared_by != user, f"{run.prepared_by} prepared it", own)
    return [
        second_person,
        *(_resettlement_checks(runs) if run.previous else _initial_checks(run, now)),
        Check.of(
            all(map(is_current, runs)),
            "The market's data are as the run found them",
            f"The market's data have changed since this run. {again}",
        ),
        Check(not net, f"The month's lines sum to {money(net)}"),
    ]


def _initial_checks(run: Run, now: datetime) -> Iterator[Check]:
    month, deadline = run.month, usual_deadline(run.month)
    waiting = ", ".join(map(str, confirmed_in_time(month)))
    yield Check.of(
        now > deadline,
        f"{month.name} has ended, and so has the time for its bilaterals",
        f"Bilaterals for {month.name} may come until {show_time(deadline)}, so this run is a preview",
        "III.13.5.2.1.1",
    )
    yield Check.of(
        not waiting,
        "No bilateral that was confirmed in time awaits review",
        f"A reviewer must first decide on what was confirmed in time for {month.name}: {waiting}",
        "III.13.5.2.1.1",
    )


def _resettlement_checks(runs: list[Run]) -> Iterator[Check]:
    yield Check.of(
        all(Run.objects.standing_for(run.month) == run.previous for run in runs),
        "It is compared with what has been billed so far",
        "Another resettlement of one of its months has been approved since. Start another",
    )


@transaction.atomic
def issue_run(*, actor: User, run: Run, now: datetime, acknowledge_warnings: bool = False) -> list[Statement]:
    """A resettlement gives no statements."""
    actor.require_role(Role.SETTLEMENTS)
    Period.objects.lock_all()  # adjustments wait for whichever month is issued next, in any period
    run.refresh_from_db()
    if run.issued_at or (not run.previous and Run.objects.standing_for(run.month)):
        raise Conflict(f"{run.month.name} has been issued already.")
    require(issue_checks(run, actor, now))
    if run.all_warnings and not acknowledge_warnings:
        raise Refusal({"acknowledge_warnings": "Read and acknowledge the run's warnings first."})

    for each in run.with_followers:
        each.issued_at, each.issued_by = now, actor
        each.save()
    reason = "\n".join(run.all_warnings)
    if not run.previous:
        statements = issue_statements(run, now)
        audit(actor, f"Issued {len(statements):,} statements", reason=reason, record=run, now=now)
        return statements
    audit(actor, f"Approved {len(bill_differences(run, now)):,} differences", reason=reason, record=run, now=now)
    for each in run.with_followers:
        for follow in AFTER_RESETTLEMENT:
            follow(each, now)
    return []
