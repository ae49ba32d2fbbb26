"""By when each kind must be confirmed, and which settlement it then reaches."""

from collections.abc import Iterator
from datetime import datetime

from portal.dates import Month, eastern_time, show_time
from portal.market.calendar import BusinessCalendar
from portal.market.models import Window
from portal.market.selectors import find_window, window_check
from portal.once import once_a_page
from portal.workflow.definition import Check
from settlement.bilaterals.models import SUPPLY_KINDS, Bilateral, Kind, show_months
from settlement.runs.dates import last_correction
from settlement.runs.models import Run

BUSINESS_DAYS_AFTER_MONTH, NOON = 2, 12
_AFTER_THE_EVENT = (Kind.PERFORMANCE, Kind.SUPPLEMENTAL)


def usual_deadline(month: Month) -> datetime:
    return eastern_time(BusinessCalendar().add(month.last_day, BUSINESS_DAYS_AFTER_MONTH), NOON)


def initial_deadline(kind: str, month: Month) -> datetime:
    """To be in the month's initial settlement (III.13.5.2.1.1, III.13.5.3.2.1)."""
    usual = usual_deadline(month)
    later = find_window(Window.Kind.PERFORMANCE_BILATERAL, month.period, month) if kind in _AFTER_THE_EVENT else None
    return max(usual, later.closes_at) if later else usual


def closes_at(deal: Bilateral) -> datetime:
    return deal.window.closes_at if deal.window else last_correction(deal.first_month)


def is_early(deal: Bilateral, now: datetime) -> bool:
    return bool(deal.window and deal.window.opens_at and now < deal.window.opens_at)


@once_a_page
def _issued_months() -> frozenset[Month]:
    return frozenset(Run.objects.issued().values_list("month", flat=True))


def late_months(deal: Bilateral, confirmed_at: datetime) -> list[Month]:
    """Those that only a resettlement will take in."""
    issued = _issued_months().intersection(deal.months)
    ended = (month for month in deal.months if month.end < confirmed_at)
    return sorted(issued | {month for month in ended if confirmed_at > initial_deadline(deal.kind, month)})


def timing_checks(deal: Bilateral, now: datetime) -> Iterator[Check]:
    if deal.window and deal.window.opens_at and is_early(deal, now):
        held = f"It is held until the window opens at {show_time(deal.window.opens_at)}, and checked then"
        yield Check(True, held, "III.13.5.1.1.3(a)")
    elif deal.window:
        yield window_check(deal.window, now, "III.13.5.1.1.1")
    elif now > closes_at(deal):
        closed = f"{deal.first_month.name} closed to corrections at {show_time(closes_at(deal))}"
        yield Check(False, closed, _section(deal))
    else:
        yield settlement_check(deal, now)


def settlement_check(deal: Bilateral, confirmed_at: datetime) -> Check:
    """It always passes, and says which statements the deal reaches."""
    if late := late_months(deal, confirmed_at):
        text = f"It is too late for the initial settlement of {show_months(late)}, and goes to resettlement for that"
    else:
        deadline = show_time(initial_deadline(deal.kind, deal.first_month))
        text = f"Confirmed by {deadline}, it is in the initial settlement of {deal.first_month.name}"
    return Check(True, text, _section(deal))


def _section(deal: Bilateral) -> str:
    return "III.13.5.3.2.1" if deal.kind in _AFTER_THE_EVENT else "III.13.5.2.1.1"


def confirmed_in_time(month: Month) -> list[Bilateral]:
    """The deals that still await review, and are owed a place in the month's initial settlement."""
    waiting = Bilateral.objects.filter(state=Bilateral.State.CONFIRMED).exclude(kind__in=SUPPLY_KINDS)
    return [
        deal
        for deal in waiting.in_month(month).order_by("id")
        if deal.confirmed_at and deal.confirmed_at <= initial_deadline(deal.kind, month)
    ]
