"""What a deal would do to one company's own position and money."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import Q

from portal.accounts.models import Organisation
from portal.dates import EASTERN
from portal.numbers import ZERO, Fraction, to_decimal
from portal.web.blocks import Grid
from portal.web.templatetags import figures
from portal.wording import counted
from portal.workflow.definition import Check
from settlement.bilaterals.checks import failing, limit_checks
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.kinds import RULES
from settlement.bilaterals.kinds.base import Standing
from settlement.bilaterals.models import Bilateral, Kind, Side, When, show_when
from settlement.bilaterals.timing import is_early, timing_checks
from settlement.rules.errors import CannotSettle


@dataclass(frozen=True)
class Outlook:
    verdict: str
    would_pass: bool = False
    in_words: str = ""
    checks: Sequence[Check] = ()
    grids: Sequence[Grid] = ()
    # What refuses nothing, but may not be meant.
    warnings: Sequence[str] = ()

    @property
    def tone(self) -> str:
        if self.checks and not self.would_pass:
            return "bad"
        return "good" if self.would_pass and not self.warnings else "waiting"


def outlook(deal: Bilateral, company: Organisation, now: datetime) -> Outlook:
    with Holdings.current().shared():
        checks = [*timing_checks(deal, now), *limit_checks(deal, company, now=now)]
        grids = position_grids(deal, deal.sides_of(company))
        doubts = warnings(deal, company, now)
    if failed := [check for check in checks if not check.passed]:
        when = " You may still enter it, as the limits apply when the window opens." if is_early(deal, now) else ""
        verdict = f"It fails {counted(len(failed), 'check')}. {failed[0]}{when}"
    else:
        verdict = "It passes on your side. The other side is checked when it confirms."
    return Outlook(verdict, not failed, deal.in_words(), checks, grids, doubts)


def warnings(deal: Bilateral, company: Organisation, now: datetime) -> list[str]:
    found = []
    if deal.price > deal.period.starting_price:
        starting = figures.price(deal.period.starting_price)
        found.append(f"The price is above the auction's starting price of {starting}. It is per kW, not per MW.")
    if not deal.has_amount:
        return found
    rules, changes, rivals = RULES[deal.kind], defaultdict[Any, Decimal](Decimal), []
    own = rules.changes(deal)
    pending = Bilateral.objects.filter(period=deal.period, state__in=Bilateral.PENDING).exclude(pk=deal.pk)
    for other in pending.filter(Q(transferring_party=company) | Q(acquiring_party=company)).with_details().reverse():
        theirs = RULES[other.kind].changes(other) if other.has_amount else {}
        # Only those that draw on the same headroom, as one that would free some may never be approved.
        if alike := {key: mw for key, mw in theirs.items() if mw * own.get(key, ZERO) > 0}:
            rivals.append(other)
            for key, mw in alike.items():
                changes[key] += mw
    if deal.ends_id and (twin := next((other for other in rivals if other.ends_id == deal.ends_id), None)):
        found.append(f"{twin} also ends this bilateral. Only the first to be approved can stand.")
    if rivals and not failing(deal, company, now):
        with Holdings.current().shared() as holdings, holdings.supposing(changes):
            names = ", ".join(map(str, rivals))
            found += [f"If your waiting deals ({names}) are approved first: {f}" for f in failing(deal, company, now)]
    return found


def position_grids(deal: Bilateral, sides: Sequence[Side]) -> list[Grid]:
    holdings, grids = Holdings.current(), []
    with suppress(CannotSettle):  # a check says why
        for side in filter(deal.is_still_led, sides):
            if standings := RULES[deal.kind].standings(deal, side, holdings):
                grids.append(_grid(deal, side, standings))
    return grids


def _briefly(when: When) -> str:
    if isinstance(when, datetime):
        return f"{when.astimezone(EASTERN):%d %b, %H:%M}".lstrip("0")
    return show_when(when)


def _grid(deal: Bilateral, side: Side, standings: Sequence[Standing]) -> Grid:
    rules = RULES[deal.kind]
    columns: dict[str, tuple[Callable[[Standing], Any], Callable[[Any], str]]] = {
        "Headroom": (lambda row: row.room, figures.mw),
        "This deal": (lambda row: row.mw, figures.mw),
        f"{rules.held_heading} now": (lambda row: row.held, figures.mw),
        "After": (lambda row: None if row.held is None else row.held + side.value * row.mw, figures.mw),
        "Your money": (lambda row: row.dollars, lambda dollars: figures.money(to_decimal(dollars))),
    }
    shown = {
        heading: ["" if value(row) is None else show(value(row)) for row in standings]
        for heading, (value, show) in columns.items()
        if any(value(row) is not None for row in standings)
    }
    rows = [list(row) for row in zip((_briefly(row.when) for row in standings), *shown.values(), strict=True)]
    note = rules.money_note
    if amounts := [row.dollars for row in standings if row.dollars is not None]:
        # A statement rounds each month's line, and a month's intervals make one line.
        lines = [sum(amounts, Fraction(0))] if deal.kind == Kind.PERFORMANCE else amounts
        note = (
            f"In all: {figures.money(sum(map(to_decimal, lines), ZERO))}. {note} A positive amount is in your favour."
        )
    title = f"{deal.name_of(side)}{f' in {deal.zone}' if deal.zone else ''}, in MW"
    return Grid(title, [rules.when_heading, *shown], rows, range(1, len(shown) + 1), note)
