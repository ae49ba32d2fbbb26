import pytest

from tests.auctions.helpers import Floor


@pytest.fixture
def floor(cycle):
    return Floor(cycle)
