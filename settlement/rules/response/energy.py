"""Payments for reducing: the real-time programmes (III.E.3 to III.E.5), and the day-ahead one (III.E.2.3)."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from itertools import groupby, takewhile

from portal.dates import eastern_date, show_time
from portal.numbers import Fraction
from portal.vocabulary import Programme
from settlement.rules.book import Book, Term, Unit
from settlement.rules.items import Item
from settlement.rules.money import ZERO, total
from settlement.rules.parameters import INTERVALS_PER_HOUR
from settlement.rules.response import parameters as p
from settlement.rules.response.dispatches import Dispatch, intervals
from settlement.rules.response.month import ResponseMonth, account_of
from settlement.rules.response.rows import Asset


def by_hour(dispatches: Iterable[Dispatch]) -> dict[datetime, list[datetime]]:
    """The intervals that any of them covers, in order."""
    starts = sorted({start for dispatch in dispatches for start in intervals(dispatch.start, dispatch.end)})
    return {hour: list(group) for hour, group in groupby(starts, lambda start: start.replace(minute=0))}


class AssetMonth:
    """No MWh is paid twice: a reduction first meets what cleared day-ahead, and the rest earns an event's price."""

    def __init__(self, month: ResponseMonth, asset: Asset, book: Book) -> None:
        self.month, self.asset, self.book = month, asset, book
        self.dispatches = month.schedule.dispatches(asset)
        self.events = [
            each for each in self.dispatches if each.programme == asset.programme and month.holds(each.start)
        ]
        self._cleared = {hour: pair for hour, pair in month.schedule.cleared(asset).items() if month.holds(hour)}
        self._paid_in_events: dict[datetime, Fraction] = defaultdict(Fraction)

    def take_mwh(self, hour: datetime, starts: list[datetime]) -> Fraction:
        """What an event pays for in these intervals of one hour."""
        mwh = max(self.month.reduced_mwh(self.asset, starts) - total(map(self._cleared_mwh, starts)), ZERO)
        self._paid_in_events[hour] += mwh
        return mwh

    def pay_events(self) -> None:
        if not self.events:
            return
        asset, account = self.asset, account_of(self.asset, Item.RESPONSE_PAYMENT)
        floor = self.month.terms.floor(asset.programme)
        self.book.add(account, ZERO, Term("Minimum price", floor, Unit.ENERGY_PRICE))
        if asset.programme == Programme.PROFILED:
            self.book.add(
                account,
                ZERO,
                Term("Enrolled", asset.mw, Unit.MW),
                Term("Response factor (%)", asset.response_percent or 0),
            )
        paid = {start for each in self.dispatches if each.programme for start in intervals(each.start, each.end)}
        for stretch in _joined(self.events):
            hours = by_hour([stretch])
            for hour, starts in hours.items():
                self._pay_hour(hour, starts, floor, stretch.is_audit)
            if not (stretch.is_audit or asset.programme in p.DEMAND_PROGRAMMES):
                continue
            rest = list(
                takewhile(lambda start: start not in paid, intervals(stretch.end, stretch.start + p.GUARANTEED))
            )
            average = total(self.month.reduced_mwh(asset, starts) for starts in hours.values()) / sum(
                map(len, hours.values())
            )
            if mwh := total(max(average - self._cleared_mwh(start), ZERO) for start in rest if self.month.holds(start)):
                named = f"From {show_time(stretch.end)}: the rest of two hours, at the event's average reduction"
                self.book.add(account, mwh * floor, Term(named, mwh, Unit.MWH))
                self.book.show(account, "{} × {}", mwh, floor)

    def _cleared_mwh(self, start: datetime) -> Fraction:
        """In one interval."""
        cleared = self._cleared.get(start.replace(minute=0))
        return cleared[0].mw / INTERVALS_PER_HOUR if cleared else ZERO

    def _pay_hour(self, hour: datetime, starts: list[datetime], floor: Fraction, is_audit: bool) -> None:
        account, mwh = account_of(self.asset, Item.RESPONSE_PAYMENT), self.take_mwh(hour, starts)
        beyond = ", beyond what cleared day-ahead" if hour in self._cleared else ""
        reduced = Term(f"From {show_time(starts[0])}: reduction{beyond}", mwh, Unit.MWH)
        if is_audit:  # III.E.5.3
            self.book.add(account, mwh * floor, reduced)
            self.book.show(account, "{} × {}", mwh, floor)
        else:
            price = self.month.real_time_price(self.asset, hour)
            zonal = Term(f"From {show_time(starts[0])}: Real-Time Zonal Price", price, Unit.ENERGY_PRICE)
            self.book.add(account, mwh * max(price, floor), reduced, zonal)
            self.book.show(account, "{} × max({}; {})", mwh, price, floor)

    def settle_day_ahead(self) -> None:
        """Call it after the events, the pilot's included."""
        self._note_unpriced_offers()
        payment, deviation = (
            account_of(self.asset, item) for item in (Item.DAY_AHEAD_PAYMENT, Item.DAY_AHEAD_DEVIATION)
        )
        for hour, (offer, price) in self._cleared.items():
            at = f"From {show_time(hour)}"
            cleared = Term(f"{at}: cleared", offer.mw, Unit.MWH)
            prices = {"your offer": offer.price, "Day-Ahead Zonal Price": price}
            self.book.add(
                payment,
                offer.mw * price,
                cleared,
                *(Term(f"{at}: {name}", each, Unit.ENERGY_PRICE) for name, each in prices.items()),
            )
            self.book.show(payment, "{} × {}", offer.mw, price)

            reduced = self.month.reduced_mwh(self.asset, intervals(hour, hour + p.HOUR))
            in_events, real_time = self._paid_in_events[hour], self.month.real_time_price(self.asset, hour)
            if self.asset.programme == Programme.PROFILED:  # it is credited only what it was called for (III.E.5.1)
                reduced = min(reduced, offer.mw + in_events)
            self.book.add(
                deviation,
                (reduced - in_events - offer.mw) * real_time,
                Term(f"{at}: reduction", reduced, Unit.MWH),
                *([Term(f"{at}: of which paid in an event", in_events, Unit.MWH)] if in_events else []),
                cleared,
                Term(f"{at}: Real-Time Zonal Price", real_time, Unit.ENERGY_PRICE),
            )
            self.book.show(deviation, "({} − {}) × {}", reduced - in_events, offer.mw, real_time)

    def _note_unpriced_offers(self) -> None:
        schedule, zone = self.month.schedule, self.asset.load_zone
        for hour in sorted(offer.hour_start for offer in schedule.offers[self.asset.asset]):
            prices = schedule.prices.get((zone, hour))
            if (
                self.month.holds(hour)
                and self.asset.covers(eastern_date(hour))
                and not (prices and prices.day_ahead is not None)
            ):
                self.month.unpriced["day_ahead", zone].add(hour)


def _joined(events: Iterable[Dispatch]) -> list[Dispatch]:
    """Events that overlap or touch are one, with one guarantee."""
    joined: list[Dispatch] = []
    for event in sorted(events, key=lambda event: event.start):
        if joined and event.start <= (last := joined[-1]).end:
            joined[-1] = last._replace(end=max(last.end, event.end), is_audit=last.is_audit and event.is_audit)
        else:
            joined.append(event)
    return joined
