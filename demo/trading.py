"""The demo's bilaterals, of every kind and in every state."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from demo import billing, reporting
from demo.companies import BUYER, LOAD
from demo.market import REST, traded_months, trading_plants
from demo.market_2009 import JULY, JUNE
from portal.accounts.models import User
from portal.dates import Month, eastern_date, eastern_time, months_of
from portal.market.models import Resource, Window
from portal.market.outages import record_outage
from portal.workflow.services import make_move
from portal.workflow.sweeps import make_due_moves
from settlement.bilaterals.models import Bilateral, Kind
from settlement.bilaterals.scores import own_scores
from settlement.bilaterals.services import enter_bilateral
from settlement.bilaterals.workflow import BILATERALS

_REASONS = {
    "reject": "The shedding unit is needed for local voltage support during a planned line outage.",
    "decline": "We agreed a different price.",
}
APPROVED = ("confirm", "approve")


@dataclass(frozen=True)
class _Desk:
    people: Mapping[str, User]
    now: datetime

    def deal(self, at: datetime, *moves: str, by: str = "trader", **terms: Any) -> Bilateral:
        deal = enter_bilateral(actor=self.people[by], attested=True, now=at, **terms)
        movers = {"confirm": "counterparty", "decline": "counterparty", "withdraw": by}
        for move in moves:
            at = min(at + timedelta(hours=2), self.now)
            actor = self.people[movers.get(move, "reviewer")]
            make_move(BILATERALS, deal, move, actor=actor, reason=_REASONS.get(move, ""), attested=True, now=at)
        return deal

    def between_plants(self, mw: str, at: datetime, *moves: str, price: str = "0", **terms: Any) -> None:
        seller, buyer = trading_plants()
        sides = {"transferring_resource": seller.code, "acquiring_resource": buyer.code}
        self.deal(at, *moves, mw=Decimal(mw), price=Decimal(price), **sides | terms)

    def sell_score(self, month: Month, at: datetime) -> None:
        """From the trader's best resource to the counterparty's worst."""
        best = max(own_scores(self.people["trader"], month), key=lambda scores: scores.unsold_mw)
        worst = min(own_scores(self.people["counterparty"], month), key=lambda scores: scores.negative_mw)
        sides = {"transferring_resource": best.resource.code, "acquiring_resource": worst.resource.code}
        schedule = {row.start: round(row.unsold_mw / 3, 3) for row in best.intervals[:4]}
        self.deal(at, *APPROVED, kind=Kind.PERFORMANCE, month=month, schedule=schedule, **sides)


def seed(people: Mapping[str, User], now: datetime) -> None:
    today, desk = Month.of(now), _Desk(people, now)
    recently = max(today.start, now - timedelta(days=1))
    _schedule_windows(today, now)
    _past_supply(desk, today)
    _supplement(desk)
    reporting.seed(people, now)
    billing.seed(people, now)
    _coming_supply(desk, today, recently)
    _load(desk, today, recently)
    desk.sell_score(today.plus(-3), recently)  # too late for that month's statements
    desk.sell_score(today.plus(-1), recently)


def _on(month: Month, day: int, hour: int = 10) -> datetime:
    return eastern_time(month.first_day.replace(day=day), hour)


def _schedule_windows(today: Month, now: datetime) -> None:
    """Whatever the date, one of each kind is open."""
    monthly, last_month, next_period = Window.Kind.MONTHLY_BILATERAL, today.plus(-1), today.plus(12).period
    for month in traded_months(today):
        dates = {"opens_at": month.plus(-2).start, "closes_at": _on(month.plus(-1), 20, hour=17)}
        Window.objects.create(kind=monthly, period_id=month.period, month=month, **dates)
    closes_at = min(_on(today.plus(1), 25, hour=17), months_of(next_period)[0].start)
    annual = Window.Kind.THIRD_ANNUAL_BILATERAL
    Window.objects.create(kind=annual, period_id=next_period, opens_at=last_month.start, closes_at=closes_at)
    extended = {"kind": Window.Kind.PERFORMANCE_BILATERAL, "period_id": last_month.period, "month": last_month}
    Window.objects.create(closes_at=eastern_time(eastern_date(now) + timedelta(days=7), 12), **extended)


def _supplement(desk: _Desk) -> None:
    days: dict[str, Any] = {"first_day": JULY.first_day, "last_day": JULY.first_day + timedelta(days=6)}
    desk.between_plants("20", _on(JUNE, 28), *APPROVED, kind=Kind.SUPPLEMENTAL, **days)


def _past_supply(desk: _Desk, today: Month) -> None:
    two_ago, last_month = today.plus(-2), today.plus(-1)
    desk.between_plants("12.5", _on(two_ago.plus(-1), 6), *APPROVED, month=two_ago, price="2.150")
    desk.between_plants("8", _on(two_ago.plus(-1), 7), "confirm", "reject", month=two_ago, price="2.400")
    desk.between_plants("15", _on(two_ago, 5), *APPROVED, month=last_month, price="1.975")
    desk.between_plants("5", _on(two_ago, 8), "decline", month=last_month, price="2")
    desk.between_plants("3", _on(two_ago, 9), "withdraw", month=last_month, price="2")
    desk.between_plants("2.25", _on(two_ago, 12), month=last_month, price="1.800")
    make_due_moves(_on(two_ago, 20, hour=17) + timedelta(seconds=30))


def _coming_supply(desk: _Desk, today: Month, recently: datetime) -> None:
    ahead, period = today.plus(2), today.plus(12).period
    desk.between_plants("10", recently, "confirm", month=ahead, price="2.300")
    desk.between_plants("6.5", recently, month=ahead, price="2.250")
    desk.between_plants("4", recently, "confirm", month=ahead, price="2.350")
    desk.between_plants("7", recently, month=today.plus(4), price="2.100")
    desk.between_plants("2", recently, "confirm", month=today.plus(4), price="2.100")
    desk.between_plants("5", _on(today.plus(-1), 3), *APPROVED, kind=Kind.ANNUAL, period=period, price="2.050")
    desk.between_plants("6", recently, "confirm", kind=Kind.SEASONAL, period=period, season="winter", price="1.400")
    turbine = Resource.objects.filter(period=ahead.period, participant=BUYER, name__endswith="Turbine")[0]
    days = {"first_day": ahead.first_day.replace(day=8), "last_day": ahead.first_day.replace(day=19)}
    record_outage(actor=desk.people["reviewer"], resource=turbine.code, now=recently, **days)


def _load(desk: _Desk, today: Month, recently: datetime) -> None:
    months = months_of(today.plus(12).period)
    sides = {"kind": Kind.LOAD, "by": "load", "transferring_participant": LOAD, "acquiring_participant": BUYER}
    terms: dict[str, Any] = {**sides, "zone": REST}
    desk.deal(recently, *APPROVED, first_month=today, last_month=today, mw=Decimal(25), **terms)
    schedule = {month: Decimal(40 if month.number in (7, 8) else 30) for month in months}
    year = desk.deal(recently, *APPROVED, first_month=months[0], last_month=months[-1], schedule=schedule, **terms)
    desk.deal(recently, by="load", kind=Kind.TERMINATION, ends=year.pk, first_month=months[9])
    desk.deal(recently, first_month=months[0], last_month=months[2], reference="Summer block", **terms)
