"""Every role against every route. Who reads what is written out here from the manual."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from django.db import transaction
from django.urls import resolve
from rest_framework.test import APIClient

from portal.accounts.roles import PARTICIPANT_ROLES, STAFF_ROLES
from portal.web.exports import Exports
from portal.workflow.models import AuditEntry
from portal.workflow.notices import send_pending_emails
from portal.workflow.reminders import send_reminders
from tests.core.routes import FORBIDDEN, HIDDEN, OK, ROUTES
from tests.core.visits import OWN_ACCOUNT, SECRETS, secrets_in, send, visit
from tests.world import MAY

pytestmark = pytest.mark.slow

# Besides the auditor, who reads them all.
READERS = {
    "organisation": "reviewer settlements credit market_monitor auction_manager staff_administrator",
    "person invitation": "staff_administrator",
    "registration": "reviewer staff_administrator",
    "resource obligation outage transfer finding": "reviewer settlements credit market_monitor auction_manager",
    "proposal entry unit request bid composite supply award report": "reviewer credit market_monitor auction_manager",
    "deposit": "reviewer credit",
    "account movement instrument": "credit",
    "entrant capacity": "reviewer market_monitor auction_manager",
    "bilateral": "reviewer settlements credit market_monitor",
    "statement line adjustment payment dispute error": "settlements credit market_monitor",
    "measurement": "reviewer settlements market_monitor",
    "asset enrolment offer curtailment pilot": "reviewer settlements market_monitor",
    "run job": "settlements",
    "audit token notice upload": "",
}


def newcomer(world, company, role):
    world.add_person("newcomer", company, role)
    return world.newcomer


def record_of(name):
    return ROUTES[name].arguments.split()[0] if ROUTES[name].outsider == HIDDEN and ROUTES[name].arguments else None


def writes(user, urls, look):
    """The routes through which the person changed something. Each change is undone."""
    client, entries, changed = APIClient(), AuditEntry.objects.count(), set()
    client.force_login(user)
    for name in ROUTES.keys() - OWN_ACCOUNT:
        client.default_format = "json" if name.startswith("api:") else "multipart"
        view = resolve(urls[name].partition("?")[0]).func
        for method in set(getattr(view, "actions", ["post"])) - {"get", "head"}:
            with transaction.atomic():
                look(client, method, name, urls[name])
                changed |= {name} if AuditEntry.objects.count() != entries else set()
                transaction.set_rollback(True)
    return changed


@pytest.mark.parametrize("role", PARTICIPANT_ROLES)
def test_no_role_at_an_unrelated_company_sees_or_changes_anything(world, urls, page, role):
    client = page(stranger := newcomer(world, "OUT", role))
    for name, url in urls.items():
        assert visit(client, "get", name, url) in (ROUTES[name].outsider, FORBIDDEN, HIDDEN), name
    assert writes(stranger, urls, visit) == set()


@pytest.mark.parametrize("role", STAFF_ROLES)
def test_staff_read_the_records_of_their_role_and_no_others(world, urls, page, role):
    client = page(newcomer(world, "ISO", role))
    readable = {
        kind for kinds, roles in READERS.items() if role in ("auditor", *roles.split()) for kind in kinds.split()
    }
    kinds, wrong = {kind for kinds in READERS for kind in kinds.split()}, {}
    for name, url in urls.items():
        status, kind = client.get(url).status_code, record_of(name)
        if kind in kinds - readable and status not in (FORBIDDEN, HIDDEN):
            wrong[name] = status
        if kind in readable and name.endswith("detail") and ROUTES[name].served == "auditor" and status != OK:
            wrong[name] = status
    assert wrong == {}


@pytest.mark.parametrize(
    ("company", "role", "may_change"),
    [
        ("GEN", "viewer", set()),
        ("GEN", "bidder", set()),
        ("GEN", "security_administrator", {"accounts", "api:invitation", "api:person"}),
        ("ISO", "auditor", set()),
        ("ISO", "staff_administrator", {"accounts", "sponsors", "api:organisation", "api:registration"}),
    ],
)
def test_those_who_only_read_the_market_change_nothing_in_it(world, urls, company, role, may_change):
    changed = writes(newcomer(world, company, role), urls, lambda client, method, _, url: send(client, method, url))
    assert {name.partition("-" if name.startswith("api:") else ":")[0] for name in changed} == may_change


def test_counts_searches_exports_and_emails_give_nothing_away(world, urls, page, mailoutbox):
    client, searched = page(world.outsider), 0
    for name, url in urls.items():
        view = resolve(url.partition("?")[0]).func
        if ROUTES[name].outsider == OK and issubclass(getattr(view, "view_class", object), Exports):
            csv, xlsx = (
                client.get(f"{url}{'&' if '?' in url else '?'}export={kind}").getvalue() for kind in ("csv", "xlsx")
            )
            book = ZipFile(BytesIO(xlsx))
            assert secrets_in(b" ".join([csv, *map(book.read, book.namelist())]).decode()) == [], name
        if name.startswith("api:") and name.endswith("-list") and ROUTES[name].outsider == OK and "?" not in url:
            counts = {client.get(url, {"q": word}).json()["count"] for word in (*SECRETS[:6], "nothing at all")}
            assert len(counts) == 1, name
            searched += 1
    assert searched > 40
    send_reminders(MAY), send_pending_emails()
    own = [f"{email.subject} {email.body}" for email in mailoutbox if email.to == [world.outsider.email]]
    assert own
    assert secrets_in(" ".join(own)) == []
