import re
from datetime import timedelta
from io import StringIO

import pytest
from allauth.socialaccount.models import SocialAccount
from django.core.management import call_command
from pytest_django.asserts import assertContains
from rest_framework.test import APIClient

from portal.accounts.tokens import issue_token
from tests.world import MAY

DEAL = {"transferring_resource": "A", "acquiring_resource": "B", "month": "2023-06", "mw": "1", "attested": True}


def using(secret):
    return APIClient(headers={"Authorization": f"Bearer {secret}"})


def token_of(user, **scope):
    return using(issue_token(actor=user, name="Desk", now=MAY, **scope)[1])


def reach(client):
    answers = (
        client.get("/api/v1/bilaterals/"),
        client.post("/api/v1/bilaterals/", DEAL),
        client.get("/api/v1/statements/"),
    )
    return [answer.status_code for answer in answers]


@pytest.mark.parametrize(
    ("scope", "statuses"),
    [
        ({}, [200, 201, 200]),
        ({"may_write": False}, [200, 403, 200]),
        ({"areas": ["bilaterals"]}, [200, 201, 403]),
        ({"areas": ["settlement", "auctions"]}, [403, 403, 200]),
    ],
)
def test_a_token_keeps_to_its_scope(world, scope, statuses):
    assert reach(token_of(world.seller, **scope)) == statuses


def test_the_page_and_the_command_make_scoped_tokens(world, page):
    shown = page(world.seller).post("/account/", {"name": "Reader", "areas": ["bilaterals"], "days": 30})
    assertContains(shown, "Reads: Bilaterals and positions")
    call_command("issue_token", "seller", "--read-only", "--area=bilaterals", stdout=(printed := StringIO()))
    for secret in (re.search(r"fcm_[\w-]+", shown.text)[0], printed.getvalue().strip()):
        assert reach(using(secret)) == [200, 403, 403]
    assertContains(page(world.seller).post("/account/", {"name": "Long", "days": 366}), "from 1 to 365 days")


def test_a_token_in_use_warns_and_then_expires(world, page, time_machine):
    client = token_of(world.seller, days=30)
    time_machine.move_to(MAY + timedelta(days=29))
    assert client.get("/api/v1/people/me/").status_code == 200
    assertContains(page(world.seller).get("/"), "Replace “Desk” before it expires")
    time_machine.move_to(MAY + timedelta(days=30))
    assertContains(client.get("/api/v1/people/me/"), "expired", status_code=401)


def test_a_token_makes_none_that_is_wider_or_outlives_it(world):
    maker = token_of(world.seller, areas=["accounts", "bilaterals"], days=10)
    assert maker.post("/api/v1/tokens/", {"name": "Wider", "areas": ["settlement"]}).status_code == 403
    made = maker.post("/api/v1/tokens/", {"name": "Longer", "days": 365}).json()
    assert (made["areas"], made["expires_at"][:10]) == (["bilaterals", "accounts"], "2023-05-20")
    maker.delete(f"/api/v1/tokens/{world.seller.tokens.get(name='Desk').pk}/")
    assert reach(using(made["token"])) == [401] * 3


def test_revoking_a_token_cancels_its_invitations(world, client):
    administrator = token_of(world.security)
    link = administrator.post("/api/v1/invitations/", {"email": "new@example.com", "roles": ["viewer"]}).json()["link"]
    assert client.get(link).status_code == 200
    administrator.delete(f"/api/v1/tokens/{world.security.tokens.get().pk}/")
    assert client.get(link).status_code == 404


def test_what_reaches_across_areas_needs_them_all(world):
    general = token_of(world.settlements, areas=["general"])
    job = world.run().job_id
    answers = (
        general.get(f"/api/v1/jobs/{job}/"),
        general.post(f"/api/v1/jobs/{job}/confirm/"),
        general.get("/api/v1/find/"),
    )
    assert [answer.status_code for answer in answers] == [200, 403, 403]


def test_a_token_that_only_reads_cannot_fetch_the_feeds_secret_address(world, api):
    reader = token_of(world.seller, may_write=False)
    assert [reader.get(f"/api/v1/{route}/").status_code for route in ("todos", "todos/feed")] == [200, 403]
    assert "/calendar/feed/" in api(world.seller).get("/api/v1/todos/feed/").data["url"]


def test_an_export_needs_the_area_of_its_list(world):
    desk = token_of(world.seller, areas=["bilaterals"], may_write=False)
    answers = (desk.get("/api/v1/exports/csv/", {"list": page}) for page in ("/bilaterals/", "/statements/"))
    assert [answer.status_code for answer in answers] == [200, 403]


def test_a_program_unties_its_own_single_sign_on_and_nobody_elses(world):
    for user in (world.seller, world.buyer):
        SocialAccount.objects.create(user=user, provider="sso", uid=user.username)
    assert token_of(world.seller).post("/api/v1/people/me/untie/").status_code == 204
    assert SocialAccount.objects.get().user == world.buyer
