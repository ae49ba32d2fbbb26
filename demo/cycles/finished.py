"""The period whose auction has been held."""

from datetime import date, timedelta
from decimal import Decimal

from demo.cycles import bidding, troubled
from demo.cycles.answers import send_package, show_interest
from demo.cycles.cycle import Cycle, pairs
from portal.dates import eastern_date
from portal.market.models import Window
from qualification.delists.workflow import BID_STARTER
from qualification.deposits.services import record_cost
from qualification.deposits.statements import reconcile
from qualification.proposals.models import Proposal

Date = Window.Kind


def seed(cycle: Cycle, expires_on: date) -> tuple[Proposal, troubled.Projects]:
    """Returns a project that cleared in part, and those that will go wrong."""
    cycle.go_to(Date.EXISTING_NOTIFICATION)
    cycle.notify_existing()

    cycle.go_to(Date.SHOW_OF_INTEREST, -3)
    plant = show_interest(
        cycle, "Curlew Point Station", "generator", "200", technology="combined_cycle", queue_position=1180
    )
    peaker = show_interest(
        cycle, "Bittern Marsh Peaker", "generator", "48", technology="combustion_turbine", queue_position=1215
    )
    tie = show_interest(cycle, "Lakeshore Import", "import", "120", interface="new_york_ac", backing="control_area")
    for proposal in (plant, peaker, tie):
        cycle.pay(proposal)

    cycle.go_to(Date.EXISTING_QUALIFICATION, -2)
    exporter = cycle.entry("counterparty", "Cycle")
    terms = {"pairs": pairs(("4.25", "60")), "is_rationable": True, "interface": "cross_sound"}
    export = cycle.submit("counterparty", BID_STARTER, exporter, "export", **terms)
    plant = send_package(cycle, plant, wants_low_offer=True, offer_floor=Decimal(1))
    tie = send_package(cycle, tie, wants_low_offer=True, offer_pairs=pairs(("1.5", "120")))
    cycle.move("reviewer", peaker, "reject", "The Interconnection Request at this queue position was withdrawn.")

    cycle.go_to(Date.DETERMINATION, -1)
    credit, today = cycle.people["credit"], eastern_date(cycle.now)
    for proposal, cost in ((plant, "14200"), (peaker, "2350")):
        deposit = proposal.project.deposits.get()
        record_cost(actor=credit, deposit=deposit, amount=Decimal(cost), day=today, note="Group study", now=cycle.now)
    reconcile(actor=credit, deposit=peaker.project.deposits.get(), now=cycle.now)
    cycle.move("monitor", export, "determine", "It is below the threshold, so its price is not reviewed.")
    for proposal, floor in ((plant, "1"), (tie, "1.5")):
        cycle.move(
            "monitor", proposal, "review_offer", monitor_floor=Decimal(floor), monitor_explanation="Its costs hold."
        )
    cycle.move(
        "reviewer", plant, "record_finding", deliverable_mw=Decimal(200), facilities="A breaker bay, in 14 months."
    )
    for proposal in (plant, tie):
        cycle.move("reviewer", proposal, "qualify")

    small = troubled.qualify(cycle)

    cycle.go_to(Date.FCM_DEPOSIT, -2)
    cycle.post("sponsor", "cash", amount=Decimal(400_000), wire_reference="FCM deposit 1")
    for kind in (Date.FINAL_NOTIFICATION, Date.INFORMATIONAL_FILING):
        cycle.go_to(kind)
        cycle.sweep()
    cycle.go_to(Date.AUCTION)
    cycle.now += timedelta(hours=6, minutes=1)
    bidding.hold(cycle, plant, small)
    letter = {"issuer": "Wexcombe Savings Bank", "is_us_bank": True, "sp_rating": "A", "expires_on": expires_on}
    cycle.post("sponsor", "letter", amount=Decimal(1_000_000), **letter)
    return Proposal.objects.get(pk=plant.pk), small
