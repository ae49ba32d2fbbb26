"""What a company must have and does have, past and future."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from qualification.assurance.models import Instrument, Movement
from qualification.assurance.steps import Step, total_at

RequirementSource = Callable[[str, datetime], Iterable[Step]]

_sources: list[RequirementSource] = []


def requirement_source(source: RequirementSource) -> None:
    _sources.append(source)


class Shortfall(NamedTuple):
    at: datetime
    amount: Decimal


class Position:
    def __init__(self, company: str, now: datetime) -> None:
        self.company, self.now = company, now
        self.requirements = sorted(
            (step for source in _sources for step in source(company, now)), key=lambda step: step.at
        )
        self.movements = list(Movement.objects.filter(company=company).select_related("holding"))
        self.balances: dict[Instrument | None, Decimal] = defaultdict(Decimal)
        for movement in self.movements:
            self.balances[movement.holding] += movement.amount
        self.collateral = [Step(move.at, move.amount, move.get_kind_display(), move.note) for move in self.movements]
        # It stops counting on time, whether or not the sweep has recorded that.
        self.collateral += [
            Step(ends_at, -balance, "Expires", str(holding))
            for holding, balance in self.balances.items()
            if holding and balance and (ends_at := holding.ends_at())
        ]

    def required(self, moment: datetime | None = None) -> Decimal:
        return total_at(self.requirements, moment or self.now)

    def posted(self, moment: datetime | None = None) -> Decimal:
        return total_at(self.collateral, moment or self.now)

    def spare(self, moment: datetime | None = None) -> Decimal:
        return self.posted(moment) - self.required(moment)

    def spare_as_sent(self, deadline: datetime) -> Decimal:
        """At a deadline that has passed, counting what was sent by then and decided since."""
        return self.spare(deadline) + sum(move.amount for move in self.movements if move.sent_at <= deadline < move.at)

    def in_force(self) -> dict[Instrument | None, Decimal]:
        ends = {holding: holding and holding.ends_at() for holding, balance in self.balances.items() if balance}
        return {holding: self.balances[holding] for holding, at in ends.items() if not at or at > self.now}

    def needed_at_expiry(self) -> list[int]:
        """The keys of the instruments whose expiry leaves it short."""
        held = (holding for holding, balance in self.balances.items() if holding and balance)
        return sorted(holding.pk for holding in held if (at := holding.ends_at()) and self.spare(at) < 0)

    def changes_ahead(self) -> list[datetime]:
        return sorted({step.at for step in (*self.requirements, *self.collateral) if step.at > self.now})

    def first_shortfall(self) -> Shortfall | None:
        return next(
            (Shortfall(at, -self.spare(at)) for at in (self.now, *self.changes_ahead()) if self.spare(at) < 0), None
        )

    def least_spare(self, until: datetime) -> Decimal:
        return min(self.spare(at) for at in (self.now, *self.changes_ahead()) if at <= until)
