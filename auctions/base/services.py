"""The steps that every auction takes."""

from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from typing import Any, TypeVar

from django.db import transaction

from auctions.base.models import AreaResult, Auction
from auctions.clearing.auction import Outcome
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.accounts.selectors import holders_by_company
from portal.errors import Conflict, Refusal
from portal.workflow.answers import section_answers
from portal.workflow.audit import audit
from portal.workflow.definition import Check
from portal.workflow.notices import deliver, notice_to, notify
from portal.workflow.sections import save_answers

AnyAuction = TypeVar("AnyAuction", bound=Auction)
State = Auction.State


def lock(auction: AnyAuction, *states: str) -> AnyAuction:
    """The auction as it is now, if it is in one of these states. Every write to an auction holds this lock."""
    locked: AnyAuction = type(auction).objects.select_for_update(no_key=True).get(pk=auction.pk)
    if locked.state not in states:
        raise Conflict(f"This is not possible: {locked} is in the state “{locked.get_state_display()}”.")
    return locked


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise Refusal({"reason": "Give a reason."})


def tell(auction: Any, roles: Collection[Role], subject: str, now: datetime, body: str = "", **who: Any) -> None:
    people = User.objects.with_role(*roles).filter(**who)
    notify(people, subject=f"{auction}: {subject}", body=body, url=auction.get_absolute_url(), now=now)


def tell_each(auction: Any, roles: Collection[Role], subject: str, now: datetime, bodies: Mapping[str, str]) -> None:
    """Each company gets a body of its own."""
    subject, url = f"{auction}: {subject}", auction.get_absolute_url()
    deliver(
        notice_to(person, subject=subject, body=bodies[company], url=url, now=now)
        for company, people in holders_by_company(roles, bodies).items()
        for person in people
    )


def save_terms(auction: Auction, answers: Mapping[str, Any], actor: User, now: datetime) -> None:
    before = section_answers(auction, auction.sections())
    save_answers(auction, answers)
    if (after := section_answers(auction, auction.sections())) != before:
        changed = "\n".join(f"{answer.label}: {answer.text}" for answer in after if answer not in before)
        audit(actor, "Changed its terms", record=auction, reason=changed, now=now)


def record_clearing(
    auction: Auction, areas: Mapping[str, Outcome], zones: Collection[str], actor: User, now: datetime
) -> None:
    auction.areas.all().delete()
    AreaResult.objects.bulk_create(
        AreaResult(auction=auction, name=name, is_interface=name not in zones, **vars(outcome))
        for name, outcome in areas.items()
    )
    auction.state, auction.cleared_by, auction.cleared_at = State.CLEARED, actor, now
    auction.save()


def approver_checks(auction: Auction, actor: User) -> Iterator[Check]:
    if auction.cleared_by_id == actor.pk:
        yield Check(False, "You cleared this auction, so someone else must approve it")


def record_approval(auction: Auction, actor: User, now: datetime) -> None:
    auction.state, auction.approved_by, auction.approved_at = State.APPROVED, actor, now
    auction.save()
    audit(actor, "Approved the results", record=auction, now=now)


@transaction.atomic
def cancel_auction(*, actor: User, auction: Auction, reason: str, now: datetime) -> None:
    actor.require_role(Role.AUCTION_MANAGER)
    require_reason(reason)
    locked: Any = lock(auction, *Auction.UNFINISHED)
    locked.state, locked.cancelled_for = State.CANCELLED, reason
    locked.save()
    audit(actor, "Cancelled", record=locked, reason=reason, now=now)
    tell(locked, [Role.BIDDER, Role.MAINTAINER], "cancelled", now, reason, organisation__in=locked.companies())
