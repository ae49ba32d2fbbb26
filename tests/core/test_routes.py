"""Every route, visited as a stranger, an unrelated company and someone whom it serves."""

import re
from html import unescape
from io import StringIO

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve
from pytest_django.asserts import assertContains

from portal.accounts.models import Organisation
from portal.market.models import Resource
from portal.web.exports import Exports
from tests.core.routes import HIDDEN, MOVED, OK, ROUTES, Route
from tests.core.visits import visit
from tests.exports import export, read_back


def route_names(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(
                pattern.url_patterns, prefix + (f"{pattern.namespace}:" if pattern.namespace else "")
            )
        else:
            yield f"{prefix}{pattern.name}"


def test_every_route_has_an_entry():
    assert set(route_names()) == set(ROUTES)


@pytest.mark.slow
def test_every_route_serves_the_right_person(world, urls, page):
    clients = {person: page(getattr(world, person)) for person in {route.served for route in ROUTES.values()} - {None}}
    statuses = {
        name: clients[r.served].get(urls[name], follow=True).status_code for name, r in ROUTES.items() if r.served
    }
    assert {name: status for name, status in statuses.items() if status != OK} == {}


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize("query", ["per_page=-1", "page=x&sort=nothing", "q=%00&month=%00&period=%00&year=0&state=%ff"])
def test_a_nonsense_query_breaks_no_route(world, urls, page, query):
    client = page(world.auditor)
    assert [name for name, url in urls.items() if client.get(f"{url}?{query}").status_code >= 500] == []


@pytest.mark.slow
def test_every_column_that_offers_to_sort_does(world, urls, page):
    client, tried = page(world.auditor), 0
    for url in urls.values():
        answer = client.get(url)
        for link in re.findall(
            r'href="(\?[^"]*sort=[^"]*)"', "" if answer.streaming else answer.content.decode("latin-1")
        ):
            tried += 1
            assertContains(client.get(url.partition("?")[0] + unescape(link)), "aria-sort", msg_prefix=url + link)
    assert tried > 100


@pytest.mark.slow
def test_every_list_reads_back_the_same_from_both_formats_and_the_api(world, urls, page, api):
    names = {"GEN": "=Alpha", "GEN2": "+Bravo", "LOAD": "-Charlie", "OUT": "@Outside", "007": "'=Zeros", "0.50": "0042"}
    for code, name in names.items():
        Organisation.objects.update_or_create(pk=code, defaults={"name": name})
    Resource.objects.filter(code="B").update(name="@Birch")
    exported = {}
    for name, url in urls.items():
        if issubclass(getattr(resolve(url.partition("?")[0]).func, "view_class", object), Exports):
            reader = getattr(world, ROUTES[name].served or "auditor")
            by_api = api(reader).get("/api/v1/exports/csv/", {"list": url}).getvalue()
            csv, xlsx = (export(client, url, kind) for client in [page(reader)] for kind in ("csv", "xlsx"))
            exported[name] = read_back(csv)
            assert exported[name] == read_back(xlsx), name
            assert by_api == csv.content or name == "workflow:audit", name  # which has just noted a sign-in
    assert {"billing:statements", "bilaterals:list", "market:holidays", "market:periods"} <= exported.keys()
    assert {*names.values(), "007"} <= {cell for row in exported["accounts:organisations"] for cell in row}


def test_the_openapi_schema_is_valid_and_complete():
    output = StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=output)
    assert all(f"/api/v1/{name}/:" in output.getvalue() for name in ("proposals", "bilaterals", "statements"))
