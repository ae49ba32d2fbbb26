import pytest

from tests.bilaterals.helpers import EVENT, JULY_1


@pytest.fixture
def world(world):
    world.add_person("retailer", "LOAD", "maintainer")
    return world


@pytest.fixture
def event(world, time_machine):
    """The same market on 1 July, with June's scarcity loaded."""
    world.load_tables(**EVENT)
    time_machine.move_to(JULY_1, tick=False)
    return world
