"""The ISO's review, in the order of confirmation (III.13.5.1.1.3(b))."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.errors import Refusal
from portal.market.models import Period
from portal.workflow.definition import Check
from portal.workflow.services import make_move
from settlement.bilaterals.checks import approval_checks
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.kinds import RULES
from settlement.bilaterals.models import BILATERAL_READERS, Bilateral
from settlement.bilaterals.workflow import BILATERALS


@dataclass(frozen=True)
class Checked:
    deal: Bilateral
    checks: list[Check]

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)


@dataclass(frozen=True)
class Transaction:
    """One deal, or several between the same resources that stand or fall together."""

    parts: list[Checked]

    @property
    def passed(self) -> bool:
        return all(part.passed for part in self.parts)

    @property
    def confirmed_at(self) -> datetime | None:
        return self.parts[-1].deal.confirmed_at


@dataclass(frozen=True)
class Outcome:
    deal: Bilateral
    # Empty when it was approved.
    refusal: str = ""


def in_review_order(deals: Iterable[Bilateral], *, grouped: bool) -> list[list[Bilateral]]:
    """A group takes the place of its latest confirmation."""

    def place(deal: Bilateral) -> tuple[datetime, int]:
        return deal.confirmed_at or deal.state_since, deal.pk

    groups: dict[Hashable, list[Bilateral]] = defaultdict(list)
    for deal in sorted(deals, key=place):
        pair = (deal.window_id, frozenset({deal.transferring_id, deal.acquiring_id}))
        groups[pair if grouped and deal.window_id else deal.pk].append(deal)
    return sorted(groups.values(), key=lambda group: place(group[-1]))


def review_queue(user: User, now: datetime, *, grouped: bool = True) -> list[Transaction]:
    """Each is checked as if those above it that pass had been approved."""
    user.require_role(*BILATERAL_READERS)
    return _checked_in_turn(_awaiting_review(), now, grouped=grouped)


def _awaiting_review() -> QuerySet[Bilateral]:
    return Bilateral.objects.filter(state=Bilateral.State.CONFIRMED)


def checks_in_turn(deal: Bilateral, now: datetime) -> list[Check]:
    """Only deals that share a resource with it, however indirectly, or a zone's load, can alter its checks."""
    sides = _awaiting_review().filter(period=deal.period_id).values_list("pk", "transferring", "acquiring", "zone")
    holders = {pk: {first, second, ("zone", zone) if zone else None} - {None} for pk, first, second, zone in sides}
    reach, linked = set(holders.get(deal.pk, ())), {deal.pk}
    while more := {pk for pk in holders.keys() - linked if holders[pk] & reach}:
        linked |= more
        reach.update(*(holders[pk] for pk in more))
    queue = _checked_in_turn(_awaiting_review().filter(pk__in=linked), now, grouped=False)
    return [check for item in queue if item.parts[0].deal == deal for check in item.parts[0].checks]


def _checked_in_turn(deals: Any, now: datetime, *, grouped: bool) -> list[Transaction]:
    waiting, queue = list(deals.with_details().select_related("transferring__zone", "acquiring__zone")), []
    with Holdings(waiting).shared() as holdings:
        for group in in_review_order(waiting, grouped=grouped):
            parts, assumed = [], []
            for deal in group:
                parts.append(Checked(deal, approval_checks(deal, now)))
                if parts[-1].passed:
                    assumed.append(RULES[deal.kind].changes(deal))
                    holdings.assume(assumed[-1])
            queue.append(Transaction(parts))
            if not queue[-1].passed:
                for changes in assumed:
                    holdings.assume({key: -mw for key, mw in changes.items()})
    return queue


@transaction.atomic
def approve_together(*, actor: User, versions: Mapping[int, int], now: datetime, grouped: bool = True) -> list[Outcome]:
    """`versions` has the version that the reviewer read, by ID. A deal that is refused stays in the queue."""
    actor.require_role(Role.REVIEWER)
    Period.objects.lock_all()
    deals = Bilateral.objects.in_bulk(versions)
    if unknown := sorted(versions.keys() - deals.keys()):
        raise Refusal(f"There is no bilateral {unknown[0]}.")
    outcomes = []
    for group in in_review_order(deals.values(), grouped=grouped):
        try:
            with transaction.atomic():
                for deal in group:
                    make_move(BILATERALS, deal, "approve", actor=actor, version=versions[deal.pk], now=now)
        except ValidationError as refusal:
            why = " ".join(refusal.messages)
            outcomes += [Outcome(each, why if each is deal else f"It is grouped with {deal}.") for each in group]
        else:
            outcomes += map(Outcome, group)
    return outcomes
