"""How much the deposit is (III.13.1.9.3.1), and the interest on what is left of it (18 CFR 35.19a(a)(2))."""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal

from portal.dates import DAYS_IN_YEAR, MONTHS_IN_QUARTER, Month, quarter_of
from portal.numbers import Fraction
from qualification.proposals.models import Proposal

TOP_UP_AT = Decimal("0.9")

# The least MW of each size of generator, its deposit, and its deposit with the partial waiver.
_GENERATORS = ((20, 25_000, 15_000), (2, 7_500, 6_500), (0, 500, 500))
_IMPORTS_AND_DEMAND = 1_000
_STUDIED = (
    Proposal.InterconnectionStatus.FEASIBILITY_STUDY,
    Proposal.InterconnectionStatus.IMPACT_STUDY,
    Proposal.InterconnectionStatus.AGREEMENT,
)


def deposit_for(proposal: Proposal) -> Decimal:
    if proposal.is_demand or (proposal.is_import and not proposal.awaits_upgrade):
        return Decimal(_IMPORTS_AND_DEMAND)
    rows = (row for row in _GENERATORS if proposal.is_import or (proposal.summer_mw or 0) >= row[0])
    _, full, waived = next(rows)
    return Decimal(waived if proposal.interconnection_status in _STUDIED or proposal.is_within_agreement else full)


def growth(start: date, end: date, rate_in: Callable[[Month], Decimal]) -> Fraction:
    """Simple interest by the day within a quarter, compounded at each quarter's end."""
    factor = Fraction(1)
    while start < end:
        quarter = quarter_of(start)
        stop = min(end, quarter.plus(MONTHS_IN_QUARTER).first_day)
        factor *= 1 + Fraction(rate_in(quarter)) / 100 * (stop - start).days / DAYS_IN_YEAR
        start = stop
    return factor


def last_dollars(amounts: Iterable[tuple[date, Decimal]], total: Decimal) -> list[tuple[date, Decimal]]:
    """Costs use up the earliest payments first, so whichever side is left over is the latest of that side."""
    parts = []
    for day, amount in sorted(amounts, reverse=True):
        if (part := min(amount, total)) > 0:
            parts.append((day, part))
            total -= part
    return parts[::-1]
