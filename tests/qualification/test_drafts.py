"""Filling in, submitting and discussing a record, on its pages and through the API."""

from decimal import Decimal
from uuid import uuid4

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from pytest_django.asserts import assertContains, assertNotContains

from portal.workflow.draft_api import TaskSerializer
from portal.workflow.sections import Section
from portal.workflow.selectors import Task
from qualification.proposals.models import Project, Proposal
from qualification.proposals.sections import PACKAGE
from tests.cycle import USUAL, fresh
from tests.world import all_at_once


def complete_through_the_api(client, url, stage):
    for task in client.get(f"{url}tasks/").data["results"]:
        if task["stage"] == stage:
            answers = {name: USUAL[name] for name in task["questions"] if name in USUAL}
            assert client.patch(url, answers).status_code == 200
            for kind in task["documents"]:
                upload = {"kind": kind, "file": SimpleUploadedFile(f"{kind}.pdf", b"%PDF signed")}
                assert client.post(f"{url}documents/", upload, format="multipart").status_code == 201


def test_through_the_api_from_draft_to_letter(cycle, world, api):
    sponsor, reviewer = api(world.seller), api(world.reviewer)
    created = sponsor.post("/api/v1/proposals/", {"name": "Quillwort", "period": "2027-28", "kind": "generator"}).data
    url = f"/api/v1/proposals/{created['id']}/"

    def move(client, name, **body):
        return client.post(f"{url}moves/", {"move": name, **body}).data

    assert (created["state"], created["moves"]) == ("draft", ["submit", "discard"])
    assert "Proof of site control (a document) (III.13.1.1.2.2.1)" in move(sponsor, "submit")["detail"]
    complete_through_the_api(sponsor, url, "Show of Interest")
    assert all(check["passed"] for check in sponsor.get(f"{url}moves/").data["results"][0]["checks"])
    assert move(sponsor, "submit")["state"] == "interest_submitted"

    assert "reason" in move(reviewer, "request_information")["errors"]
    move(reviewer, "request_information", reason="Which substation?")
    assert sponsor.patch(url, {"interconnection_point": "North bay"}).status_code == 200
    move(sponsor, "resubmit")
    move(reviewer, "accept_interest")
    complete_through_the_api(sponsor, url, PACKAGE)
    assert "attested" in move(sponsor, "submit_package")["errors"]
    move(sponsor, "submit_package", attested=True)
    cycle.pay(Proposal.objects.get())
    move(reviewer, "record_finding", answers={"deliverable_mw": "50"})
    assert move(reviewer, "qualify")["state"] == "qualified"

    [letter] = [found for found in sponsor.get(f"{url}documents/").data["results"] if found["kind"] == "letter"]
    assert sponsor.get(f"{url}documents/{letter['id']}/").getvalue().startswith(b"%PDF")
    revisions = sponsor.get(f"{url}revisions/").data["results"]
    points = [a["text"] for r in revisions for a in r["answers"] if a["label"] == "Point of interconnection"]
    assert points == ["Marsh substation", "North bay", "North bay"]
    assert [d["revision"] for d in sponsor.get(f"{url}decisions/").data["results"]] == [r["id"] for r in revisions]


@pytest.mark.parametrize(
    "change",
    [
        {"deliverable_mw": "999"},
        {"state": "qualified"},
        {"measure": "mixed"},
        {"summer_mw": "-1"},
        {"permits": [{"name": "x"}]},
        [],
    ],
)
def test_an_edit_takes_only_good_answers_to_open_questions(cycle, world, api, change):
    draft = cycle.draft()
    assert api(world.seller).patch(f"/api/v1/proposals/{draft.pk}/", change).status_code == 400
    assert fresh(draft).version == draft.version


def test_a_draft_can_be_renamed(cycle, world, api):
    draft = cycle.draft()
    api(world.seller).patch(f"/api/v1/proposals/{draft.pk}/", {"name": "Quillwort Two"})
    assert str(fresh(cycle.move(draft, "submit")).project.deposits.get()) == "Deposit for Quillwort Two"


def test_another_companys_resource_cannot_be_chosen(cycle, world, api):
    theirs = cycle.existing(unit="B,Birch Station,GEN2,generator,ct")
    url = f"/api/v1/proposals/{cycle.draft('repowering').pk}/"
    assertContains(api(world.seller).patch(url, {"existing": theirs.pk}), "does not exist", status_code=400)


def test_what_is_submitted_is_locked(cycle, world, api):
    proposal = cycle.interest()
    url, sponsor = f"/api/v1/proposals/{proposal.pk}/", api(world.seller)
    assertContains(sponsor.patch(url, {"address": "Elsewhere"}), "was submitted", status_code=400)
    assert sponsor.delete(f"{url}documents/{proposal.documents.first().pk}/").status_code == 409
    cycle.package(proposal)
    assert sponsor.patch(url, {"financing_sources": "Loans"}).status_code == 409


def test_staff_neither_see_nor_hear_of_what_is_not_submitted(cycle, world, page, api):
    draft = cycle.move(cycle.draft(), "discard")
    assert page(world.reviewer).get(draft.get_absolute_url()).status_code == 404
    assert not world.reviewer.notices.exists()
    proposal = cycle.fill(cycle.interest(), PACKAGE, financing_sources="Undecided lender", wants_low_offer=True)
    url = f"/api/v1/proposals/{proposal.pk}/"
    for response in (
        page(world.reviewer).get(proposal.get_absolute_url()),
        *map(api(world.reviewer).get, (url, f"{url}documents/")),
    ):
        assertNotContains(response, "Undecided lender")
        assertNotContains(response, "offer_costs.pdf")


@pytest.mark.parametrize("person", ["seller", "viewer", "auditor", "monitor", "credit"])
def test_only_a_reviewer_decides(cycle, person):
    with pytest.raises(PermissionDenied):
        cycle.move(cycle.interest(), "accept_interest", person)


def test_a_double_click_makes_one_draft_and_one_submission(cycle, world, page):
    client, form = page(world.seller), {"name": "Twice", "period": "2027-28", "kind": "import", "request_key": uuid4()}
    assert len({client.post("/proposals/new/", form).url for _ in range(2)}) == Project.objects.count() == 1
    draft = cycle.draft()
    first, second = (client.post(f"/proposals/{draft.pk}/moves/submit/", {"version": draft.version}) for _ in range(2))
    assert first.url == second.url
    assertContains(client.get(second.url), draft.revisions.get().receipt)


def test_two_submissions_at_once_make_one_revision_and_one_invoice(committed_world, cycle):
    draft = cycle.draft()
    all_at_once(*[lambda: cycle.move(draft, "submit")] * 2)
    assert (draft.revisions.count(), draft.project.deposits.get().invoices.count()) == (1, 1)


def test_a_stale_edit_is_refused_with_the_input_kept(cycle, world, page, api):
    draft = cycle.draft()
    url = f"/api/v1/proposals/{draft.pk}/"
    api(world.seller).patch(url, {"address": "A colleague's change"})
    response = page(world.seller).post(
        f"/proposals/{draft.pk}/sections/project/",
        {"name": "Renamed", "address": "My change", "version": draft.version},
    )
    assertContains(response, "changed after you opened it")
    assertContains(response, 'value="My change"')
    assert api(world.seller).patch(url, {"address": "Mine", "version": draft.version}).status_code == 409
    assert fresh(draft).address == "A colleague's change"


def test_an_upload_is_kept_even_when_an_answer_beside_it_is_bad(cycle, world, page):
    draft = cycle.draft(documents=False)
    form = {
        "summer_mw": "1.2345",
        "equipment": "Kept",
        "document-location_plan": SimpleUploadedFile("plan.pdf", b"%PDF map"),
    }
    response = page(world.seller).post(f"/proposals/{draft.pk}/sections/capacity/", form)
    for text in ("has more than 3 decimals", "Kept", "plan.pdf"):
        assertContains(response, text)
    assert draft.documents.get().kind == "location_plan"


@pytest.mark.parametrize(("name", "size"), [("page.html", 8), ("big.pdf", 25 * 2**20 + 1)])
def test_an_unfit_document_is_refused(cycle, world, page, name, size):
    draft = cycle.draft(documents=False)
    upload = {"kind": "site_control", "file": SimpleUploadedFile(name, bytes(size))}
    assertContains(page(world.seller).post(f"/proposals/{draft.pk}/documents/", upload), "cannot be taken")
    assert not draft.documents.exists()


def test_a_document_removed_before_submission_is_gone(committed_world, cycle, page):
    draft = cycle.draft()
    document = draft.documents.get(kind="site_control")
    page(committed_world.seller).post(f"/proposals/{draft.pk}/documents/{document.pk}/remove/")
    assert (draft.documents.count(), document.file.storage.exists(document.file.name)) == (2, False)


def test_a_revision_shows_what_changed_and_keeps_a_removed_document(cycle, world, page, api):
    proposal = cycle.move(cycle.interest(), "request_information", "reviewer", reason="Unsigned")
    sponsor, url, old = (
        api(world.seller),
        f"/api/v1/proposals/{proposal.pk}/",
        proposal.documents.get(kind="site_control"),
    )
    sponsor.delete(f"{url}documents/{old.pk}/")
    assert sponsor.post(f"{url}moves/", {"move": "resubmit"}).status_code == 400
    sponsor.post(
        f"{url}documents/",
        {"kind": "site_control", "file": SimpleUploadedFile("signed.pdf", b"%PDF new")},
        format="multipart",
    )
    sponsor.post(f"{url}moves/", {"move": "resubmit"})

    comparison = page(world.reviewer).get(f"/proposals/{proposal.pk}/revisions/2/")
    assertContains(comparison, "In revision 1: site_control.pdf")
    assertContains(comparison, "Changed", count=1)
    download = page(world.reviewer).get(f"/proposals/{proposal.pk}/documents/{old.pk}/")
    assert download.getvalue() == b"%PDF the signed site_control"
    assert download["Content-Disposition"] == 'attachment; filename="site_control.pdf"'


def test_an_internal_note_stays_with_staff(cycle, world, page, api):
    proposal = cycle.interest()
    url = f"/api/v1/proposals/{proposal.pk}/"
    page(world.reviewer).post(f"/proposals/{proposal.pk}/comments/", {"text": "Doubtful site", "staff_only": "on"})
    api(world.reviewer).post(f"{url}comments/", {"text": "We are looking"})

    assertContains(page(world.auditor).get(proposal.get_absolute_url()), "Doubtful site")
    sponsors_page = page(world.seller).get(proposal.get_absolute_url())
    assertContains(sponsors_page, "We are looking")
    for response in (
        sponsors_page,
        *map(api(world.seller).get, (f"{url}comments/", f"{url}history/", "/api/v1/notices/")),
    ):
        assertNotContains(response, "Doubtful")
        assertNotContains(response, "internal note")
    assert api(world.seller).post(f"{url}comments/", {"text": "Mine", "staff_only": True}).status_code == 403


def test_a_double_click_makes_one_comment(cycle, world, page):
    proposal = cycle.interest()
    for text in ("Ready?", "Ready?", "Now?"):
        page(world.seller).post(f"/proposals/{proposal.pk}/comments/", {"text": text})
    assert [comment.text for comment in proposal.comments.all()] == ["Ready?", "Now?"]


@pytest.mark.parametrize(("typed", "saved"), [("12.5 MW", Decimal("12.5")), ("12.5 kW", 50), ("12.5%", 50)])
def test_a_number_may_carry_the_unit_of_its_label_and_no_other(cycle, world, page, typed, saved):
    draft = cycle.draft(documents=False)
    page(world.seller).post(f"/proposals/{draft.pk}/sections/capacity/", {"version": draft.version, "summer_mw": typed})
    draft.refresh_from_db()
    assert draft.summer_mw == saved


def test_a_tasks_optional_questions_come_in_a_fixed_order():
    section = Section("site", "The site", optional={"town", "acres", "owner", "county", "permits"})
    shown = TaskSerializer(Task(section, gaps={}, is_started=False)).data
    assert shown["optional"] == ["acres", "county", "owner", "permits", "town"]
