"""The collateral for capacity that is not yet commercial. Plain data in, plain data out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from portal.numbers import KW_PER_MW, ZERO, Fraction, to_decimal
from portal.web.templatetags import figures
from qualification.assurance.steps import Level
from qualification.offers.services import FCM_DEPOSIT_PER_KW

ENOUGH = Decimal("0.75")


class Due(NamedTuple):
    at: datetime
    name: str


class Change(NamedTuple):
    """From this moment, collateral is held on this much capacity."""

    at: datetime
    mw: Decimal
    why: str


class Verification(NamedTuple):
    at: datetime
    target_mw: Decimal
    achieved_mw: Decimal
    reinstate_by: datetime


def ramp_up(award_mw: Decimal, verifications: Iterable[Verification]) -> Iterator[Change]:
    """Releases what is achieved at 75% of a target. Below 75% of what was achieved before too, reinstates it all."""
    released = ZERO
    for at, target, achieved, reinstate_by in verifications:
        found = f"{figures.mw(achieved)} MW verified against a target of {figures.mw(target)}"
        if achieved >= target * ENOUGH:
            now_released = min(achieved, award_mw)
            yield Change(at if now_released >= released else reinstate_by, award_mw - now_released, found)
            released = now_released
        elif achieved < released * ENOUGH:
            yield Change(reinstate_by, award_mw, f"Reinstated, with {found} and {figures.mw(released)} achieved before")
            released = ZERO


@dataclass(frozen=True)
class Terms:
    deposit_mw: Decimal
    deposit_due: datetime
    # The rest is known once the auction's result is.
    award_mw: Decimal = ZERO
    cone: Decimal = ZERO
    instalments: Sequence[Due] = ()
    changes: Sequence[Change] = ()

    def held_mw(self, moment: datetime) -> Decimal:
        in_order = sorted(self.changes, key=lambda change: change.at)
        return [self.award_mw, *(change.mw for change in in_order if change.at <= moment)][-1]

    def amount_on(self, mw: Decimal, moment: datetime) -> Decimal:
        """On that much of the award. Until the first instalment is due, the deposit stands for it."""
        if count := sum(due.at <= moment for due in self.instalments):
            return to_decimal(Fraction(mw * KW_PER_MW * self.cone * count))
        deposit = Fraction(self.deposit_mw * KW_PER_MW * FCM_DEPOSIT_PER_KW)
        return to_decimal(deposit * Fraction(mw) / Fraction(self.award_mw)) if mw else ZERO

    def levels(self) -> Iterator[Level]:
        deposit = self.deposit_mw * KW_PER_MW * FCM_DEPOSIT_PER_KW
        working = f"{figures.mw(self.deposit_mw)} MW × ${FCM_DEPOSIT_PER_KW}/kW"
        later = sorted([*self.instalments, *((change.at, change.why) for change in self.changes)])
        # A project that qualified late may have its result before its deposit is due.
        due = min([self.deposit_due, *(at for at, _ in later)])
        yield Level(due, to_decimal(Fraction(deposit)), f"FCM Deposit: {working} (III.13.1.9.1)")
        for at, what in later:
            mw, count = self.held_mw(at), sum(due.at <= at for due in self.instalments)
            working = f": {figures.mw(mw)} MW × {figures.price(self.cone)}/kW × {count}" if mw and count else ""
            yield Level(at, self.amount_on(mw, at), f"{what}{working}")
