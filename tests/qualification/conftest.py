import logging

import pytest


@pytest.fixture(autouse=True)
def _sweeps_do_not_fail(caplog):
    """A sweep logs a fault and goes on, which would let a test pass over it."""
    yield
    assert [record.getMessage() for record in caplog.get_records("call") if record.levelno >= logging.ERROR] == []
