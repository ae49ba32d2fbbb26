"""The Demand Response Reserve pilot's payments and penalty (III.E.8.3 and III.E.8.4)."""

from bisect import bisect_right
from collections import Counter
from datetime import timedelta

from portal.dates import eastern_date, eastern_time, show_time
from portal.numbers import Fraction
from portal.vocabulary import Programme
from settlement.rules.book import Term, Unit
from settlement.rules.errors import CannotSettle
from settlement.rules.hours import is_working_day
from settlement.rules.items import Item
from settlement.rules.money import ZERO
from settlement.rules.parameters import INTERVALS_PER_HOUR
from settlement.rules.response.dispatches import Dispatch, intervals
from settlement.rules.response.energy import AssetMonth, by_hour
from settlement.rules.response.month import account_of
from settlement.rules.response.parameters import HOUR
from settlement.rules.response.rows import PilotContract, ReservePrice


def settle_pilot(own: AssetMonth) -> None:
    month, asset = own.month, own.asset
    for contract in sorted(month.schedule.contracts[asset.asset], key=lambda contract: contract.first_day):
        if not contract.touches(month.month):
            continue
        rows = month.market.reserve_prices
        prices = next((row for row in rows if (row.month, row.load_zone) == (month.month, asset.load_zone)), None)
        if prices is None:
            raise CannotSettle(f"reserve_prices has no row in {asset.load_zone} for {month.month}.")
        calls = (each for each in own.dispatches if each.programme == Programme.PILOT and each.start < month.month.end)
        events = sorted(
            (each for each in calls if contract.covers(eastern_date(each.start))), key=lambda each: each.start
        )
        _pay_availability(own, contract, events, prices)
        _settle_events(own, contract, [event for event in events if month.holds(event.start)], prices)


def _pay_availability(own: AssetMonth, contract: PilotContract, events: list[Dispatch], prices: ReservePrice) -> None:
    """From each event's start, it is paid for no more than it gave in that event."""
    month, terms, account = own.month.month, own.month.terms, account_of(own.asset, Item.RESERVE_AVAILABILITY)
    days = (month.first_day + timedelta(days=later) for later in range(month.last_day.day))
    unpaid = own.month.schedule.unpaid_days(own.asset)
    days = (day for day in days if day not in unpaid)
    firsts = (
        eastern_time(day, terms.pilot_first_hour) for day in days if contract.covers(day) and own.asset.covers(day)
    )
    required = (
        start
        for first in filter(is_working_day, firsts)
        for start in intervals(first, first + HOUR * terms.pilot_hours)
    )
    starts = [event.start for event in events]
    own.book.add(
        account,
        ZERO,
        Term("Contract amount", contract.mw, Unit.MW),
        Term("30-minute Forward Reserve Clearing Price", prices.reserve_price, Unit.ENERGY_PRICE),
    )
    for events_so_far, count in Counter(bisect_right(starts, start) for start in required).items():
        hours, mw, when, inputs = Fraction(count, INTERVALS_PER_HOUR), contract.mw, "Before any event", []
        if events_so_far:
            last = events[events_so_far - 1]
            covered = list(intervals(last.start, last.end))
            gave = own.month.reduced_mwh(own.asset, covered) * INTERVALS_PER_HOUR / len(covered)
            mw, when = min(mw, gave), f"From the event of {show_time(last.start)}"
            inputs = [Term(f"{when}: its average reduction", gave, Unit.MW)]
        own.book.add(account, mw * hours * prices.reserve_price, *inputs, Term(f"{when}: hours of availability", hours))
        own.book.show(account, "{} × {} × {}", mw, hours, prices.reserve_price)


def _settle_events(own: AssetMonth, contract: PilotContract, events: list[Dispatch], prices: ReservePrice) -> None:
    book, in_own_programme = own.book, by_hour(own.events)
    payment, penalty = (account_of(own.asset, item) for item in (Item.RESERVE_PERFORMANCE, Item.RESERVE_PENALTY))
    book.add(payment, ZERO, Term("Forward Reserve Strike Price", prices.strike_price, Unit.ENERGY_PRICE))
    for hour, starts in by_hour(events).items():
        at, price = f"From {show_time(starts[0])}", own.month.real_time_price(own.asset, hour)
        zonal = Term(f"{at}: Real-Time Zonal Price", price, Unit.ENERGY_PRICE)
        if hour not in in_own_programme:
            mwh = own.take_mwh(hour, starts)
            book.add(payment, mwh * max(price, prices.strike_price), Term(f"{at}: reduction", mwh, Unit.MWH), zonal)
            book.show(payment, "{} × max({}; {})", mwh, price, prices.strike_price)
        owed, gave = contract.mw * len(starts) / INTERVALS_PER_HOUR, own.month.reduced_mwh(own.asset, starts)
        if gave < owed and price > 0:
            amounts = Term(f"{at}: contract amount", owed, Unit.MWH), Term(f"{at}: reduction", gave, Unit.MWH)
            book.add(penalty, -(owed - gave) * price, *amounts, zonal)
            book.show(penalty, "−({} − {}) × {}", owed, gave, price)
