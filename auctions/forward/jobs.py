"""Hands the two steps that touch every resource to a worker. What is quick to check is refused at once."""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial

from django.db import transaction

from auctions.base.services import State, lock
from auctions.forward.approval import approval_checks
from auctions.forward.models import ForwardAuction
from auctions.forward.selectors import JOB_IN, job_under_way
from auctions.forward.services import start_checks
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Conflict
from portal.workflow.definition import Check, require
from portal.workflow.jobs import start_job
from portal.workflow.models import Job


def request_start(*, actor: User, auction: ForwardAuction, now: datetime) -> Job:
    actor.require_role(Role.AUCTION_MANAGER)
    return _request(auction, State.PLANNED, partial(start_checks, now=now), "Start", actor, now)


def request_approval(*, actor: User, auction: ForwardAuction, now: datetime) -> Job:
    actor.require_role(Role.REVIEWER)
    return _request(auction, State.CLEARED, partial(approval_checks, actor=actor), "Approve the results of", actor, now)


@transaction.atomic
def _request(
    auction: ForwardAuction,
    state: str,
    checks: Callable[[ForwardAuction], Iterable[Check]],
    verb: str,
    actor: User,
    now: datetime,
) -> Job:
    """A second click gets the job of the first."""
    # A running job holds the auction's lock, so look for one before waiting for that.
    job = job_under_way(auction) if auction.state == state else None
    if job is None:
        auction = lock(auction, state)
        job = job_under_way(auction)
    if job is None:
        require(checks(auction))
        title, url = f"{verb} {auction}", auction.get_absolute_url()
        return start_job(JOB_IN[state], actor=actor, title=title, next_url=url, now=now, auction=auction.pk)
    if job.started_by != actor:
        raise Conflict(f"{job.started_by} has asked for this already, and it is under way.")
    return job
