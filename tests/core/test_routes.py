"""Every route, visited as a stranger, an unrelated company and the auditor."""

from datetime import date, timedelta
from decimal import Decimal
from io import StringIO

import pytest
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve, reverse
from rest_framework.test import APIClient

from auctions.forward.bidding import send_message
from auctions.forward.services import start_auction
from auctions.reconfiguration.orders import Line, place_orders
from auctions.reconfiguration.scheduling import schedule_auctions
from portal.accounts import services as accounts
from portal.accounts.tokens import issue_token
from portal.dates import Month, eastern_time
from portal.market.outages import record_outage
from portal.web.exports import Exports
from portal.workflow.documents import attach_document
from portal.workflow.models import AuditEntry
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
from tests.core.routes import HIDDEN, MOVED, OK, ROUTES, Route
from tests.markets import read
from tests.response.provider import Provider, days_before
from tests.rules_2009.helpers import BASE as RULES_2009
from tests.rules_2009.helpers import shortages
from tests.rules_2009.test_measurement import draft as draft_report
from tests.rules_2009.test_measurement import move as move_report
from tests.world import JULY_10, JUNE, MAY

# None of these may reach someone outside the companies concerned.
SECRETS = (
    "Alpha Power",
    "Bravo Power",
    "Charlie",
    "Alder",
    "Birch",
    "Quillwort",
    "site_control.pdf",
    "Marram",
    "seller",
    "170,000",
    "170000",
)


# Enough for most writes to succeed if their guard were missing.
WRITE = {
    "move": "withdraw",
    "text": "Hello",
    "roles": ["viewer"],
    "month": "2023-07",
    "day": "2023-07-05",
    "opens_at": "2023-05-01T09:00",
    "closes_at": "2023-05-02T09:00",
    "id": "NEW",
    "wire_reference": "W",
    "is_demand_response_only": True,
    "code": "NEW",
    "reason": "No",
    "amount": "1",
    "note": "Study",
    "quarter": "2023-07",
    "percent": "1",
    "dynamic_threshold": "1",
    "name": "Renamed",
    "attested": True,
    "mw": "1",
    "period": "2027-28",
    "is_mock": True,
    "round": 1,
    "resource": "A",
    "through": "2011-12",
    "end": "2023-05-10T13:00",
    "first_day": "2023-10-01",
    "last_day": "2023-10-01",
}
# Anyone signed in may do these, to their own account.
OWN_ACCOUNT = {"accounts:account", "api:token-list", "account_logout", "workflow:feed_address", "api:todo-feed"}


def route_names(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(
                pattern.url_patterns, prefix + (f"{pattern.namespace}:" if pattern.namespace else "")
            )
        else:
            yield f"{prefix}{pattern.name}"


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


def send(client, method, url):
    if method == "get":
        return client.get(url)
    response = getattr(client, method)(url, WRITE)
    if response.status_code == 400:  # the API takes only its own fields
        unknown = {name for name, errors in response.data["errors"].items() if "no such field" in errors[0]}
        response = getattr(client, method)(url, {name: WRITE[name] for name in WRITE.keys() - unknown})
    return response


def visit(client, method, name, url):
    """Returns the status, having checked that the answer gives nothing away."""
    response = send(client, method, url)
    text = response.getvalue().decode(errors="replace")
    if name != "api:schema":  # it holds no records, and its prose uses ordinary words
        assert [secret for secret in SECRETS if secret in text] == [], (method, name)
    return response.status_code


def test_every_route_has_an_entry():
    assert set(route_names()) == set(ROUTES)


def test_every_route_serves_the_right_person(world, urls, page):
    clients = {person: page(getattr(world, person)) for person in {route.served for route in ROUTES.values()} - {None}}
    statuses = {
        name: clients[r.served].get(urls[name], follow=True).status_code for name, r in ROUTES.items() if r.served
    }
    assert {name: status for name, status in statuses.items() if status != OK} == {}


def test_a_stranger_is_sent_to_sign_in(urls):
    for name, route in ROUTES.items():
        for method in ("get", "post"):
            status = visit(Client(), method, name, urls[name])
            if route.public:
                assert status < 500, name
            else:
                assert status == (401 if name.startswith("api:") else MOVED), (method, name)
        if not route.public and not name.startswith("api:"):
            assert Client().get(urls[name]).url.startswith("/accounts/login/"), name


def test_an_unrelated_company_sees_nothing(world, urls, page):
    client = page(world.outsider)
    statuses = {name: visit(client, "get", name, url) for name, url in urls.items()}
    assert statuses == {name: route.outsider for name, route in ROUTES.items()}
    for name in ROUTES:
        if (
            name.startswith("api:")
            and name.endswith("-list")
            and ROUTES.get(name.replace("-list", "-detail"), Route(OK)).outsider == HIDDEN
        ):
            # Its one notice is that of the meter data error, which goes to the whole market.
            own = name in ("api:organisation-list", "api:person-list", "api:account-list", "api:notice-list")
            assert client.get(urls[name]).json()["count"] == own, name


@pytest.mark.parametrize("person", ["outsider", "auditor"])
def test_neither_an_unrelated_company_nor_the_auditor_can_change_anything(world, urls, person):
    client, entries = APIClient(), AuditEntry.objects.count()
    client.force_login(getattr(world, person))
    for name in ROUTES.keys() - OWN_ACCOUNT:
        client.default_format = "json" if name.startswith("api:") else "multipart"
        for method in ("post", "put", "patch", "delete"):
            if person == "outsider":
                status = visit(client, method, name, urls[name])
            else:
                status = send(client, method, urls[name]).status_code
            assert (status < 500, AuditEntry.objects.count()) == (True, entries), (method, name)


@pytest.mark.parametrize("query", ["per_page=-1", "page=x&sort=nothing", "q=%00&month=%00&period=%00&year=0&state=%ff"])
def test_a_nonsense_query_breaks_no_route(world, urls, page, query):
    client = page(world.auditor)
    assert [name for name, url in urls.items() if client.get(f"{url}?{query}").status_code >= 500] == []


def test_every_list_exports_in_both_formats(world, urls, page):
    exported = set()
    for name, url in urls.items():
        if issubclass(getattr(resolve(url.partition("?")[0]).func, "view_class", object), Exports):
            client = page(getattr(world, ROUTES[name].served or "auditor"))
            for file_format in ("csv", "xlsx"):
                answer = client.get(f"{url}{'&' if '?' in url else '?'}export={file_format}")
                assert answer.get("Content-Disposition", "").endswith(f'.{file_format}"'), name
            exported.add(name)
    assert {"billing:statements", "bilaterals:list", "market:holidays", "market:periods"} <= exported


def test_the_openapi_schema_is_valid_and_complete():
    output = StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=output)
    assert all(f"/api/v1/{name}/:" in output.getvalue() for name in ("proposals", "bilaterals", "statements"))
