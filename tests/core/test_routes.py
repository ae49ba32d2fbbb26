"""Every route, visited as a stranger, an unrelated company and the auditor. A new route fails until it is listed."""

from dataclasses import dataclass
from io import StringIO

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from rest_framework.test import APIClient

from portal.accounts import services as accounts
from portal.workflow.models import AuditEntry
from portal.workflow.services import add_comment
from qualification.proposals.workflow import PROPOSALS
from tests.world import MAY

# None of these may reach someone outside the companies concerned.
SECRETS = (
    "Alpha Power",
    "Bravo Power",
    "Charlie",
    "Alder",
    "Birch",
    "Quillwort",
    "lease.pdf",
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


def workflow_routes(namespace, name):
    return {
        f"{namespace}:list": Route(OK),
        f"{namespace}:detail": Route(HIDDEN, name),
        f"{namespace}:move": Route(HIDDEN, f"{name} withdraw", "seller"),
        f"{namespace}:comment": Route(HIDDEN, name, "seller"),
        f"{namespace}:revision": Route(HIDDEN, f"{name} 1"),
        **api_routes(name, "moves", "revisions", "decisions", "history", "comments"),
    }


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
    **workflow_routes("proposals", "proposal"),
    "proposals:start": Route(OK, served="seller"),
    "proposals:edit": Route(HIDDEN, "proposal", "seller"),
    "proposals:attach": Route(HIDDEN, "proposal", "seller"),
    "proposals:document": Route(HIDDEN, "proposal document"),
    "proposals:detach": Route(HIDDEN, "proposal document", "seller"),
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
    "api:proposal-documents": Route(HIDDEN, "proposal"),
    "api:proposal-document": Route(HIDDEN, "proposal document"),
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
    "name": "Renamed",
}
# Anyone signed in may do these, to their own account.
OWN_ACCOUNT = {"accounts:account", "api:token-list", "account_logout"}


def route_names(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(
                pattern.url_patterns, prefix + (f"{pattern.namespace}:" if pattern.namespace else "")
            )
        else:
            yield f"{prefix}{pattern.name}"


@pytest.fixture
def urls(world):
    deal, proposal = world.approved_bilateral(), world.proposal()
    add_comment(PROPOSALS, proposal, actor=world.seller, text="About the lease", now=MAY)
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
        "proposal": proposal,
        "document": proposal.documents.get(),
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
            and ROUTES.get(name.replace("-list", "-detail")).outsider == HIDDEN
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
