"""One record of every kind, and the address of every route."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from auctions.forward.bidding import send_message
from auctions.forward.services import start_auction
from auctions.reconfiguration.orders import Line, place_orders
from auctions.reconfiguration.scheduling import schedule_auctions
from portal.accounts import services as accounts
from portal.accounts.tokens import issue_token
from portal.dates import Month, eastern_time
from portal.market.outages import record_outage
from portal.workflow.documents import attach_document
from portal.workflow.services import add_comment, make_move
from qualification.assurance.models import Account, Movement
from qualification.deposits.services import set_interest_rate
from qualification.deposits.statements import issue_annual_statement
from qualification.existing.workflow import REQUEST_STARTER
from qualification.monitoring.reports import REPORTS, open_reports
from qualification.offers.workflow import COMPOSITE_STARTER, SELF_SUPPLY_STARTER
from qualification.postings.services import publish
from qualification.proposals.workflow import PROPOSALS
from qualification.sponsors.models import Registration
from qualification.sponsors.services import register
from settlement.availability.models import Finding
from settlement.billing.models import Adjustment
from settlement.billing.payments import record_payment
from settlement.bulk.services import keep_upload
from settlement.disputes.services import open_dispute, report_meter_error
from settlement.disputes.workflow import DISPUTES
from settlement.inputs.models import LoadTransfer
from settlement.inputs.services import load_market
from settlement.load_response.models import Terms
from tests.auctions.helpers import Floor
from tests.core.routes import ROUTES
from tests.markets import read
from tests.response.provider import Provider, days_before
from tests.rules_2009.helpers import BASE as RULES_2009
from tests.rules_2009.helpers import shortages
from tests.rules_2009.test_measurement import draft as draft_report
from tests.rules_2009.test_measurement import move as move_report
from tests.world import JULY_10, JUNE, MAY


def assurance_records(cycle):
    proposal = cycle.qualified(queue_position=8)
    cycle.at("auction", 1)
    award = cycle.clear(proposal, 50).commitment
    cycle.move(award, "request_deferral", reason="A late turbine")
    cycle.move(award, "determine_deferral", "reviewer", reason="Not needed", is_needed=False)
    open_reports(eastern_time(date(2024, 4, 1)))
    report = cycle.fill(award.reports.get(), progress="On time")
    file = ContentFile(b"\xff\xd8\xff a photograph", name="site.jpg")
    attach_document(REPORTS, report, actor=cycle.world.seller, kind="other", file=file, now=MAY)
    cycle.move(report, "submit")
    cycle.at(MAY)
    return award, report, cycle.move(cycle.instrument("letter"), "submit")


def qualification_records(cycle):
    world, proposal, entry = cycle.world, cycle.interest(), cycle.existing(100, 80)
    add_comment(PROPOSALS, proposal, actor=world.seller, text="About the lease", now=MAY)
    deposit = proposal.project.deposits.get()
    issue_annual_statement(actor=world.credit, deposit=deposit, now=MAY)
    register(name="Marram", address="-", contact_name="-", email="a@example.com", phone="-", about="-", now=MAY)
    increase = {"added_summer_mw": 3, "added_winter_mw": 0, "investment": 0}
    award, report, instrument = assurance_records(cycle)
    with_documents = {
        "award": award,
        "report": report,
        "instrument": instrument,
        "proposal": proposal,
        "request": cycle.submit(REQUEST_STARTER, entry, "increase", **increase),
        "bid": cycle.bid(entry, "static", (8, 10)),
    }
    return {
        **with_documents,
        **{f"{name}-document": record.documents.first() for name, record in with_documents.items()},
        "account": Account.objects.get(pk="GEN"),
        "movement": Movement.objects.first(),
        "schedule": cycle.period.schedule,
        "entry": entry,
        "unit": entry.unit,
        "composite": cycle.submit(COMPOSITE_STARTER, entry, partner=world.buyer.organisation, mw=1),
        "supply": cycle.submit(SELF_SUPPLY_STARTER, entry, partner=world.load.organisation, load_zone="ct", mw=1),
        "deposit": deposit,
        "cost-statement": deposit.statements.get(),
        "rate": set_interest_rate(actor=world.credit, quarter=Month("2023-04"), percent=7, now=MAY),
        "registration": Registration.objects.get(),
        "posting": publish(actor=world.reviewer, period=cycle.period, kind="retirement_posting", now=MAY),
    }


def auction_records(cycle):
    """A mock auction that has concluded, and a reconfiguration auction that is open."""
    floor = Floor(cycle)
    floor.set_up(is_mock=True)
    floor.as_manager(start_auction, auction=floor.auction)
    floor.as_manager(send_message, auction=floor.auction, company=cycle.world.seller.organisation, text="On Alder")
    floor.play(0, offers={"A": [(5, 0)]})
    cycle.at(MAY)
    june = floor.as_manager(schedule_auctions, period=cycle.world.window.period)[0]
    place_orders(actor=cycle.world.seller, auction=june, orders={"A": [Line("demand", 1, 1)]}, now=june.opens_at)
    return {
        "auction": floor.auction,
        "entrant": floor.entrant("A"),
        "reconfiguration": june,
        "capacity": june.capacities.get(resource__code="A"),
    }


def trading_records(world):
    sides = {"transferring_participant": "LOAD", "acquiring_participant": "GEN"}
    world.agree(world.enter(kind="load", zone="ROP", first_month=JUNE, last_month=JUNE, mw=5, **sides))
    file = ContentFile(b"kind,month,transferring_resource,acquiring_resource,mw\nmonthly,2023-06,A,B,1", name="a.csv")
    days = {"first_day": date(2023, 9, 1), "last_day": date(2023, 9, 2)}
    return {
        "transfer": LoadTransfer.objects.get(),
        "upload": keep_upload(actor=world.seller, file=file, now=MAY),
        "outage": record_outage(actor=world.reviewer, resource="A", now=MAY, **days),
    }


def billing_records(world, statement):
    claim = {"error": "Alder was misread", "contact": "The seller", "actor": world.seller}
    dispute = open_dispute(line=statement.lines.first(), amount=Decimal(5), now=JULY_10, **claim)
    decision = {"reason": "Agreed", "answers": {"granted": Decimal(5), "is_advance": False}}
    make_move(DISPUTES, dispute, "uphold", actor=world.settlements, now=JULY_10, **decision)
    about = {"month": JUNE, "data": "direct", "resource": "A", "is_telemetry": False, "error_mwh": 1000}
    paid = {"statement": statement, "amount": Decimal(1), "day": date(2023, 7, 10)}
    return {
        "dispute": dispute,
        "adjustment": Adjustment.objects.get(),
        "error": report_meter_error(now=eastern_time(date(2023, 11, 1)), **about, **claim),
        "payment": record_payment(actor=world.credit, now=JULY_10, **paid),
    }


def records_of_2009(world):
    resources = [*RULES_2009["resources"], "2011-12,D,Alder Demand,GEN,ROP,active_demand,9,9"]
    load_market(read(RULES_2009, resources=resources, **shortages("2011-06-14T14:00")), actor=None, now=MAY)
    report = move_report(draft_report(world, "D", "estimate", reduction_mw=1), "submit", world.seller)
    about = {"resource": "Z", "resource_name": "Alder Two", "through_id": "2011-12", "years": []}
    made = dict.fromkeys(("created_at", "state_since", "submitted_at"), MAY)
    return {
        "measurement": report,
        "measurement-document": report.documents.get(),
        "finding": Finding.objects.create(
            company=world.seller.organisation, created_by=world.reviewer, **about, **made
        ),
    }


def response_records(world):
    desk = Provider(world)
    asset = desk.enrol(name="Alder Mill")
    desk.upload(asset, days_before(date(2023, 5, 10), 21), 2)
    tomorrow = eastern_time(date(2023, 5, 11), 14)
    with_plan = desk.draft(name="Alder Works", account="2")
    return {
        "asset": asset,
        "programme": Terms.objects.get(),
        "event": desk.declare(MAY + timedelta(hours=1), MAY + timedelta(hours=2)),
        "offer": desk.offer(asset, tomorrow)[0],
        "curtailment": desk.curtail(asset, "scheduled", date(2023, 5, 25)),
        "pilot": desk.offer_to_pilot(asset, "2023-10"),
        "enrolment-document": desk.attach(with_plan, "plan"),
        "enrolment": desk.move(with_plan, "submit"),
    }


@pytest.fixture
def urls(world, cycle):
    trading = trading_records(world)
    deal = world.approved_bilateral()
    statement, company = world.issue()["GEN"], world.seller.organisation
    invitation, _ = accounts.invite(
        actor=world.security, organisation=company, email="seller2@example.com", roles=["viewer"], now=MAY
    )
    records = {
        "organisation": company,
        "person": world.viewer,
        "invitation": invitation,
        "token": issue_token(actor=world.seller, name="The seller's", now=MAY)[0],
        "period": deal.window.period,
        "window": deal.window,
        "resource": deal.transferring,
        "obligation": deal.transferring.obligations.first(),
        "notice": world.seller.notices.first(),
        "audit": deal.history.first(),
        **qualification_records(cycle),
        **auction_records(cycle),
        **trading,
        **records_of_2009(world),
        **billing_records(world, statement),
        **response_records(world),
        "bilateral": deal,
        "job": statement.run.job,
        "run": statement.run,
        "statement": statement,
        "line": statement.lines.first(),
    }
    return {
        name: reverse(
            name, args=[records[word].pk if word in records else word.lstrip("'") for word in route.arguments.split()]
        )
        + route.query
        for name, route in ROUTES.items()
    }
