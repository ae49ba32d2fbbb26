"""Every route, visited as a stranger, an unrelated company and the auditor. A new route fails until it is listed."""

from dataclasses import dataclass
from io import StringIO

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from rest_framework.test import APIClient

from portal.accounts import services as accounts
from portal.dates import Month
from portal.workflow.models import AuditEntry
from portal.workflow.services import add_comment
from qualification.deposits.services import set_interest_rate
from qualification.deposits.statements import issue_annual_statement
from qualification.existing.workflow import REQUEST_STARTER
from qualification.offers.workflow import COMPOSITE_STARTER, SELF_SUPPLY_STARTER
from qualification.postings.services import publish
from qualification.proposals.workflow import PROPOSALS
from qualification.sponsors.models import Registration
from qualification.sponsors.services import register
from tests.world import MAY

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

OK, MOVED, FORBIDDEN, HIDDEN, NO_GET = 200, 302, 403, 404, 405


@dataclass(frozen=True)
class Route:
    # What a GET gives a maintainer and security administrator of an unrelated company.
    outsider: int
    # The names of the records that fill the URL.
    arguments: str = ""
    # Someone whom the route does serve, which proves that a 404 is a refusal and not a wrong address.
    served: str | None = "auditor"
    public: bool = False
    query: str = ""


def public(status=OK, arguments=""):
    return Route(status, arguments, served=None, public=True)


def workflow_routes(namespace, name, move="withdraw", assigner="reviewer"):
    return {
        f"{namespace}:list": Route(OK),
        f"{namespace}:detail": Route(HIDDEN, name),
        f"{namespace}:move": Route(HIDDEN, f"{name} {move}", "seller"),
        f"{namespace}:assign": Route(HIDDEN, name, assigner),
        f"{namespace}:comment": Route(HIDDEN, name, "seller"),
        f"{namespace}:revision": Route(HIDDEN, f"{name} 1"),
        **api_routes(name, "moves", "revisions", "decisions", "history", "comments", "working"),
        **posts(name, "assign"),
    }


def draft_routes(namespace, name, section, document=True, **options):
    """A record with no documents answers 404 to everyone who asks for one."""
    file, reader, editor = (f"{name} {name}-document", "auditor", "seller") if document else (f"{name} 1", None, None)
    return {
        **workflow_routes(namespace, name, **options),
        f"{namespace}:start": Route(HIDDEN, "entry", "seller"),
        f"{namespace}:section": Route(HIDDEN, f"{name} {section}", "seller"),
        f"{namespace}:attach": Route(HIDDEN, name, editor),
        f"{namespace}:document": Route(HIDDEN, file, reader),
        f"{namespace}:detach": Route(HIDDEN, file, editor),
        **api_routes(name, "tasks", "documents"),
        f"api:{name}-document": Route(HIDDEN, file, reader),
    }


def posts(name, *actions, detail=True):
    return {f"api:{name}-{action}": Route(NO_GET, name if detail else "", served=None) for action in actions}


def api_routes(name, *actions, served="auditor", outsider=HIDDEN):
    details = {f"api:{name}-{action}": Route(outsider, name, served) for action in ("detail", *actions)}
    return {f"api:{name}-list": Route(OK), **details}


ROUTES = {
    "home": Route(OK),
    "account_login": public(MOVED),
    "account_logout": public(),
    "account_inactive": public(),
    "account_reset_password": public(),
    "account_reset_password_done": public(),
    "account_reset_password_from_key": public(OK, "1 wrong"),
    "account_reset_password_from_key_done": public(),
    "account_change_password": Route(OK),
    "account_set_password": Route(MOVED),
    "accounts:accept": public(HIDDEN, "wrong"),
    "accounts:account": Route(OK),
    "accounts:revoke_token": Route(HIDDEN, "token", "seller"),
    "accounts:organisations": Route(FORBIDDEN),
    "accounts:add_organisation": Route(FORBIDDEN, served="administrator"),
    "accounts:people": Route(MOVED),
    "accounts:organisation": Route(HIDDEN, "organisation"),
    "accounts:invite": Route(HIDDEN, "organisation", "security"),
    "accounts:roles": Route(HIDDEN, "person", "security"),
    "accounts:remove": Route(HIDDEN, "person", "security"),
    "accounts:cancel_invitation": Route(HIDDEN, "invitation", "security"),
    "market:resources": Route(OK),
    "market:resource": Route(HIDDEN, "resource"),
    "market:periods": Route(OK),
    "market:windows": Route(OK),
    "market:add_window": Route(FORBIDDEN, served="reviewer"),
    "market:move_window": Route(FORBIDDEN, "window", "reviewer"),
    "market:holidays": Route(OK),
    "market:add_holiday": Route(FORBIDDEN, served="reviewer"),
    "market:remove_holiday": Route(FORBIDDEN, "2023-07-04", "reviewer"),
    "workflow:notices": Route(OK),
    "workflow:notice": Route(HIDDEN, "notice", "seller"),
    "workflow:jobs": Route(OK),
    "workflow:job": Route(HIDDEN, "job"),
    "workflow:progress": Route(HIDDEN, "job"),
    "workflow:audit": Route(FORBIDDEN),
    "workflow:queue": Route(FORBIDDEN),
    "workflow:feed_address": Route(OK),
    "workflow:feed": public(HIDDEN, "wrong"),
    "schedules:list": Route(OK),
    "schedules:create": Route(FORBIDDEN, served="reviewer"),
    "schedules:detail": Route(OK, "schedule"),
    "schedules:change": Route(FORBIDDEN, "schedule", "reviewer"),
    "entries:list": Route(OK),
    "entries:detail": Route(HIDDEN, "entry"),
    "existing:overview": Route(FORBIDDEN),
    "existing:load": Route(FORBIDDEN, served="reviewer"),
    **{
        name: Route(FORBIDDEN, "schedule", "reviewer")
        for name in ("existing:compute", "existing:notify", "offers:notify")
    },
    **draft_routes("requests", "request", "terms"),
    **draft_routes("delists", "bid", "terms", assigner="monitor"),
    **draft_routes("composites", "composite", "terms", document=False, assigner=None),
    **draft_routes("self_supply", "supply", "terms", document=False, assigner=None),
    **draft_routes("proposals", "proposal", "project"),
    "proposals:start": Route(OK, served="seller"),
    "proposals:carry_over": Route(HIDDEN, "proposal", "seller"),
    "deposits:list": Route(OK),
    "deposits:rates": Route(OK),
    "deposits:set_rate": Route(FORBIDDEN, served="credit"),
    "deposits:detail": Route(HIDDEN, "deposit"),
    "deposits:statement": Route(HIDDEN, "deposit cost-statement"),
    **{f"deposits:{name}": Route(HIDDEN, "deposit", "credit") for name in ("pay", "cost", "state", "reconcile")},
    "sponsors:register": public(),
    "sponsors:list": Route(FORBIDDEN),
    "sponsors:detail": Route(HIDDEN, "registration"),
    **{f"sponsors:{name}": Route(HIDDEN, "registration", "reviewer") for name in ("admit", "refuse", "membership")},
    "postings:list": public(),
    "postings:detail": public(OK, "posting"),
    "postings:publish": Route(FORBIDDEN, served="reviewer"),
    "postings:filings": Route(FORBIDDEN, "schedule"),
    "postings:search": Route(OK),
    **workflow_routes("bilaterals", "bilateral"),
    "bilaterals:months": Route(OK, served="seller"),
    "bilaterals:enter": Route(OK, "2023-06", "seller"),
    "inputs:market_data": Route(FORBIDDEN),
    "inputs:export": Route(FORBIDDEN),
    "runs:list": Route(FORBIDDEN),
    "runs:start": Route(FORBIDDEN, served="settlements"),
    "runs:issue": Route(HIDDEN, "run", "settlements"),
    **{f"runs:{name}": Route(HIDDEN, "run") for name in ("detail", "lines", "csv", "inputs")},
    "billing:statements": Route(OK),
    "billing:statement": Route(HIDDEN, "statement", "viewer"),
    "billing:csv": Route(HIDDEN, "statement", "viewer"),
    "billing:line": Route(HIDDEN, "line", "viewer"),
    "demo:sign_in": public(HIDDEN),
    "demo:clock": Route(HIDDEN, served=None),
    "api:demo-clock": public(HIDDEN),
    "api:schema": public(),
    "api:docs": public(),
    "api:api-root": Route(OK),
    **api_routes("organisation"),
    **api_routes("person"),
    "api:person-me": Route(OK),
    **api_routes("invitation"),
    **api_routes("token", served="seller"),
    **api_routes("period", outsider=OK),
    **api_routes("window", outsider=OK),
    "api:holiday-list": Route(OK),
    "api:holiday-detail": Route(NO_GET, "2023-07-04", served=None),
    **api_routes("resource", "positions"),
    **api_routes("obligation"),
    **api_routes("notice", served="seller"),
    "api:notice-read": Route(NO_GET, "notice", served=None),
    **api_routes("job"),
    **api_routes("audit"),
    "api:queue-list": Route(FORBIDDEN),
    "api:todo-list": Route(OK),
    "api:todo-feed": Route(OK),
    **api_routes("schedule", outsider=OK),
    **api_routes("entry", "working"),
    **api_routes("unit"),
    **posts("unit", "load", "compute", "notify", detail=False),
    **posts("proposal", "carry-over"),
    **api_routes("deposit"),
    **posts("deposit", "payments", "costs", "statements", "reconcile"),
    **api_routes("rate", outsider=OK),
    **api_routes("registration"),
    **posts("registration", "admit", "refuse", "membership"),
    "api:registration-register": public(NO_GET),
    **posts("final", "notify", detail=False),
    "api:posting-list": public(),
    "api:posting-detail": public(OK, "posting"),
    "api:posting-confidential": Route(FORBIDDEN, query="?period=2027-28"),
    "api:search-list": Route(OK),
    "api:bilateral-counterparties": Route(OK, query="?month=2023-06"),
    "api:market-load": Route(NO_GET, served=None),
    "api:market-export": Route(FORBIDDEN),
    **api_routes("run", "totals", "lines", "csv", "inputs"),
    "api:run-issue": Route(NO_GET, "run", served=None),
    **api_routes("statement", "csv"),
}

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
    "code": "NEW",
    "reason": "No",
    "amount": "1",
    "note": "Study",
    "quarter": "2023-07",
    "percent": "1",
    "dynamic_threshold": "1",
    "name": "Renamed",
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


def qualification_records(cycle):
    world, proposal, entry = cycle.world, cycle.interest(), cycle.existing(100, 80)
    add_comment(PROPOSALS, proposal, actor=world.seller, text="About the lease", now=MAY)
    deposit = proposal.project.deposits.get()
    issue_annual_statement(actor=world.credit, deposit=deposit, now=MAY)
    register(name="Marram", address="-", contact_name="-", email="a@example.com", phone="-", about="-", now=MAY)
    increase = {"added_summer_mw": 3, "added_winter_mw": 0, "investment": 0}
    with_documents = {
        "proposal": proposal,
        "request": cycle.submit(REQUEST_STARTER, entry, "increase", **increase),
        "bid": cycle.bid(entry, "static", (8, 10)),
    }
    return {
        **with_documents,
        **{f"{name}-document": record.documents.first() for name, record in with_documents.items()},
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


@pytest.fixture
def urls(world, cycle):
    deal = world.approved_bilateral()
    statement, company = world.issue()["GEN"], world.seller.organisation
    invitation, _ = accounts.invite(
        actor=world.security, organisation=company, email="seller2@example.com", roles=["viewer"], now=MAY
    )
    records = {
        "organisation": company,
        "person": world.viewer,
        "invitation": invitation,
        "token": accounts.issue_token(actor=world.seller, name="The seller's", now=MAY)[0],
        "period": deal.window.period,
        "window": deal.window,
        "resource": deal.transferring,
        "obligation": deal.transferring.obligations.first(),
        "notice": world.seller.notices.first(),
        "audit": deal.history.first(),
        **qualification_records(cycle),
        "bilateral": deal,
        "job": statement.run.job,
        "run": statement.run,
        "statement": statement,
        "line": statement.lines.first(),
    }
    return {
        name: reverse(name, args=[records[word].pk if word in records else word for word in route.arguments.split()])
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
            own = {"api:organisation-list": 1, "api:person-list": 1}.get(name, 0)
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


def test_the_openapi_schema_is_valid_and_complete():
    output = StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=output)
    assert all(f"/api/v1/{name}/:" in output.getvalue() for name in ("proposals", "bilaterals", "statements"))
