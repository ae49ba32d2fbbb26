import re
from datetime import date

from django.core import mail
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from qualification.sponsors.models import Registration
from tests.cycle import refused
from tests.world import PASSWORD

FORM = {
    "name": "Marram Storage",
    "address": "4 Dune Lane",
    "contact_name": "Projects desk",
    "email": "projects@example.com",
    "phone": "413-555-0177",
    "about": "A battery",
}


def test_a_stranger_registers_is_admitted_and_starts_a_project(committed_world, cycle, client, page):
    for _ in range(2):
        assertContains(client.post("/register/", FORM, follow=True), "The ISO has your registration")
    url, staff = Registration.objects.get().get_absolute_url(), page(committed_world.reviewer)
    assert [message for message in mail.outbox if message.to == [FORM["email"]]] == []
    assertContains(staff.get("/"), "Admit or refuse")
    assertContains(staff.post(f"{url}admit/", {"code": "gen"}), "already a company")
    staff.post(f"{url}admit/", {"code": "MARRAM"})
    assertContains(staff.post(f"{url}admit/", {"code": "AGAIN"}), "not possible")

    [invitation] = [message for message in mail.outbox if message.to == [FORM["email"]]]
    account = {"username": "marram", "name": "Projects desk", "password": PASSWORD}
    client.post(re.search(r"http\S+", invitation.body)[0], account)
    assert client.login(username="marram", password=PASSWORD)
    started = client.post("/proposals/new/", {"name": "Dune", "period": "2027-28", "kind": "generator"}, follow=True)
    assertContains(started, "from Marram Storage")


def test_a_registration_waits_above_the_reviewers_queue_until_it_is_decided(cycle, world, client, page):
    client.post("/register/", FORM)
    queue, url, staff = reverse("workflow:queue"), Registration.objects.get().get_absolute_url(), page(world.reviewer)
    assertContains(staff.get(queue), f'<a href="{url}">Registration of Marram Storage</a>')
    assertNotContains(staff.get(queue, {"assigned": "me"}), "Marram")
    assertNotContains(page(world.monitor).get(queue), "Marram")
    staff.post(f"{url}admit/", {"code": "MARRAM"}, follow=True)
    assertNotContains(staff.get(queue), "Marram")


def test_a_refusal_is_emailed(committed_world, client, api):
    assert client.post("/api/v1/registrations/register/", FORM).status_code == 202
    url = f"/api/v1/registrations/{Registration.objects.get().pk}/refuse/"
    assert api(committed_world.auditor).post(url, {"reason": "No"}).status_code == 403
    assert api(committed_world.administrator).post(url, {"reason": "No such company"}).data["state"] == "refused"
    assert "No such company" in mail.outbox[-1].body


def test_ten_registrations_an_hour_from_one_address(world, client):
    statuses = [client.post("/api/v1/registrations/register/", {**FORM, "about": n}).status_code for n in range(11)]
    assert statuses == [202] * 10 + [429]
    assertContains(client.post("/register/", FORM), "Try again in an hour")


def test_the_sponsor_is_a_market_participant_30_days_before_the_fcm_deposit(cycle, world, client, api, page):
    client.post("/register/", FORM)
    staff, url = api(world.reviewer), f"/api/v1/registrations/{Registration.objects.get().pk}/"
    staff.post(f"{url}admit/", {"code": "MARRAM"})
    world.add_person("newcomer", "MARRAM", "maintainer")
    proposal = cycle.package(cycle.pay(cycle.interest(who="newcomer")), "newcomer")
    assertContains(page(world.newcomer).get("/"), "Become a Market Participant")
    staff.post(f"{url}membership/", {"participant_since": date(2023, 9, 17)})
    with refused("16 Sep 2023", "(III.13.1)"):
        cycle.qualify(proposal)
    staff.post(f"{url}membership/", {"participant_since": date(2023, 9, 16)})
    assert cycle.qualify(proposal).state == "qualified"
