import pytest

from tests.auctions.desk import Desk
from tests.auctions.helpers import Floor


@pytest.fixture
def floor(cycle):
    return Floor(cycle)


@pytest.fixture
def desk(cycle):
    return Desk(cycle)
