from datetime import timedelta

import pytest
from django.db import transaction
from pytest_django.asserts import assertContains

from portal.accounts.models import Organisation
from portal.workflow import jobs, tasks
from portal.workflow.models import Job, Notice
from portal.workflow.notices import notify
from portal.workflow.uploads import saving
from settlement.runs.models import Run
from settlement.runs.services import start_run
from tests.world import JUNE, MARKET, MAY, all_at_once


def fail(*args, **kwargs):
    raise ConnectionError


@pytest.fixture
def calls(monkeypatch):
    made = []
    monkeypatch.setitem(jobs._handlers, "count", lambda job: made.append(job.pk) or "Counted")
    return made


def queued(world, **fields):
    return Job.objects.create(kind="count", title="Count", started_by=world.settlements, created_at=MAY, **fields)


def test_a_job_delivered_several_times_runs_once(committed_world, calls):
    job = queued(committed_world)
    all_at_once(*[lambda: tasks.run_job(job.pk)] * 4)
    assert calls == [job.pk]


def test_a_run_started_while_the_broker_is_down_is_resent(committed_world, monkeypatch, time_machine):
    with monkeypatch.context() as broker_down:
        broker_down.setattr(tasks.run_job, "apply_async", fail)
        start_run(actor=committed_world.settlements, month=JUNE, now=MAY)
    assert Run.objects.get().state == "running"
    time_machine.shift(timedelta(minutes=1))
    tasks.sweep()
    assert Run.objects.get().state == "ready"


@pytest.mark.parametrize(("silence", "attempts", "state"), [(9, 1, "running"), (11, 1, "done"), (11, 3, "failed")])
def test_a_job_whose_worker_died_is_tried_up_to_three_times(committed_world, calls, silence, attempts, state):
    queued(committed_world, state="running", attempts=attempts, heard_from_at=MAY - timedelta(minutes=silence))
    tasks.sweep()
    assert Job.objects.get().state == state


def test_a_job_that_crashes_is_marked_failed(world, monkeypatch):
    monkeypatch.setitem(jobs._handlers, "count", fail)
    tasks.run_job(queued(world).pk)
    assert Job.objects.get().state == "failed"
    assert world.settlements.notices.get().subject == "Count: Failed"


def test_progress_is_visible_and_the_page_reloads_at_the_end(world, page):
    job, staff = queued(world, state="running"), page(world.settlements)
    job.report(45, "Settling July 2023")
    assertContains(staff.get(f"/jobs/{job.pk}/progress/"), 'value="45"')
    assertContains(staff.get(job.get_absolute_url()), "Settling July 2023")
    Job.objects.update(state="done")
    assert staff.get(f"/jobs/{job.pk}/progress/")["HX-Refresh"] == "true"


def test_a_notice_is_emailed_once_and_opening_it_marks_it_read(committed_world, page, mailoutbox):
    deal = committed_world.bilateral()
    tasks.sweep()
    notice = committed_world.buyer.notices.get()
    assert [(email.to, email.subject) for email in mailoutbox] == [
        (["seller@example.com"], f"{deal}: receipt {deal.revisions.get().receipt}"),
        (["buyer@example.com"], f"{deal}: Submitted for confirmation"),
    ]
    assert notice.get_absolute_url() in mailoutbox[1].body
    assert page(committed_world.buyer).get(notice.get_absolute_url()).url == deal.get_absolute_url()
    assert Notice.objects.get(pk=notice.pk).read_at == MAY


def test_no_email_goes_out_for_a_change_that_is_undone(committed_world, mailoutbox):
    with transaction.atomic():
        committed_world.bilateral()
        transaction.set_rollback(True)
    tasks.sweep()
    assert mailoutbox == []


def test_an_email_that_fails_is_sent_by_the_next_sweep(committed_world, monkeypatch, mailoutbox):
    with monkeypatch.context() as mail_down:
        mail_down.setattr("portal.workflow.notices.send_mail", fail)
        committed_world.bilateral()
    assert mailoutbox == []
    tasks.sweep()
    assert [email.to for email in mailoutbox] == [["seller@example.com"], ["buyer@example.com"]]


def test_users_text_cannot_add_an_email_header(committed_world, mailoutbox):
    notify([committed_world.seller], subject="Project\r\nBcc: spy@example.com", url="/", now=MAY)
    assert (mailoutbox[0].subject, mailoutbox[0].recipients()) == (
        "Project Bcc: spy@example.com",
        ["seller@example.com"],
    )


def test_a_slow_load_that_was_given_up_saves_nothing(world, monkeypatch):
    def slow_load(job):
        Job.objects.update(state="failed")  # as the sweep does
        with saving(preview=False):
            world.load_tables(participants=[*MARKET["participants"], "NEW,Newcomer"])

    monkeypatch.setitem(jobs._handlers, "count", slow_load)
    tasks.run_job(queued(world).pk)
    assert not Organisation.objects.filter(pk="NEW").exists()


def test_a_long_queue_is_cut_short_unless_a_program_asks_for_all_of_it(world, page, api, monkeypatch):
    monkeypatch.setattr("portal.web.registry.MOST_OF_A_KIND", 2)
    monkeypatch.setattr("portal.workflow.waiting._AT_FIRST", 1)  # the rest take a second query
    deals = [str(world.confirmed_bilateral(mw="1")) for _ in range(3)]
    home = page(world.reviewer).get("/").context["duties"]
    assert [todo.title.partition(":")[0] for todo in home] == [*deals[:2], "More bilaterals"]
    brief, whole = (api(world.reviewer).get(f"/api/v1/todos/{query}").json() for query in ("", "?all=true"))
    assert [todo["title"] for todo in brief["results"]] == [todo.title for todo in home]
    assert [todo["title"].partition(":")[0] for todo in whole["results"]] == deals


@pytest.mark.parametrize(("unread", "shown"), [(99, "99"), (100, "99+")])
def test_the_header_counts_a_persons_own_unread_notices(world, page, unread, shown):
    notify([world.buyer, *[world.seller] * unread], subject="News", url="/", now=MAY)
    assertContains(page(world.seller).get("/"), f'<span class="count">{shown}<')
