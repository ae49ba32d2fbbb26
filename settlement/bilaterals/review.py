"""The ISO's review, in the order of confirmation (III.13.5.1.1.3(b))."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Coalesce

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


class _Place(NamedTuple):
    """All that ordering the queue needs to know of a deal."""

    confirmed_at: datetime
    pk: int
    window: int | None
    transferring: int | None
    acquiring: int | None
    zone: int | None

    @property
    def holders(self) -> set[Hashable]:
        """Only a deal that shares one of these can alter its checks."""
        return set(filter(None, [self.transferring, self.acquiring, self.zone and ("zone", self.zone)]))


def _in_review_order(deals: QuerySet[Bilateral], *, grouped: bool) -> list[list[_Place]]:
    """A group takes the place of its latest confirmation."""
    rows = deals.order_by().values_list(Coalesce("confirmed_at", "state_since"), *_Place._fields[1:])
    groups: dict[Hashable, list[_Place]] = defaultdict(list)
    for place in sorted(map(_Place._make, rows)):
        pair = (place.window, frozenset({place.transferring, place.acquiring}))
        groups[pair if grouped and place.window else place.pk].append(place)
    return sorted(groups.values(), key=lambda group: group[-1])


class ReviewQueue:
    """Each is checked as if those above it that pass had been approved. A slice checks no more than it must."""

    def __init__(self, now: datetime, *, grouped: bool) -> None:
        self._now = now
        self._groups = _in_review_order(Bilateral.objects.filter(state=Bilateral.State.CONFIRMED), grouped=grouped)

    def __len__(self) -> int:
        return len(self._groups)

    def __iter__(self) -> Iterator[Transaction]:
        return iter(self[:])

    def __getitem__(self, wanted: slice) -> list[Transaction]:
        start, stop, _ = wanted.indices(len(self))
        shown = self._groups[start:stop]
        reach = {holder for group in shown for place in group for holder in place.holders}
        above = []
        for group in reversed(self._groups[:start]):
            if (holders := group[0].holders) & reach:
                reach |= holders
                above.append(group)
        return _checked_in_turn([*reversed(above), *shown], self._now)[len(above) :]

    def checks_of(self, deal: Bilateral) -> list[Check]:
        turns = (turn for turn, group in enumerate(self._groups) if any(place.pk == deal.pk for place in group))
        parts = (part for turn in turns for item in self[turn : turn + 1] for part in item.parts)
        return next((part.checks for part in parts if part.deal == deal), [])


def review_queue(user: User, now: datetime, *, grouped: bool = True) -> ReviewQueue:
    user.require_role(*BILATERAL_READERS)
    return ReviewQueue(now, grouped=grouped)


def _checked_in_turn(groups: list[list[_Place]], now: datetime) -> list[Transaction]:
    with_zones = Bilateral.objects.with_details().prefetch_related(
        "transferring__zone", "acquiring__zone", "ends__terminations"
    )
    deals, queue = with_zones.in_bulk([place.pk for group in groups for place in group]), []
    with Holdings(deals.values()).shared() as holdings:
        for group in groups:
            parts, assumed = [], []
            for deal in (deals[place.pk] for place in group):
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
    for places in _in_review_order(Bilateral.objects.filter(pk__in=deals), grouped=grouped):
        group = [deals[place.pk] for place in places]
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
