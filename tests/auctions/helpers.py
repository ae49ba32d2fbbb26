"""Holds the auction for 2027-28, whose starting price is $14 and whose threshold is $5.50."""

from datetime import timedelta
from decimal import Decimal

from auctions.forward import approval, bidding, reliability, rounds, services
from portal import clock
from portal.dates import Month
from portal.market.models import ObligationEntry
from qualification.existing.models import ExistingCapacity
from tests.cycle import fresh, rated

D = Decimal
JULY, JANUARY = Month("2027-07"), Month("2028-01")


def points(*curve, zone=""):
    return [{"zone": zone, "mw": D(mw), "price": D(price)} for mw, price in curve]


def ledger(month):
    """Each resource's MW by source and price."""
    found = {}
    for entry in ObligationEntry.objects.in_month(month):
        key = (entry.resource.code, entry.source, float(entry.price))
        found[key] = found.get(key, 0) + entry.mw
    return {key: float(mw) for key, mw in found.items() if mw}


class Floor:
    def __init__(self, cycle):
        self.cycle, self.world = cycle, cycle.world
        self.world.add_person("bidder", "GEN", "bidder")
        self.world.add_person("rival", "GEN2", "bidder")
        cycle.set(trigger_prices=[{"offer_type": kind, "price": D(0)} for kind in ("storage", "energy_efficiency")])

    def fleet(self, **units):
        """Each is its company, its summer and winter MW, and any Load Zone."""
        rows = [f"{code},Unit {code},{unit[0]},generator,{(*unit, 'ct')[3]}" for code, unit in units.items()]
        self.cycle.load(fleet=rows, ratings=[row for code, unit in units.items() for row in rated(code, *unit[1:3])])
        self.cycle.compute()
        return {each.code: each for each in ExistingCapacity.objects.filter(period=self.cycle.period)}

    def as_manager(self, service, **options):
        return service(actor=self.world.manager, now=clock.now(), **options)

    def set_up(self, requirement=100, is_mock=False, **terms):
        self.auction = self.as_manager(services.create_auction, period=self.cycle.period, is_mock=is_mock)
        answers = {"requirement_mw": D(requirement), **terms}
        self.as_manager(services.change_terms, auction=self.auction, answers=answers)

    def start(self, requirement=100, **terms):
        self.set_up(requirement, **terms)
        self.cycle.at("auction", 1)
        self.cycle.sweep()
        self.as_manager(services.start_auction, auction=self.auction)

    def entrant(self, code, is_new=None):
        """By a resource's ID, or by a proposal."""
        if not isinstance(code, str):
            return fresh(self.auction).entrants.get(entry__proposal=code)
        return fresh(self.auction).entrants.get(entry__code=code, entry__is_new=bool(is_new))

    def open(self, end_price, **options):
        terms = {"end_price": D(str(end_price)), "minutes": 30, **options}
        self.round = self.as_manager(rounds.open_round, auction=self.auction, **terms)

    def offer(self, code, *pairs):
        entrant = self.entrant(code)
        sent = [(D(str(price)), D(mw)) for price, mw in pairs] or None
        actor = self.world.bidder if entrant.company_id == "GEN" else self.world.rival
        return bidding.submit_offer(actor=actor, entrant=entrant, round=self.round.number, pairs=sent, now=clock.now())

    def end(self):
        self.cycle.at(max(fresh(self.round).last_deadline() + timedelta(seconds=1), clock.now()))

    def close(self):
        self.end()
        return self.as_manager(rounds.close_round, auction=self.auction, round=self.round.number).outcome

    def play(self, end_price, *staying, offers=None):
        self.open(end_price)
        for code in staying:
            self.offer(code)
        for code, pairs in (offers or {}).items():
            self.offer(code, *pairs)
        return self.close()

    def reject(self, code, bid):
        self.as_manager(reliability.reject_bid, entrant=self.entrant(code), bid=bid, reason="Voltage support")

    def approve(self):
        approval.approve_results(actor=self.world.reviewer, auction=self.auction, now=clock.now())

    def prices(self):
        return {area.name: float(area.price) for area in self.auction.areas.all()}
