"""What the automatic bidders' companies sent for the second auction: the outcomes that a visitor's own lack."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from demo.companies import LOAD, RIVALS
from demo.cycles.answers import cash_flows, send_package, show_interest, static_costs
from demo.cycles.cycle import Cycle, pairs
from portal.accounts.models import Organisation
from portal.dates import eastern_date
from portal.market.models import Window
from qualification.delists.models import Bid
from qualification.delists.workflow import BID_STARTER
from qualification.offers.workflow import COMPOSITE_STARTER, SELF_SUPPLY_STARTER

Date = Window.Kind
FIRST, SECOND, THIRD, FOURTH = RIVALS
_NEEDED = "Without it, a 115 kV line would overload after one contingency."


def seed(cycle: Cycle, now: datetime) -> None:
    _retirements(cycle, now)
    _static_bids(cycle, now)
    _projects(cycle, now)
    _offers(cycle, now)
    _letters_of_credit(cycle, now)


def bid_to_retire(cycle: Cycle, who: str, turbine: int) -> Bid:
    old = cycle.entry(who, "Turbine", turbine)
    terms = {"pairs": pairs(("15", old.summer_mw)), **(cash_flows(old.summer_mw, 190) if old.summer_mw > 20 else {})}
    bid: Bid = cycle.submit(who, BID_STARTER, old, "retirement", **terms)
    return bid


def bid_static(cycle: Cycle, who: str, price: str, plant: str = "Turbine") -> Bid:
    entry = cycle.entry(who, plant)
    terms = {"pairs": pairs((price, entry.summer_mw)), **static_costs(entry.summer_mw, 70)}
    bid: Bid = cycle.submit(who, BID_STARTER, entry, "static", **terms)
    return bid


def _retirements(cycle: Cycle, now: datetime) -> None:
    cycle.go_to(Date.RETIREMENT, -3)
    retained, needed, leaving, undecided = (
        bid_to_retire(cycle, who, turbine) for who, turbine in ((SECOND, 0), (THIRD, 0), (FOURTH, 0), (SECOND, 1))
    )
    cycle.go_to(Date.RETIREMENT_DETERMINATION)
    for who, bid in ((SECOND, retained), (THIRD, needed), (FOURTH, leaving)):
        cycle.move("monitor", bid, "determine", "The cash flows support the price.")
        cycle.move(who, bid, "elect_retirement", wants_reliability_review=bid is not leaving)
    cycle.now += timedelta(days=20)
    cycle.move("reviewer", retained, "find_needed", _NEEDED)  # its time to decline has run out by the next sweep
    cycle.now = now - timedelta(days=1)
    cycle.move("reviewer", needed, "find_needed", _NEEDED)
    cycle.move("monitor", undecided, "determine", "The cash flows support the price.")


def _static_bids(cycle: Cycle, now: datetime) -> None:
    """The first is never finished, and lapses in the next sweep."""
    cycle.go_to(Date.EXISTING_QUALIFICATION, -3)
    BID_STARTER.start(actor=cycle.people[FOURTH], entry=cycle.entry(FOURTH, "Cycle"), kind="static", now=cycle.now)
    queried, rejected = bid_static(cycle, THIRD, "7.25", "Cycle"), bid_static(cycle, FIRST, "11")
    cycle.now = now - timedelta(days=5)
    cycle.move("monitor", queried, "request_information", "Which of these costs would end if the plant stood idle?")
    cycle.move("monitor", rejected, "reject", "The affidavit is not an officer's.")


def _projects(cycle: Cycle, now: datetime) -> None:
    """The next sweep withdraws the one whose deposit is never paid."""
    cycle.go_to(Date.SHOW_OF_INTEREST, -2)
    show_interest(cycle, "Skua Ledge Storage", "generator", "25", THIRD, technology="storage", queue_position=1362)
    solar = show_interest(
        cycle, "Teal Meadow Solar", "intermittent", "8", THIRD, technology="solar", queue_position=1365
    )
    cycle.pay(solar)
    cycle.go_to(Date.NEW_QUALIFICATION, -1)
    send_package(cycle, solar, THIRD)
    cycle.now = now - timedelta(days=5)
    cycle.move("reviewer", solar, "request_information", "The irradiance data cover only one summer.")


def _offers(cycle: Cycle, now: datetime) -> None:
    cycle.now = now - timedelta(hours=3)
    weak, spare = cycle.entry(FIRST, "Turbine", 1), cycle.entry(THIRD, "Cycle")
    composite = cycle.submit(FIRST, COMPOSITE_STARTER, weak, partner=spare.company, mw=Decimal(2))
    cycle.move(THIRD, composite, "confirm", winter_entry=spare)
    own = cycle.entry(FIRST, "Cycle")
    load: dict[str, Any] = {"partner": Organisation.objects.get(pk=LOAD), "load_zone": own.location}
    designation = cycle.submit(FIRST, SELF_SUPPLY_STARTER, own, mw=Decimal(20), **load)
    cycle.move("load", designation, "decline", "We have bought this capacity elsewhere.")


def _letters_of_credit(cycle: Cycle, now: datetime) -> None:
    """The next sweep finds that the first has expired."""
    cycle.now, today = now - timedelta(days=90), eastern_date(now)
    bank = {"issuer": "Tern Neck Trust", "is_us_bank": True, "sp_rating": "A-", "amount": Decimal(200_000)}
    _, drawn, revoked = (
        cycle.post(FIRST, "letter", expires_on=today + timedelta(days=days), **bank) for days in (-10, 5, 300)
    )
    cycle.now = now - timedelta(days=2)
    cycle.move("credit", drawn, "draw", "It expires in a week, and has not been replaced.")
    cycle.move("credit", revoked, "revoke", "The bank has been downgraded to BBB+.")
