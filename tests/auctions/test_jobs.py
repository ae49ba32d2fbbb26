"""Starting an auction and approving its results, as jobs."""

from datetime import timedelta
from functools import partial

import pytest
from django.core.exceptions import PermissionDenied
from pytest_django.asserts import assertContains, assertNotContains

from auctions.base.services import cancel_auction
from auctions.forward import tasks
from auctions.forward.jobs import request_approval, request_start
from auctions.forward.models import Entrant
from auctions.forward.services import change_terms
from portal import clock
from portal.accounts.services import change_roles
from portal.workflow import jobs
from portal.workflow.jobs import resend_lost_jobs, run_job
from portal.workflow.models import AuditEntry, Job
from tests.auctions.helpers import JULY, Floor, ledger
from tests.cycle import fresh, refused
from tests.world import all_at_once

pytestmark = pytest.mark.slow


class Start:
    role, service, path, button = "auction_manager", "start_auction", "start/", "Start the auction"
    meanwhile, message = "is being started", "The auction has started, with 1 resource."
    before, after = "planned", "running"

    def __init__(self, floor):
        floor.fleet(B=("GEN2", 80, 80))
        floor.set_up()
        floor.cycle.at("auction", 1)
        self.auction, self.actor = floor.auction, floor.world.manager

    def ask(self, actor=None):
        return request_start(actor=actor or self.actor, auction=fresh(self.auction), now=clock.now())

    def times_done(self):
        times = AuditEntry.objects.filter(action="Started, with 1 resource").count()
        assert Entrant.objects.count() == times
        return times


class Approval:
    role, service, path, button = "reviewer", "approve_results", "results/approve/", "Approve the results"
    meanwhile, message = "are being approved", "The results are approved, and in the ledger."
    before, after = "cleared", "approved"

    def __init__(self, floor):
        floor.fleet(B=("GEN2", 80, 80))
        floor.start()
        floor.play(13)
        self.auction, self.actor = floor.auction, floor.world.reviewer

    def ask(self, actor=None):
        return request_approval(actor=actor or self.actor, auction=fresh(self.auction), now=clock.now())

    def times_done(self):
        times = AuditEntry.objects.filter(action="Approved the results").count()
        assert ledger(JULY) == ({("B", "fca", 14): 80} if times else {})
        return times


@pytest.fixture(params=[Start, Approval])
def step(request, floor):
    return request.param(floor)


def test_the_terms_stand_while_a_start_waits_for_a_worker(floor, page):
    start = Start(floor)
    start.ask()
    with refused("is being started"):
        floor.as_manager(change_terms, auction=floor.auction, answers={"requirement_mw": 1})
    assertContains(page(start.actor).get(floor.auction.get_absolute_url()), "/cancel/")


def asked_for():
    """Without the settlement run that a sweep starts."""
    return Job.objects.exclude(started_by=None)


def outcome(job):
    return fresh(job).state, fresh(job).message


def test_the_page_leads_to_the_job_and_back_and_offers_the_step_once(step, world, page):
    world.add_person("colleague", "ISO", step.role)
    own, other, url = page(step.actor), page(world.colleague), step.auction.get_absolute_url()
    assertContains(own.get(url), step.button)
    job_url = own.post(url + step.path).url
    assert (job_url, fresh(step.auction).state) == (asked_for().get().get_absolute_url(), step.before)
    for client in (own, other):
        assertContains(client.get(url), step.meanwhile)
        for address in (url, f"{url}results/", "/"):
            assertNotContains(client.get(address), step.button)
    assertContains(own.get(url), job_url)
    assertNotContains(other.get(url), job_url)  # which only its starter may read

    poll = partial(other.get, url, {"seen": other.get(url).context["view"].status.key}, headers={"HX-Request": "true"})
    assertContains(other.get(url), "every 5s")
    assert poll().status_code == 204
    world.finish_jobs()
    assertNotContains(poll(), step.meanwhile)
    assertContains(own.get(job_url), step.message)
    assertContains(own.get(job_url), f'href="{url}">Continue')
    assert (fresh(step.auction).state, step.times_done()) == (step.after, 1)


def test_a_second_click_gets_the_same_job_and_a_second_person_is_told_of_it(step, world):
    world.add_person("colleague", "ISO", step.role)
    job = step.ask()
    assert step.ask() == job
    with refused(f"{step.actor} has asked for this already"):
        step.ask(world.colleague)
    run_job(job.pk)
    run_job(job.pk)  # delivered twice
    with refused("This is not possible"):
        step.ask()
    assert (asked_for().count(), outcome(job), step.times_done()) == (1, ("done", step.message), 1)


@pytest.mark.parametrize("kind", [Start, Approval])
def test_requests_at_the_same_moment_make_one_job(committed_world, cycle, monkeypatch, kind):
    step = kind(Floor(cycle))
    monkeypatch.setattr(jobs, "send_after_commit", lambda *_: None)
    first, second = all_at_once(step.ask, step.ask)
    assert first == second == asked_for().get()
    all_at_once(*[partial(run_job, first.pk)] * 2)
    assert (outcome(first), step.times_done()) == (("done", step.message), 1)


@pytest.mark.parametrize("earlier_attempts", [0, 2])
def test_a_worker_that_dies_after_the_commit_leaves_the_job_done(step, monkeypatch, earlier_attempts):
    job = step.ask()
    handler = jobs._handlers[job.kind]

    def die_afterwards(*arguments, **named):
        handler(*arguments, **named)
        raise SystemExit

    Job.objects.update(attempts=earlier_attempts)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
        patch.setitem(jobs._handlers, job.kind, die_afterwards)
        run_job(job.pk)
    resend_lost_jobs(lost_after=timedelta(seconds=-1))
    run_job(job.pk)
    assert (outcome(job), step.times_done()) == (("done", step.message), 1)
    assert step.actor.notices.filter(url=job.get_absolute_url()).count() == 1


def test_an_attempt_that_was_given_up_saves_nothing(step, monkeypatch):
    job, service = step.ask(), getattr(tasks, step.service)

    def slowly(**arguments):
        service(**arguments)
        Job.objects.update(state="queued")  # as the sweep does

    monkeypatch.setattr(tasks, step.service, slowly)
    run_job(job.pk)
    assert (fresh(step.auction).state, step.times_done()) == (step.before, 0)


def test_the_job_checks_the_state_again(step, world):
    job = step.ask()
    cancel_auction(actor=world.manager, auction=step.auction, reason="A court's order", now=clock.now())
    run_job(job.pk)
    refusal = "This is not possible: Forward Capacity Auction for 2027-28 is in the state “Cancelled”."
    assert (outcome(job), step.times_done()) == (("failed", refusal), 0)


def test_the_job_checks_the_role_again(step, world):
    with pytest.raises(PermissionDenied):
        step.ask(world.auditor)
    job = step.ask()
    change_roles(actor=world.administrator, person=step.actor, roles=["auditor"], now=clock.now())
    run_job(job.pk)
    assert (fresh(job).state, step.times_done()) == ("failed", 0)


def test_a_start_before_its_date_is_refused_at_once(floor, world, page, api):
    floor.fleet(B=("GEN2", 80, 80))
    floor.set_up()
    assertContains(page(world.manager).post(f"{floor.auction.get_absolute_url()}start/"), "must wait until after")
    assert api(world.manager).post(f"/api/v1/forward-auctions/{floor.auction.pk}/start/").status_code == 400
    assert not asked_for().exists()


def test_whoever_cleared_the_auction_is_refused_its_approval_at_once(floor, world):
    world.add_person("both", "ISO", "auction_manager", "reviewer")
    world.manager = world.both
    with refused("someone else must approve"):
        Approval(floor).ask(world.both)
    assert not asked_for().exists()


def test_a_missing_deposit_fails_the_job_and_the_start_can_be_asked_for_again(floor, cycle, world, page):
    cycle.posts_collateral = False
    cycle.qualified()
    step = Start(floor)
    run_job((job := step.ask()).pk)
    assert fresh(job).state == "failed"
    assert "is neither posted nor yet ruled out" in fresh(job).message
    assertContains(page(world.manager).get(step.auction.get_absolute_url()), step.button)
    cycle.sweep()
    run_job((job := step.ask()).pk)
    assert (outcome(job), step.times_done()) == (("done", step.message), 1)
