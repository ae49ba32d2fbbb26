"""The period whose determinations have just been issued, with a few still to make."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from demo.companies import BUYER, LOAD, RIVALS
from demo.cycles import bidding, rivals
from demo.cycles.answers import send_package, show_interest
from demo.cycles.cycle import Cycle
from demo.cycles.progress import report_progress
from portal.accounts.models import Organisation
from portal.market.models import Window
from qualification.offers.workflow import COMPOSITE_STARTER, SELF_SUPPLY_STARTER
from qualification.postings.services import publish_due
from qualification.proposals.models import Proposal
from qualification.proposals.services import carry_over

Date = Window.Kind


def seed(cycle: Cycle, cleared_in_part: Proposal, now: datetime) -> None:
    cycle.go_to(Date.EXISTING_NOTIFICATION)
    cycle.notify_existing()
    rivals.seed(cycle, now)
    _bids(cycle)
    wind = _projects(cycle, cleared_in_part)
    _rival_project(cycle)

    report_progress(cycle, cleared_in_part, now)

    cycle.now = now - timedelta(hours=2)
    renewable = {"renewable_revenue": "A state-approved contract.", "renewable_standard": "Maine Class I"}
    cycle.move("sponsor", wind, "elect_renewable", renewable_mw=Decimal(45), **renewable)
    weak = cycle.entry("trader", "Turbine", 1)
    cycle.submit("trader", COMPOSITE_STARTER, weak, partner=Organisation.objects.get(pk=BUYER), mw=Decimal(3))
    own = cycle.entry("trader", "Cycle")
    load: dict[str, Any] = {"partner": Organisation.objects.get(pk=LOAD), "load_zone": own.location}
    cycle.submit("trader", SELF_SUPPLY_STARTER, own, mw=Decimal(50), **load)
    small = cycle.entry("counterparty", "Turbine", 1)
    load |= {"load_zone": small.location, "mw": Decimal(5)}
    cycle.move("load", cycle.submit("counterparty", SELF_SUPPLY_STARTER, small, **load), "confirm")
    cycle.now = now
    cycle.sweep()
    bidding.set_up(cycle)
    bidding.start(cycle, bidding.set_up(cycle, is_mock=True))


def _bids(cycle: Cycle) -> None:
    cycle.go_to(Date.RETIREMENT, -2)
    retirement = rivals.bid_to_retire(cycle, "counterparty", 2)
    cycle.go_to(Date.RETIREMENT_POSTING)
    publish_due(cycle.now)  # a whole sweep could open a progress report that nobody here sends

    cycle.go_to(Date.EXISTING_QUALIFICATION, -2)
    statics = [rivals.bid_static(cycle, who, price) for who, price in (("trader", "9.5"), ("counterparty", "8"))]

    cycle.go_to(Date.RETIREMENT_DETERMINATION)
    cycle.move("monitor", retirement, "determine", "The cash flows support the price.")
    cycle.go_to(Date.DETERMINATION)
    cycle.move("monitor", statics[0], "assess", monitor_risk_premium=Decimal(0))
    cycle.move(
        "monitor", statics[0], "determine", "The risk premium is not supported, and the rest falls short of the bid."
    )


def _projects(cycle: Cycle, cleared_in_part: Proposal) -> Proposal:
    """Three projects in Maine share 100 MW of room. Returns the first of them."""
    cycle.go_to(Date.SHOW_OF_INTEREST, -3)
    rest = carry_over(actor=cycle.people["sponsor"], proposal=cleared_in_part, period=cycle.period, now=cycle.now)
    rest = cycle.move("sponsor", rest, "submit")
    in_maine = [
        show_interest(cycle, name, kind, mw, technology=technology, load_zone="me", queue_position=position)
        for name, kind, technology, mw, position in (
            ("Ptarmigan Ridge Wind", "intermittent", "onshore_wind", "45", 1301),
            ("Tamarisk Storage", "generator", "storage", "80", 1322),
            ("Goldeneye Storage", "generator", "storage", "60", 1356),
        )
    ]
    schools = show_interest(cycle, "Bright Schools Efficiency", "on_peak_demand", "12.5", measure="energy_efficiency")
    for proposal in (*in_maine, schools):
        cycle.pay(proposal)

    cycle.go_to(Date.NEW_QUALIFICATION, -2)
    wind, storage, last = in_maine
    send_package(cycle, wind, wants_low_offer=True, offer_floor=Decimal(2), later_periods=6)
    for proposal in (storage, last, schools, rest):
        send_package(cycle, proposal)

    cycle.go_to(Date.DETERMINATION)
    cycle.move("reviewer", rest, "record_finding", deliverable_mw=rest.summer_mw)
    for proposal in in_maine:
        shared: dict[str, Any] = {"overlap": "Surowiec South", "overlap_mw": Decimal(100)}
        cycle.move("reviewer", proposal, "record_finding", deliverable_mw=proposal.summer_mw, **shared)
    explanation = "Certificate revenue is included. The state contract's premium is excluded."
    cycle.move("monitor", wind, "review_offer", monitor_floor=Decimal("6.4"), monitor_explanation=explanation)
    cycle.move("reviewer", wind, "qualify")
    part = dict.fromkeys(("accepted_summer_mw", "accepted_winter_mw"), Decimal(55))
    cycle.move("reviewer", storage, "qualify_in_part", "An earlier project takes 45 of the 100 MW.", **part)
    cycle.move("reviewer", last, "qualify_on_condition", "Two earlier projects take all the room.")
    cycle.move("reviewer", schools, "qualify")
    return wind


def _rival_project(cycle: Cycle) -> None:
    who, terms = RIVALS[-1], {"technology": "combustion_turbine", "queue_position": 1290}
    cycle.go_to(Date.SHOW_OF_INTEREST, -2)
    peaker = show_interest(cycle, "Petrel Landing Peaker", "generator", "95", who, **terms)
    cycle.pay(peaker)
    cycle.go_to(Date.NEW_QUALIFICATION, -1)
    send_package(cycle, peaker, who)
    cycle.go_to(Date.DETERMINATION)
    cycle.move("reviewer", peaker, "record_finding", deliverable_mw=peaker.summer_mw)
    cycle.move("reviewer", peaker, "qualify")
    cycle.post(who, "cash", amount=Decimal(2_500_000), wire_reference="Petrel Landing")
