import logging
from datetime import timedelta

import pytest
from django.core.cache import cache, caches
from django.test import Client, TransactionTestCase
from rest_framework.test import APIClient

from portal import clock
from portal.accounts.tokens import issue_token
from portal.memory import collect_cycles_rarely
from portal.operations.guards import remove_guards
from tests.cycle import Cycle
from tests.world import MAY, World


def pytest_collection_finish():
    collect_cycles_rarely()


@pytest.fixture
def world(db, time_machine):
    """A small market on 10 May 2023, when the windows for June's bilaterals and for Shows of Interest are open."""
    time_machine.move_to(MAY, tick=False)
    return World.from_snapshot()


@pytest.fixture
def cycle(world, time_machine, caplog):
    """The same, with qualification scheduled for 2027-28."""
    yield Cycle(world, time_machine)
    # A sweep logs a fault and goes on, which would let a test pass over it.
    assert [record.getMessage() for record in caplog.get_records("call") if record.levelno >= logging.ERROR] == []


@pytest.fixture
def committed_world(transactional_db, world):
    """The same, for tests that need real commits: of threads, or of what happens after a commit."""
    return world


@pytest.fixture
def page():
    def signed_in(user):
        client = Client()
        client.force_login(user)
        return client

    return signed_in


@pytest.fixture
def api():
    def with_token(user):
        token, secret = issue_token(actor=user, name="Tests", now=clock.now())
        token.expires_at += timedelta(days=50 * 365)
        token.save()
        return APIClient(headers={"Authorization": f"Bearer {secret}"})

    return with_token


@pytest.fixture(autouse=True)
def _forget_rate_limits():
    caches["transient"].clear()


@pytest.fixture(autouse=True, scope="session")
def _let_django_empty_the_database():
    """It does so after each test that commits, and then puts the guards back."""
    flush = TransactionTestCase._fixture_teardown

    def unguarded_flush(test):
        remove_guards()
        flush(test)
        cache.clear()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", unguarded_flush)
        yield
