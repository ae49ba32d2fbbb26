from datetime import date, timedelta
from decimal import Decimal
from uuid import uuid4

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from pytest_django.asserts import assertContains, assertNotContains

from portal.errors import Conflict, Refusal
from qualification.proposals.models import Proposal
from tests.world import ANSWERS, CLOSE, MAY, SECOND


def test_through_the_api_from_draft_to_acceptance(world, api):
    sponsor, reviewer = api(world.seller), api(world.reviewer)
    created = sponsor.post("/api/v1/proposals/", {**ANSWERS, "period": "2027-28"})
    assert (created.status_code, created.data["state"], created.data["moves"]) == (201, "draft", ["submit", "withdraw"])
    url = f"/api/v1/proposals/{created.data['id']}/"

    refused = sponsor.post(f"{url}moves/", {"move": "submit"})
    assert (refused.status_code, "III.13.1.1.2.1(b)" in refused.data["detail"]) == (400, True)
    lease = {"kind": "site_control", "file": SimpleUploadedFile("lease.pdf", b"signed")}
    document = sponsor.post(f"{url}documents/", lease, format="multipart").data
    assert all(check["passed"] for check in sponsor.get(f"{url}moves/").data["results"][0]["checks"])
    assert sponsor.post(f"{url}moves/", {"move": "submit"}).data["state"] == "submitted"

    assert reviewer.get(f"{url}documents/{document['id']}/").getvalue() == b"signed"
    assert "reason" in reviewer.post(f"{url}moves/", {"move": "request_information"}).data["errors"]
    reviewer.post(f"{url}moves/", {"move": "request_information", "reason": "Which substation?"})
    assert sponsor.patch(url, {"interconnection_point": "North bay"}).status_code == 200
    sponsor.post(f"{url}moves/", {"move": "resubmit"})
    assert reviewer.post(f"{url}moves/", {"move": "accept"}).data["state"] == "accepted"

    revisions = sponsor.get(f"{url}revisions/").data["results"]
    points = [a["text"] for r in revisions for a in r["answers"] if a["label"] == "Point of interconnection"]
    assert points == ["Marsh substation", "North bay"]
    decisions = [(d["move"], d["reason"], d["revision"]) for d in sponsor.get(f"{url}decisions/").data["results"]]
    assert decisions == [
        ("request_information", "Which substation?", revisions[0]["id"]),
        ("accept", "", revisions[1]["id"]),
    ]


@pytest.mark.parametrize(
    ("answers", "section"),
    [
        ({"capacity_mw": Decimal("0.099")}, "below the minimum size of 0.100 MW (III.13.1)"),
        ({"site_control_until": date(2028, 5, 30)}, "III.13.1.1.2.2.1"),
        ({"commercial_operation_on": date(2027, 6, 2)}, "III.13.1.1.2.2.2(h)"),
        ({"economic_minimum_mw": Decimal("0.101")}, "Economic Minimum Limit of 0.101 MW is above"),
        ({"queue_position": None}, "Still to answer: Queue position"),
        ({"capacity_kind": "incremental"}, "Still to answer: Asset ID"),
        ({"document": False}, "III.13.1.1.2.1(b)"),
    ],
)
def test_one_step_past_each_limit_is_refused(world, answers, section):
    """The usual answers sit exactly on the limits, and every other test submits them."""
    with pytest.raises(Refusal) as refusal:
        world.proposal(**answers)
    [message] = refusal.value.messages
    assert section in message


def test_the_window_holds_to_the_second(world):
    draft = world.draft()
    with pytest.raises(Refusal, match="does not open until 5 May 2023, 10:00 ET"):
        world.move(draft, "submit", world.seller, now=MAY - timedelta(days=5) - SECOND)
    with pytest.raises(Refusal, match="closed at 20 May 2023, 17:00 ET"):
        world.move(draft, "submit", world.seller, now=CLOSE + SECOND)
    assert world.move(draft, "submit", world.seller, now=CLOSE).state == "submitted"


def test_a_request_for_information_can_be_answered_after_the_window(world):
    proposal = world.move(world.proposal(), "request_information", world.reviewer, reason="More, please")
    assert world.move(proposal, "resubmit", world.seller, now=CLOSE + SECOND).state == "submitted"


def test_a_rejection_is_final_and_the_sponsor_reads_why(world, page):
    proposal = world.move(world.proposal(), "reject", world.reviewer, reason="The <b>lease</b> has lapsed")
    assertContains(page(world.viewer).get(proposal.get_absolute_url()), "The &lt;b&gt;lease&lt;/b&gt; has lapsed")
    with pytest.raises(Conflict):
        world.move(proposal, "accept", world.reviewer)


@pytest.mark.parametrize("person", ["seller", "viewer", "auditor", "settlements"])
def test_only_a_reviewer_decides(world, person):
    with pytest.raises(PermissionDenied):
        world.move(world.proposal(), "accept", getattr(world, person))


def test_reviewers_neither_see_nor_hear_of_a_draft(world, page):
    draft = world.move(world.draft(), "withdraw", world.seller)
    assert page(world.reviewer).get(draft.get_absolute_url()).status_code == 404
    assert not world.reviewer.notices.exists()


def test_a_submitted_proposal_and_its_documents_cannot_be_changed(world, api):
    proposal = world.proposal()
    url, sponsor = f"/api/v1/proposals/{proposal.pk}/", api(world.seller)
    assert sponsor.patch(url, {"name": "Another"}).status_code == 409
    assert sponsor.delete(f"{url}documents/{proposal.documents.get().pk}/").status_code == 409


def test_a_double_click_makes_one_draft(world, page):
    form = {"name": "Twice", "period": "2027-28", "request_key": uuid4()}
    first, second = (page(world.seller).post("/proposals/new/", form) for _ in range(2))
    assert first.url == second.url == Proposal.objects.get().get_absolute_url()


def test_a_stale_edit_is_refused_with_the_input_kept(world, page, api):
    draft = world.draft()
    api(world.seller).patch(f"/api/v1/proposals/{draft.pk}/", {"location": "A colleague's change"})

    response = page(world.seller).post(f"/proposals/{draft.pk}/edit/", {"name": "My change", "version": draft.version})
    assertContains(response, "changed after you opened it")
    assertContains(response, 'value="My change"')
    assert Proposal.objects.get().name == draft.name


def test_a_bad_number_is_named_and_the_rest_is_kept(world, page):
    response = page(world.seller).post(
        "/proposals/new/", {"name": "Kept", "period": "2027-28", "capacity_mw": "1.2345"}
    )
    assertContains(response, "has more than 3 decimals")
    assertContains(response, 'value="Kept"')


def test_a_revision_shows_what_changed_and_keeps_a_removed_document(world, page, api):
    proposal = world.move(world.proposal(), "request_information", world.reviewer, reason="Unsigned")
    sponsor, url, old = api(world.seller), f"/api/v1/proposals/{proposal.pk}/", proposal.documents.get()
    sponsor.delete(f"{url}documents/{old.pk}/")
    assert sponsor.post(f"{url}moves/", {"move": "resubmit"}).status_code == 400
    signed = {"kind": "site_control", "file": SimpleUploadedFile("signed.pdf", b"new")}
    sponsor.post(f"{url}documents/", signed, format="multipart")
    sponsor.post(f"{url}moves/", {"move": "resubmit"})

    reviewer = page(world.reviewer)
    assertContains(reviewer.get(f"/proposals/{proposal.pk}/revisions/2/"), "Before: lease.pdf")
    assertContains(reviewer.get(f"/proposals/{proposal.pk}/revisions/2/"), "Changed", count=1)
    download = reviewer.get(f"/proposals/{proposal.pk}/documents/{old.pk}/")
    assert (download.getvalue(), download["Content-Disposition"]) == (
        b"the signed lease",
        'attachment; filename="lease.pdf"',
    )


@pytest.mark.parametrize(
    ("name", "content"), [("page.html", b"<script>"), ("big.pdf", bytes(25 * 2**20 + 1))], ids=["type", "size"]
)
def test_an_unfit_document_is_refused(world, page, name, content):
    draft = world.draft(document=False)
    upload = {"kind": "site_control", "file": SimpleUploadedFile(name, content)}
    assertContains(page(world.seller).post(f"/proposals/{draft.pk}/documents/", upload), "cannot be taken")
    assert not draft.documents.exists()


def test_an_internal_note_stays_with_staff(world, page, api):
    proposal = world.proposal()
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


def test_the_home_page_lists_it_for_whoever_must_act(world, page):
    world.proposal()
    assertContains(page(world.reviewer).get("/"), "Accept, reject or ask for more")
    assertContains(page(world.seller).get("/"), "Nothing is waiting for you")


def test_a_document_removed_before_submission_is_gone(committed_world, page):
    draft = committed_world.draft()
    document = draft.documents.get()
    page(committed_world.seller).post(f"/proposals/{draft.pk}/documents/{document.pk}/remove/")
    assert (draft.documents.count(), document.file.storage.exists(document.file.name)) == (0, False)


def test_a_double_click_makes_one_comment(world, page):
    proposal = world.proposal()
    for text in ("Ready?", "Ready?", "Now?"):
        page(world.seller).post(f"/proposals/{proposal.pk}/comments/", {"text": text})
    assert [comment.text for comment in proposal.comments.all()] == ["Ready?", "Now?"]
