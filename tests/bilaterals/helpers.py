"""Alder holds 100 MW of its 120 MW in summer and 130 MW in winter. Birch holds 50 MW of its 80 MW and 95 MW.

Charlie Electric is all of the load, so its obligation is 150 MW, at $2/kW-month.
"""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from portal.dates import Month, eastern_time
from portal.errors import Refusal
from portal.market.models import Window
from tests.world import CLOSE, JUNE, MAY

PERIOD = "2023-24"
JULY, AUGUST = Month("2023-07"), Month("2023-08")
A_TO_B = {"transferring_resource": "A", "acquiring_resource": "B"}
# 30 June 2023 was a Friday, and 4 July is a holiday.
NOON_5_JULY = eastern_time(date(2023, 7, 5), 12)
JULY_1 = eastern_time(date(2023, 7, 1), 9)
FIVE, FIVE_PAST = eastern_time(date(2023, 6, 12), 17), eastern_time(date(2023, 6, 12), 17, 5)
# With a ratio of 0.8, Alder scores 110 − 80 = 30 and 70 − 80 = −10. Birch scores 0 − 40 = −40 and 45 − 40 = 5.
EVENT = {
    "scarcity": [f"2023-06-12 {time},ten_minute,,0,,0.8" for time in ("17:00", "17:05")],
    "performance": ["2023-06-12 17:00,A,110", "2023-06-12 17:05,A,70", "2023-06-12 17:00,B,0", "2023-06-12 17:05,B,45"],
}
RULES_OF_2009 = {"periods": ["2023-24,2009,10,20000"]}


def refused(text):
    return pytest.raises(Refusal, match=text)


def window(kind, month="", opens_at=MAY - timedelta(days=1), closes_at=CLOSE, period=PERIOD):
    return Window.objects.create(kind=kind, period_id=period, month=month, opens_at=opens_at, closes_at=closes_at)


def load_deal(world, mw="30", first=JUNE, last=AUGUST, **terms):
    """Charlie sheds to Bravo."""
    sides = {"transferring_participant": "LOAD", "acquiring_participant": "GEN2", "actor": world.retailer}
    return world.enter(mw, kind="load", first_month=first, last_month=last, **{"zone": "ROP", **sides, **terms})


def score_deal(world, schedule, **terms):
    amounts = {start: Decimal(mw) for start, mw in schedule.items()}
    return world.enter(kind="performance", month=JUNE, schedule=amounts, **A_TO_B | terms)


def supplement(world, mw="10", first=5, last=7, **terms):
    days = {"first_day": date(2023, 6, first), "last_day": date(2023, 6, last)}
    return world.enter(mw, kind="supplemental", **days, **A_TO_B | terms)


def lines(run, item):
    """One item's amounts, by participant. Any month sums to zero."""
    assert sum(line.amount for line in run.lines.all()) == 0
    return {line.participant_id: line.amount for line in run.lines.filter(item=item)}
