import pytest

from portal import clock
from settlement.inputs.services import load_market
from tests.markets import read
from tests.rules_2009.helpers import BASE


@pytest.fixture
def load_2009(world):
    """Adds 2011-12, under the 2009 rules, to the world."""
    return lambda replace=False, **tables: load_market(
        read(BASE, **tables), actor=None, now=clock.now(), replace=replace
    )
