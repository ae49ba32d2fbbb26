import pytest

from tests.response.provider import Provider


@pytest.fixture
def provider(world):
    return Provider(world)
