"""What each kind of bilateral must say about itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any, ClassVar

from portal.accounts.models import User
from portal.dates import Month
from portal.errors import Refusal
from portal.market.models import Period
from portal.numbers import Fraction
from portal.web.templatetags import figures
from portal.workflow.definition import Check
from settlement.bilaterals.holdings import Changes, Holdings
from settlement.bilaterals.models import Bilateral, Side, When, schedule_key, show_when
from settlement.bilaterals.selectors import find_tradable
from settlement.bilaterals.terms import Terms

RESOURCES = frozenset({"transferring_resource", "acquiring_resource"})


@dataclass(frozen=True)
class Standing:
    """One side's position in one month, interval or day of a deal, before the deal."""

    when: When
    mw: Decimal
    # None where it is not known.
    held: Decimal | None
    # The most that the deal may move. None where there is no limit.
    room: Decimal | None
    # What the deal adds to that side's statement, where that can be said.
    dollars: Fraction | None = None


class Rules(ABC):
    # The terms that this kind must have, and those that it may have besides.
    needs: ClassVar[frozenset[str]]
    takes: ClassVar[frozenset[str]]
    # The ISO's files may bring a contract first and its MW later.
    may_await_amount: ClassVar[bool] = False
    # For the table of a side's standings.
    when_heading: ClassVar[str] = "Month"
    held_heading: ClassVar[str] = "Obligation"
    money_note: ClassVar[str]

    @abstractmethod
    def draft(self, terms: Terms, actor: User, now: datetime) -> Bilateral:
        """Unsaved, and without its amounts. Refuses terms that name nothing."""

    @abstractmethod
    def standings(self, deal: Bilateral, side: Side, holdings: Holdings) -> list[Standing]: ...

    def shared_checks(self, deal: Bilateral, holdings: Holdings) -> Iterator[Check]:
        """Those whose words both sides may read."""
        if deal.transferring == deal.acquiring:
            yield Check(False, "A bilateral is between two different resources", "III.13.5")

    @abstractmethod
    def side_checks(self, deal: Bilateral, side: Side, holdings: Holdings, now: datetime) -> Iterator[Check]:
        """Their words give away that side's position."""

    @abstractmethod
    def changes(self, deal: Bilateral) -> Changes:
        """What its approval would do to the holdings that limit other deals."""

    @abstractmethod
    def book(self, deal: Bilateral, now: datetime) -> None: ...

    def schedule(self, deal: Bilateral, amounts: Mapping[When, Decimal]) -> dict[str, str]:
        """The amounts as the deal stores them."""
        for when, mw in amounts.items():
            if mw < 0 or not self.is_in_term(deal, when):
                fault = "has negative MW" if mw < 0 else "is outside the term"
                raise Refusal({"schedule": f"{show_when(when)} {fault}."})
        return {schedule_key(when): f"{mw:.3f}" for when, mw in amounts.items() if mw}

    def is_in_term(self, deal: Bilateral, when: When) -> bool:
        return when in deal.months


def find_period(name: str, field: str) -> Period:
    period: Period | None = Period.objects.filter(pk=name).first()
    if period is None:
        raise Refusal({field: f"The portal has no period {name}."})
    return period


def between_resources(terms: Terms, actor: User, months: Sequence[Month], **more: Any) -> Bilateral:
    period, codes = months[0].period, {name: getattr(terms, name) for name in sorted(RESOURCES, reverse=True)}
    found = find_tradable(actor, period, codes.values())
    if unknown := [field for field, code in codes.items() if code not in found]:
        raise Refusal({field: f"You can trade with no resource {codes[field]!r} in {period}." for field in unknown})
    transferring, acquiring = found[terms.transferring_resource], found[terms.acquiring_resource]
    return Bilateral(
        period=transferring.period,
        first_month=months[0],
        last_month=months[-1],
        transferring=transferring,
        acquiring=acquiring,
        transferring_party=transferring.participant,
        acquiring_party=acquiring.participant,
        **more,
    )


def _preposition(when: When) -> str:
    return "in" if isinstance(when, Month) else "at" if isinstance(when, datetime) else "on"


def limit_check(standings: Sequence[Standing], limit: str, section: str) -> Iterator[Check]:
    """Names the tightest place. `limit` says what the room is, after its MW."""
    limited = [(standing.room, standing) for standing in standings if standing.room is not None and standing.mw]
    if limited:
        room, tightest = min(limited, key=lambda pair: pair[0] - pair[1].mw)
        passed, at = tightest.mw <= room, _preposition(tightest.when)
        verdict = f"{figures.mw(tightest.mw)} MW is {'within' if passed else 'more than'} the {figures.mw(room)} MW"
        yield Check(passed, f"{verdict} {limit} {at} {show_when(tightest.when)}", section)
