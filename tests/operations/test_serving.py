import json
import logging
import os
import subprocess
import sys
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError
from django.test import Client
from gunicorn.arbiter import Arbiter
from pytest_django.asserts import assertContains, assertNotContains

from portal.operations import probes
from portal.tables.writer import workbook, zipped
from portal.workflow import sweeps, tasks
from portal.workflow.feed import feed_url
from tests.stack import CELERY, FCM

CONFIGURED = {"FCM_SECRET_KEY": "0123456789" * 5, "FCM_ALLOWED_HOSTS": "market.example.com"}


@pytest.fixture
def run(tmp_path):
    def with_only(settings, *command):
        environment = {"PATH": os.environ["PATH"], "FCM_DATA_DIR": str(tmp_path), **settings}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=False, timeout=120)

    return with_only


@pytest.mark.parametrize(
    ("command", "missing"),
    [
        ((sys.executable, "-c", "import portal.wsgi"), "FCM_SECRET_KEY"),
        ((sys.executable, "-c", "import portal.wsgi"), "FCM_ALLOWED_HOSTS"),
        ((*CELERY, "worker"), "FCM_SECRET_KEY"),
        ((*CELERY, "beat"), "FCM_ALLOWED_HOSTS"),
    ],
)
@pytest.mark.slow
def test_nothing_starts_without_a_key_and_hosts(run, command, missing):
    done = run({**CONFIGURED, missing: ""}, *command)
    assert (done.returncode, f"Set {missing}" in done.stderr) == (1, True)


@pytest.mark.slow
def test_gunicorn_stops_and_does_not_retry_a_worker_without_a_key(run):
    gunicorn = (sys.executable, "-m", "gunicorn", "portal.wsgi", "--bind=127.0.0.1:0", "--no-control-socket")
    done = run({**CONFIGURED, "FCM_SECRET_KEY": ""}, *gunicorn)
    assert (done.returncode, "Set FCM_SECRET_KEY" in done.stderr) == (Arbiter.WORKER_BOOT_ERROR, True)


@pytest.mark.slow
def test_those_two_settings_pass_the_deployment_checks(run):
    done = run(CONFIGURED, FCM, "check", "--deploy", "--fail-level=WARNING")
    assert (done.returncode, done.stderr) == (0, "")


def test_outside_the_demo_there_is_no_way_in_and_no_clock(world, client, page, api):
    assertNotContains(client.get("/accounts/login/"), "demo")
    assert client.post("/demo/sign-in/", {"username": "auditor"}).status_code == 404
    assert page(world.reviewer).get("/demo/clock/").status_code == 404
    assert api(world.reviewer).post("/api/v1/demo/clock/", {"to": "2030-01-01T00:00"}).status_code == 404


def test_pages_allow_only_the_portals_own_scripts_and_styles(world, page):
    policy = dict(part.split(" ", 1) for part in page(world.seller).get("/")["Content-Security-Policy"].split("; "))
    assert [policy[name] for name in ("default-src", "script-src", "style-src")] == ["'none'", "'self'", "'self'"]


def fail():
    raise OperationalError


def test_the_probes_answer_any_host_and_say_what_is_down(db, monkeypatch):
    balancer = Client(headers={"Host": "balancer.invalid"})
    assert balancer.get("/ready/").json() == {"status": "ok", "database": True, "queue": True, "storage": True}
    monkeypatch.setattr(probes, "_queue", fail)
    assertContains(balancer.get("/ready/"), "degraded")
    monkeypatch.setattr(probes, "_database", fail)
    assert (balancer.get("/ready/").status_code, balancer.get("/health/").status_code) == (503, 200)


def test_a_request_is_logged_as_json_with_its_id_and_without_its_secret(world, page, caplog):
    [handler] = (handler for handler in logging.getLogger().handlers if handler.name == "stderr")
    with caplog.at_level(logging.INFO, "portal"):
        answer = page(world.seller).get(feed_url(world.seller), headers={"X-Request-ID": "from-the-proxy"})
    line = json.loads(handler.format(caplog.records[-1]))
    assert (answer["X-Request-ID"], line["request_id"], line["user"]) == ("from-the-proxy",) * 2 + (world.seller.pk,)
    assert (line["path"], line["status"]) == ("/calendar/feed/<secret>/deadlines.ics", 200)
    with caplog.at_level(logging.INFO, "portal"):
        Client().get("/join/with-no-slash")
    assert caplog.records[-1].path == "/join/<secret>"
    assert len(Client().get("/", headers={"X-Request-ID": '"}{'})["X-Request-ID"]) == 32


@pytest.mark.parametrize("path", ["/", "/api/v1/todos/"])
def test_a_fault_gives_the_id_under_which_it_is_logged(world, page, monkeypatch, path):
    monkeypatch.setattr("portal.web.registry._todo_sources", [lambda *_: fail()])
    client = page(world.seller)
    client.raise_request_exception = False
    answer = client.get(path)
    assertContains(answer, answer["X-Request-ID"], status_code=500)


def test_staff_see_the_last_sweep_and_hear_when_it_stops_or_fails(world, page, api, time_machine, monkeypatch):
    staff = page(world.administrator)
    assertContains(staff.get("/"), "it has never run")
    tasks.sweep()
    assertContains(staff.get("/status/"), "10 May 2023, 10:00")
    assert api(world.credit).get("/api/v1/system/status/").json()["warnings"] == []
    time_machine.shift(timedelta(minutes=6))
    assertContains(staff.get("/status/"), "Check Celery beat")
    monkeypatch.setattr(sweeps, "_sweeps", [(1, lambda now: fail())])
    tasks.sweep()
    assertContains(staff.get("/status/"), "some of it failed")


@pytest.mark.parametrize("path", ["/accounts/login/", "/api/v1/bilaterals/"])
def test_a_huge_request_is_refused_unread(db, client, path):
    assertContains(client.post(path, CONTENT_LENGTH=str(2**30)), "up to 200 MB", status_code=413)


@pytest.mark.parametrize(
    ("name", "content", "is_taken"),
    [
        ("lease.pdf", b"%PDF-1.7", True),
        ("lease.pdf", b"<html><script>", False),
        ("site.png", b"%PDF-1.7", False),
        ("notes.txt", "Élan".encode("utf-16"), True),
        ("notes.txt", b"MZ\x90\0", False),
        ("costs.xlsx", workbook({"Costs": [["a"]]}), True),
        ("costs.docx", workbook({"Costs": [["a"]]}), False),
        ("costs.xlsx", zipped({"xl/workbook.xml": b"", "xl/vbaProject.bin": b""}), False),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_a_document_must_be_what_its_name_says_and_comes_back_as_an_attachment(
    cycle, world, page, name, content, is_taken
):
    draft, client = cycle.draft(documents=False), page(world.seller)
    client.post(
        f"/proposals/{draft.pk}/documents/", {"kind": "site_control", "file": SimpleUploadedFile(name, content)}
    )
    answers = [client.get(f"/proposals/{draft.pk}/documents/{document.pk}/") for document in draft.documents.all()]
    seen = [(each.getvalue(), each["Content-Disposition"], each["X-Content-Type-Options"]) for each in answers]
    assert seen == [(content, f'attachment; filename="{name}"', "nosniff")] * is_taken
