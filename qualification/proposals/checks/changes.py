"""What may change after the first submission."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from portal.dates import show_time
from portal.market.models import Window
from portal.workflow.definition import Check
from portal.workflow.sections import label_of, questions_in
from qualification.entries.thresholds import shown_mw
from qualification.proposals.models import Proposal

DEMAND_CHANGE = Decimal("0.3")

_SIZES = ("summer_mw", "winter_mw")
_FIXED = ("load_zone", "dispatch_zone", "measure", "technology", "interface", "backing", "existing", "queue_position")


def declared(proposal: Proposal) -> dict[str, str]:
    values = {name: proposal.serializable_value(name) for name in (*_SIZES, *_FIXED)}
    return {name: str(value) for name, value in values.items() if value not in (None, "")}


def change_checks(proposal: Proposal, now: datetime) -> Iterator[Check]:
    first, current, asked = proposal.first_declared, declared(proposal), questions_in(proposal.sections())
    section = "III.13.1.4.1.1.4" if proposal.is_demand else "III.13.1.1.2.1"
    material = "is a material change. Undo it, or withdraw and propose it for a later period"
    for name in _FIXED:
        if name in first and name in asked and first[name] != current.get(name):
            yield Check(False, f"A different answer to “{label_of(Proposal, name)}” {material}", section).about(name)
    for name in (name for name in _SIZES if name in first and name in current):
        was, mw, season = Decimal(first[name]), Decimal(current[name]), name.removesuffix("_mw")
        if proposal.is_demand:
            if abs(mw - was) > was * DEMAND_CHANGE:
                yield Check(
                    False, f"A change of more than 30% from {shown_mw(was)} in {season} {material}", section
                ).about(name)
        elif mw > was:
            yield Check(False, f"An increase from {shown_mw(was)} in {season} {material}", section).about(name)
        elif mw < Decimal(proposal.last_declared[name]) and (thaw := _frozen_until(proposal, now)):
            frozen = f"From 150 days before the auction until {show_time(thaw)}, {season} capacity cannot be reduced"
            yield Check(False, frozen, section).about(name)


def _frozen_until(proposal: Proposal, now: datetime) -> datetime | None:
    starts, ends = map(proposal.period.deadline, (Window.Kind.FREEZE, Window.Kind.DETERMINATION))
    return ends if starts and ends and starts <= now <= ends else None
