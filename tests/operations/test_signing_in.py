import json
import re
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import StringIO
from threading import Thread
from urllib.parse import parse_qs, urlsplit

import pytest
from allauth.mfa.models import Authenticator
from django.core.management import call_command
from django.test import Client
from pytest_django.asserts import assertContains, assertNotContains

from portal import settings as deployed
from portal.accounts import services
from portal.workflow.feed import feed_url
from portal.workflow.models import Notice
from portal.workflow.notices import send_pending_emails
from tests.operations.codes import code_for
from tests.world import MAY, PASSWORD

ACTIVATE, CODE = "/accounts/second-factor/totp/activate/", "/accounts/second-factor/authenticate/"


@pytest.fixture(autouse=True)
def _as_deployed(settings, transactional_db):
    """With commits, since allauth announces a new second factor only after one."""
    for name in ("STAFF_NEED_SECOND_FACTOR", "SESSION_COOKIE_AGE", "LONGEST_SESSION_SECONDS"):
        setattr(settings, name, getattr(deployed, name))


def sign_in(username, password=PASSWORD):
    client = Client()
    client.last = client.post("/accounts/login/", {"login": username, "password": password})
    return client


def enrol(client):
    client.post(client.get(ACTIVATE).url, {"password": PASSWORD})
    key = re.search(r'id="key">(\w+)', client.get(ACTIVATE).text)[1]
    assertContains(client.post(ACTIVATE, {"code": code_for(key)}, follow=True), "Recovery codes")
    return key


def test_staff_reach_nothing_until_they_have_a_second_factor(world):
    client = sign_in("auditor")
    assert (client.get("/audit/").url, client.get("/api/v1/audit/").status_code) == (ACTIVATE, 403)
    assert client.post("/account/", {"name": "A way round", "days": 1}).url == ACTIVATE
    key = enrol(client)
    assert client.get("/audit/").status_code == 200
    assert key not in str(list(Authenticator.objects.values()))
    client.post("/accounts/second-factor/totp/deactivate/")
    assert client.get("/audit/").url == ACTIVATE


@pytest.mark.parametrize("username", ["auditor", "seller"])
def test_a_password_alone_then_lets_nobody_in_and_a_code_works_once(world, time_machine, username):
    key = enrol(sign_in(username))
    time_machine.shift(timedelta(minutes=2))
    client, thief = sign_in(username), sign_in(username)
    assert (client.last.url, client.get("/").status_code) == (CODE, 302)
    assertContains(client.post(CODE, {"code": "000000"}), "Incorrect code")
    client.post(CODE, {"code": code_for(key)})
    thief.post(CODE, {"code": code_for(key)})
    assert (client.get("/").status_code, thief.get("/").status_code) == (200, 302)


def test_a_session_from_before_the_second_factor_ends(world):
    earlier = sign_in("auditor")
    enrol(sign_in("auditor"))
    assert earlier.get("/audit/").url == "/accounts/login/?next=/audit/"


def test_a_recovery_code_stands_in_for_the_phone(world):
    first = sign_in("auditor")
    enrol(first)
    code = re.search(r"<code>(\d+)", first.get("/accounts/second-factor/recovery-codes/").text)[1]
    client = sign_in("auditor")
    client.post(CODE, {"code": code})
    assert client.get("/audit/").status_code == 200


@pytest.mark.parametrize("way", ["page", "api", "command"])
def test_resetting_a_lost_second_factor_signs_the_person_out(world, page, api, way):
    phone = sign_in("seller")
    enrol(phone)
    assert api(world.viewer).post(f"/api/v1/people/{world.seller.pk}/reset-second-factor/").status_code == 403
    if way == "page":
        page(world.security).post(f"/people/{world.seller.pk}/reset/")
    elif way == "api":
        api(world.security).post(f"/api/v1/people/{world.seller.pk}/reset-second-factor/")
    else:
        call_command("reset_second_factor", "seller", stdout=StringIO())
    assert (phone.get("/").status_code, sign_in("seller").get("/").status_code) == (302, 200)
    assert world.seller.notices.first().subject == "Your second factor was reset"


def test_five_wrong_passwords_close_the_account_for_five_minutes(world, time_machine):
    for _ in range(5):
        sign_in("seller", "wrong")
    for name in ("seller", "Seller@example.com"):
        assertContains(sign_in(name).last, "Too many failed login attempts")
    assert sign_in("buyer").last.status_code == 302
    time_machine.shift(timedelta(minutes=5, seconds=1))
    assert sign_in("seller").last.status_code == 302


def test_a_session_ends_after_an_idle_hour_or_twelve_busy_ones(world, time_machine):
    idle, busy = sign_in("seller"), sign_in("buyer")
    statuses = []
    for _ in range(15):  # at 0, 55, ... 770 minutes
        statuses.append(busy.get("/notices/").status_code)
        time_machine.shift(timedelta(minutes=55))
        if len(statuses) == 2:
            assert idle.get("/notices/", headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    assert statuses == [200] * 14 + [302]


def test_removing_a_person_ends_their_feed_their_waiting_emails_and_their_way_back_in(world, client, mailoutbox):
    feed = feed_url(world.viewer)
    Notice.objects.create(user=world.viewer, subject="Your statement is ready", url="/", created_at=MAY)
    assert client.get(feed).status_code == 200
    services.remove_person(actor=world.security, person=world.viewer, now=MAY)
    send_pending_emails()
    client.post("/accounts/password/reset/", {"email": "viewer@example.com"})
    assert (client.get(feed).status_code, mailoutbox, sign_in("viewer").get("/").status_code) == (404, [], 302)


@pytest.fixture
def identity(settings, monkeypatch):
    """An OpenID provider that vouches for whoever this says."""
    claims = {"sub": "1", "email": "Seller@example.com", "email_verified": True}

    class Provider(BaseHTTPRequestHandler):
        def do_GET(self):
            endpoints = {f"{name}_endpoint": f"{url}/{name}" for name in ("authorization", "token", "userinfo")}
            answers = {"/token": {"access_token": "a token"}, "/userinfo": claims}
            self.send_response(200)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(json.dumps(answers.get(self.path, endpoints)).encode())

        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.do_GET()

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Provider) as server:
        url = f"http://127.0.0.1:{server.server_port}"
        app = {"provider_id": "sso", "name": "Acme", "client_id": "portal", "settings": {"server_url": url}}
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [app]}}
        Thread(target=server.serve_forever, args=[0.01]).start()
        yield claims
        server.shutdown()


def through_provider(client=None, query=""):
    client = client or Client()
    [state] = parse_qs(urlsplit(client.post(f"/accounts/oidc/sso/login/{query}").url).query)["state"]
    client.last = client.get("/accounts/oidc/sso/login/callback/", {"code": "a code", "state": state}, follow=True)
    return client


def test_single_sign_on_is_off_unless_it_is_set_up(world, client):
    assertNotContains(client.get("/accounts/login/"), "Sign in with")
    assert client.post("/accounts/oidc/sso/login/").status_code == 404


def test_single_sign_on_lets_in_only_the_identity_that_a_person_has_tied(world, client, identity):
    assertContains(client.get("/accounts/login/"), "Sign in with Acme")
    assertContains(through_provider().last, "No account is tied")  # though the address is the seller's
    seller = through_provider(sign_in("seller"), "?process=connect")
    assertContains(seller.last, "You can sign in with Acme")
    assertContains(seller.last, "Your account is tied.")
    assertContains(through_provider(sign_in("buyer"), "?process=connect").last, "tied to another account")
    assertContains(through_provider().last, "Alpha Power")
    identity["sub"] = "2"
    assertContains(through_provider().last, "No account is tied")
    identity["sub"] = "1"
    seller.post("/account/untie/")
    assertContains(through_provider().last, "No account is tied")


def test_single_sign_on_does_not_excuse_staff_from_their_second_factor(world, identity):
    enrol(client := sign_in("auditor"))
    through_provider(client, "?process=connect")
    assert through_provider().last.redirect_chain[-1][0] == CODE
