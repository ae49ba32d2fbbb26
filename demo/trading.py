"""The demo's bilaterals in every state, and its past months' statements."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from demo import companies
from demo.market import MONTHS_OF_HISTORY, fleet, traded_months
from portal.accounts.models import User
from portal.dates import Month, eastern_time
from portal.market.models import Window
from portal.workflow.models import Job
from portal.workflow.services import make_move
from portal.workflow.sweeps import make_due_moves
from settlement.bilaterals.services import enter_bilateral
from settlement.bilaterals.workflow import BILATERALS
from settlement.billing.services import issue_run
from settlement.runs.services import compute_run, start_run

_MOVERS = {"confirm": "counterparty", "decline": "counterparty", "withdraw": "trader"}
_REASONS = {
    "reject": "The shedding unit is needed for local voltage support during a planned line outage.",
    "decline": "We agreed a different price.",
}


def seed(people: Mapping[str, User], now: datetime) -> None:
    today = Month.of(now)
    # Each window opens two months ahead, so that one is open whatever the date.
    Window.objects.bulk_create(
        Window(
            kind=Window.Kind.MONTHLY_BILATERAL,
            period_id=month.period,
            month=month,
            opens_at=month.plus(-2).start,
            closes_at=_on(month.plus(-1), 20, hour=17),
        )
        for month in traded_months(today)
    )
    two_ago, last_month, ahead = today.plus(-2), today.plus(-1), today.plus(2)
    _trade(people, two_ago, "12.5", "2.150", _on(two_ago.plus(-1), 6), "confirm", "approve")
    _trade(people, two_ago, "8", "2.400", _on(two_ago.plus(-1), 7), "confirm", "reject")
    _trade(people, last_month, "15", "1.975", _on(two_ago, 5), "confirm", "approve")
    _trade(people, last_month, "5", "2.000", _on(two_ago, 8), "decline")
    _trade(people, last_month, "3", "2.000", _on(two_ago, 9), "withdraw")
    _trade(people, last_month, "2.25", "1.800", _on(two_ago, 12))
    make_due_moves(_on(two_ago, 20, hour=17) + timedelta(seconds=30))
    # Last month is left for the visitor to run.
    for month in today.plus(-MONTHS_OF_HISTORY).through(two_ago):
        _settle(people["settlements"], month)
    recently = max(today.start, now - timedelta(days=1))
    _trade(people, ahead, "10", "2.300", recently, "confirm", pause=timedelta())
    _trade(people, ahead, "6.5", "2.250", recently)


def _on(month: Month, day: int, hour: int = 10) -> datetime:
    return eastern_time(month.first_day.replace(day=day), hour)


def _trade(
    people: Mapping[str, User],
    month: Month,
    mw: str,
    price: str,
    at: datetime,
    *moves: str,
    pause: timedelta = timedelta(hours=2),
) -> None:
    seller, buyer = (
        max((plant for plant in fleet() if plant.participant == company), key=lambda plant: plant.summer_mw)
        for company in (companies.SELLER, companies.BUYER)
    )
    deal = enter_bilateral(
        actor=people["trader"],
        month=month,
        transferring_resource=seller.code,
        acquiring_resource=buyer.code,
        mw=Decimal(mw),
        price=Decimal(price),
        attested=True,
        now=at,
    )
    for move in moves:
        at += pause
        actor = people[_MOVERS.get(move, "reviewer")]
        make_move(BILATERALS, deal, move, actor=actor, reason=_REASONS.get(move, ""), attested=True, now=at)


def _settle(actor: User, month: Month) -> None:
    ninth = month.plus(1).first_day.replace(day=9)
    first_monday_after = eastern_time(ninth + timedelta(days=7 - ninth.weekday()), 9)
    run = start_run(actor=actor, month=month, now=first_monday_after)
    compute_run(run, now=first_monday_after)
    Job.objects.filter(run=run).update(state=Job.State.DONE, progress=100, message=f"{run} is ready for review.")
    issue_run(actor=actor, run=run, acknowledge_warnings=True, now=first_monday_after + timedelta(hours=2))
