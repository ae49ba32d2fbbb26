"""Which checks each move runs.

A check's words give away a position, so each company is only ever checked on its own side.
Both sides are checked together at approval, for the ISO's eyes.
"""

from collections.abc import Iterator
from datetime import datetime

from portal.accounts.models import Organisation
from portal.workflow.definition import Check
from settlement.bilaterals.holdings import Holdings
from settlement.bilaterals.kinds import RULES
from settlement.bilaterals.models import Bilateral
from settlement.bilaterals.timing import is_early, settlement_check, timing_checks
from settlement.rules.errors import CannotSettle


def _unless_unsettled(checks: Iterator[Check]) -> list[Check]:
    try:
        return list(checks)
    except CannotSettle as error:
        return [Check(False, f"The month has no scores yet. {error}".removesuffix("."))]


def _own_checks(deal: Bilateral, company: Organisation, holdings: Holdings, now: datetime) -> Iterator[Check]:
    if not holdings.is_participant(company, now):
        yield Check(False, f"{company} is not a Market Participant", "III.1.4.3(c)")
    yield holdings.standing(company, now)
    for side in deal.sides_of(company):
        if deal.is_still_led(side):
            yield from RULES[deal.kind].side_checks(deal, side, holdings, now)
        else:
            yield Check(False, f"{company} no longer leads {deal.name_of(side)}", "III.13.5.1.1.1")


def limit_checks(deal: Bilateral, *companies: Organisation, now: datetime) -> list[Check]:
    """Everything but the timing, for these companies' sides."""
    holdings = Holdings.current()

    def checks() -> Iterator[Check]:
        yield from RULES[deal.kind].shared_checks(deal, holdings)
        for company in dict.fromkeys(companies):
            yield from _own_checks(deal, company, holdings, now)

    return _unless_unsettled(checks())


def failing(deal: Bilateral, company: Organisation, now: datetime) -> list[str]:
    return [str(check) for check in limit_checks(deal, company, now=now) if not check.passed]


def party_checks(deal: Bilateral, company: Organisation, now: datetime) -> list[Check]:
    """A position may change before the window opens, so until then it refuses nothing (III.13.5.1.1.3(a))."""
    checked = [] if is_early(deal, now) else [company]
    return [*timing_checks(deal, now), *limit_checks(deal, *checked, now=now)]


def submitter_checks(deal: Bilateral, now: datetime) -> list[Check]:
    return party_checks(deal, deal.submitter, now)


def counterparty_checks(deal: Bilateral, now: datetime) -> list[Check]:
    return party_checks(deal, deal.counterparty, now)


def approval_checks(deal: Bilateral, now: datetime) -> list[Check]:
    if deal.window:
        month = deal.first_month
        has_begun = f"{month.name} has begun, and the review must come before it"
        timing = Check.of(now < month.start, f"{month.name} has not begun", has_begun, "III.13.5.1.1.3(b)")
    else:
        timing = settlement_check(deal, deal.confirmed_at or now)
    return [timing, *limit_checks(deal, deal.transferring_party, deal.acquiring_party, now=now)]
