"""Holds reconfiguration auctions."""

from datetime import date

from auctions.clearing.auction import Side
from auctions.reconfiguration import clearing, orders, scheduling
from auctions.reconfiguration.limits import Limits
from auctions.reconfiguration.models import Reconfiguration
from portal import clock
from portal.dates import eastern_time
from portal.market.models import Period
from tests.auctions.helpers import D, ledger
from tests.cycle import fresh

LEADS = {"A": "seller", "B": "buyer", "C": "buyer"}


class Desk:
    def __init__(self, cycle):
        self.cycle, self.world = cycle, cycle.world

    def as_manager(self, service, **options):
        return service(actor=self.world.manager, now=clock.now(), **options)

    def open(self, kind, month="", period="2023-24", **terms):
        if not Reconfiguration.objects.filter(period=period).exists():
            self.cycle.at(eastern_time(date(int(period[:4]) - 3, 1, 2)))
            self.as_manager(scheduling.schedule_auctions, period=Period.objects.get(pk=period))
        self.auction = Reconfiguration.objects.get(period=period, kind=kind, month=month)
        self.as_manager(scheduling.change_terms, auction=self.auction, answers=terms)
        for moment in (self.auction.notifies_at, self.auction.opens_at):
            self.cycle.at(moment)
            scheduling.keep_dates(moment)

    def capacity(self, code):
        return fresh(self.auction).capacities.get(resource__code=code)

    def limits(self, code):
        return [float(Limits(fresh(self.auction)).of(self.capacity(code), side).mw) for side in Side]

    def place(self, code, *lines):
        sent = {code: [orders.Line(side, D(mw), D(str(price))) for side, mw, price in lines]}
        actor = getattr(self.world, LEADS.get(code, "seller"))
        orders.place_orders(actor=actor, auction=self.auction, orders=sent, now=clock.now())

    def clear(self):
        self.cycle.at(max(self.auction.closes_at, clock.now()), 1)
        self.as_manager(clearing.clear_auction, auction=self.auction)

    def approve(self, seen=None):
        seen = seen or fresh(self.auction).clearing
        clearing.approve_results(actor=self.world.reviewer, auction=self.auction, clearing=seen, now=clock.now())

    def traded(self):
        self.clear()
        self.approve()
        month = self.auction.months[0]
        return {
            (code, price): mw for (code, source, price), mw in ledger(month).items() if source == self.auction.source
        }
