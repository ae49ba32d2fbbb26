import re
from datetime import timedelta
from io import StringIO

import pytest
from django.contrib.auth.models import Permission
from django.core.management import CommandError, call_command
from django.test import Client
from guardian.shortcuts import assign_perm, get_user_perms
from pytest_django.asserts import assertContains

from portal.accounts import services
from portal.accounts.models import Token, User
from portal.errors import Refusal
from qualification.proposals.models import Proposal
from tests.world import MAY, PASSWORD, reloaded

JOINING = {"name": "New colleague", "username": "Colleague", "password": "a long new passphrase"}


def link_in(email):
    return re.search(r"http://[^/]+(\S+)", email.body)[1]


def invite(world, **options):
    options = {"email": "new@example.com", "roles": ["viewer"], **options}
    return services.invite(actor=world.security, organisation=world.security.organisation, now=MAY, **options)


def test_an_invited_colleague_joins_once_with_the_roles_given(committed_world, page, client, mailoutbox):
    page(committed_world.security).post("/people/invite/GEN/", {"email": "New@example.com", "roles": ["maintainer"]})
    link = link_in(mailoutbox[0])

    assertContains(client.post(link, {**JOINING, "password": "short"}), "too short")
    assertContains(client.post(link, {**JOINING, "username": "seller"}), "already exists")
    assertContains(client.post(link, JOINING, follow=True), "Alpha Power")
    colleague = User.objects.get(username="colleague", email="new@example.com")
    assert list(get_user_perms(colleague, colleague.organisation)) == ["maintainer"]
    assert Client().get(link).status_code == 404


def test_an_invitation_ends_after_a_week_or_when_cancelled(world, client, api, time_machine):
    cancelled, link = invite(world)
    api(world.security).delete(f"/api/v1/invitations/{cancelled.pk}/")
    assert client.get(link).status_code == 404
    _, link = invite(world)
    assert client.get(link).status_code == 200
    time_machine.move_to(MAY + timedelta(days=7))
    assert client.get(link).status_code == 404


@pytest.mark.parametrize(
    ("person", "organisation", "roles", "status"),
    [
        ("security", "GEN", ["viewer"], 201),
        ("security", "GEN", ["reviewer"], 400),
        ("security", "GEN2", ["viewer"], 400),
        ("seller", "GEN", ["viewer"], 403),
        ("administrator", "GEN2", ["security_administrator"], 201),
        ("administrator", "GEN2", ["maintainer"], 400),
        ("administrator", "GEN", ["security_administrator"], 403),
        ("administrator", "ISO", ["reviewer"], 201),
        ("administrator", "ISO", ["auditor", "reviewer"], 400),
        ("auditor", "ISO", ["auditor"], 403),
    ],
)
def test_who_may_invite_whom(world, api, person, organisation, roles, status):
    body = {"organisation": organisation, "email": "new@example.com", "roles": roles}
    assert api(getattr(world, person)).post("/api/v1/invitations/", body).status_code == status


def test_removing_a_person_ends_their_session_tokens_and_notices(world, page, api):
    services.change_roles(actor=world.security, person=world.viewer, roles=["maintainer"], now=MAY)
    session, program = page(world.viewer), api(world.viewer)
    page(world.security).post(f"/people/{world.viewer.pk}/remove/")

    assert (session.get("/").status_code, program.get("/api/v1/people/me/").status_code) == (302, 401)
    world.confirmed_bilateral()
    assert (world.viewer.notices.count(), world.seller.notices.filter(subject__endswith="Confirmed").count()) == (0, 1)


def test_a_page_that_asks_before_it_acts_has_a_way_back(world, page, api):
    program, viewer = api(world.security), world.viewer.pk
    token = program.post("/api/v1/tokens/", {"name": "Nightly"}).json()["id"]
    invitation = program.post("/api/v1/invitations/", {"email": "new@example.com", "roles": ["viewer"]}).json()["id"]
    ways_back = {
        "/people/of/GEN/": [f"/people/{viewer}/remove/", f"/invitations/{invitation}/cancel/"],
        "/account/": [f"/account/tokens/{token}/revoke/", "/account/untie/"],
    }
    for back, paths in ways_back.items():
        for path in paths:
            assertContains(page(world.security).get(path), f'<a class="back" href="{back}">')


def test_a_company_keeps_a_security_administrator(world, api):
    with pytest.raises(Refusal, match="must keep a security administrator"):
        services.remove_person(actor=world.security, person=reloaded(world.security), now=MAY)
    assert api(world.security).put(f"/api/v1/people/{world.security.pk}/", {"roles": ["viewer"]}).status_code == 400
    assert reloaded(world.security).roles == ["security_administrator"]


def test_a_removed_administrators_invitations_end_too(world, client):
    _, link = invite(world)
    services.change_roles(actor=world.security, person=world.seller, roles=["security_administrator"], now=MAY)
    services.remove_person(actor=world.seller, person=world.security, now=MAY)
    assert client.get(link).status_code == 404


def test_only_a_grant_on_ones_own_organisation_counts(world, cycle):
    cycle.interest()
    intruder = world.outsider
    intruder.is_superuser = True
    intruder.save()
    intruder.user_permissions.set(Permission.objects.all())
    assign_perm("viewer", intruder, world.seller.organisation)
    assign_perm("auditor", intruder, intruder.organisation)
    User.objects.filter(pk=world.seller.pk).update(is_active=False)

    assert not Proposal.objects.visible_to(reloaded(intruder)).exists()
    assert not Proposal.objects.visible_to(reloaded(world.seller)).exists()
    assert Proposal.objects.visible_to(world.viewer).exists()


@pytest.mark.parametrize("login", ["seller", "Seller@example.com"])
def test_signing_in_by_username_or_email(world, client, login):
    assertContains(client.post("/accounts/login/", {"login": login, "password": "wrong"}), "not correct")
    assertContains(client.post("/accounts/login/", {"login": login, "password": PASSWORD}, follow=True), "Alpha Power")


def test_a_forgotten_password_is_reset_by_email(world, client, mailoutbox):
    client.post("/accounts/password/reset/", {"email": "seller@example.com"})
    form_url = client.get(link_in(mailoutbox[0])).url
    response = client.post(form_url, dict.fromkeys(("password1", "password2"), JOINING["password"]), follow=True)
    assert response.status_code == 200
    assert reloaded(world.seller).check_password(JOINING["password"])


def test_the_command_prints_only_a_token_which_is_stored_hashed_and_can_be_revoked(world, client, page):
    output = StringIO()
    call_command("issue_token", "auditor", stdout=output)
    [secret] = output.getvalue().splitlines()
    headers = {"Authorization": f"Bearer {secret}"}
    assert client.get("/api/v1/people/me/", headers=headers).json()["roles"] == ["auditor"]
    assert secret not in str(Token.objects.values().get())

    page(world.auditor).post(f"/account/tokens/{Token.objects.get().pk}/revoke/")
    assert client.get("/api/v1/people/me/", headers=headers).status_code == 401
    with pytest.raises(CommandError, match="No active user"):
        call_command("issue_token", "nobody")


def test_an_empty_portal_gets_its_first_administrator_and_company(db, client):
    output = StringIO()
    call_command("invite", "first@example.com", stdout=output)
    client.post(output.getvalue().strip(), JOINING)
    assertContains(client.post("/companies/new/", {"id": "42", "name": "First Power"}, follow=True), "Invite someone")
    assertContains(client.post("/companies/new/", {"id": "42", "name": "Again"}), "already exists")
