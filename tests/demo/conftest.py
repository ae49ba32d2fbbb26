"""`fcm demo` as a real process, with its own worker, on the same kind of database and broker as the other tests."""

import os
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress
from threading import Timer
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest
from playwright.sync_api import sync_playwright

from tests.browsers import launch
from tests.demo.people import Person
from tests.stack import FCM, free_port

GIVE_UP_AFTER = 240


class Installation:
    def __init__(self, data_dir, **settings):
        self.data_dir = data_dir
        self.environment = {**os.environ, "FCM_DATA_DIR": str(data_dir), **settings}
        del self.environment["DJANGO_SETTINGS_MODULE"]
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"

    def fcm(self, *arguments):
        return subprocess.run([FCM, *arguments], env=self.environment, capture_output=True, text=True, check=False)

    @contextmanager
    def serving(self):
        command = [FCM, "demo", f"--port={self.port}"]
        output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        with subprocess.Popen(command, env=self.environment, start_new_session=True, **output) as process:
            watchdog = Timer(GIVE_UP_AFTER, process.kill)
            watchdog.start()
            try:
                said = ""
                while "ready at" not in said:
                    line = process.stdout.readline()
                    assert line, said
                    said += line
                watchdog.cancel()
                yield process
            finally:
                watchdog.cancel()
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def installed(data_dir, copy_of=None):
    """With a database of its own: empty, or a copy of another installation's."""
    if copy_of:
        shutil.copytree(copy_of.data_dir, data_dir, dirs_exist_ok=True)
    server = os.environ.get("DATABASE_URL", "")
    if not server.startswith("postgres"):
        yield Installation(data_dir, DATABASE_URL="")
        return
    name, parts = f"fcm_test_{uuid4().hex}", urlsplit(server)
    template = urlsplit(copy_of.environment["DATABASE_URL"]).path[1:] if copy_of else "template1"
    with psycopg.connect(server, dbname="postgres", autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        yield Installation(data_dir, DATABASE_URL=f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}")
        admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="session")
def seeded(tmp_path_factory):
    """Seeding takes half a minute, so it is done once and copied."""
    with installed(tmp_path_factory.mktemp("seeded")) as original:
        with original.serving() as process:
            process.terminate()
            process.wait(GIVE_UP_AFTER)
        yield original


@pytest.fixture
def installation(seeded, tmp_path):
    with installed(tmp_path, copy_of=seeded) as copy:
        yield copy


@pytest.fixture
def person(installation):
    with installation.serving(), sync_playwright() as playwright:
        browser = launch(playwright)
        yield lambda title: Person(browser, installation.url, title)
        browser.close()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Two demos at once would take each other's tasks from Redis."""
    for item in items:
        if "installation" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
        if "installation" in item.fixturenames and os.environ.get("REDIS_URL"):
            item.add_marker(pytest.mark.xdist_group("demo"))
