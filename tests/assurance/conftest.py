import pytest


@pytest.fixture(autouse=True)
def _posts_its_own_collateral(monkeypatch):
    monkeypatch.setattr("tests.cycle.Cycle.posts_collateral", False)
