import json
import shutil

import pytest

from tests.stack import Program, Stack, postgres, postgres_program

PREPARE = """
import json
from django.utils import timezone
from portal.accounts.models import User
from portal.accounts.tokens import issue_token
from tests.world import World
World()
tokens = {user.username: issue_token(actor=user, name="Tests", now=timezone.now())[1] for user in User.objects.all()}
print(json.dumps(tokens))
"""


@pytest.fixture(scope="session")
def server():
    if not (postgres_program("initdb") and shutil.which("redis-server")):
        pytest.fail("These tests start PostgreSQL and Redis. Install both.")
    with postgres("fsync=off") as address:
        yield address


@pytest.fixture(scope="session")
def original(server, tmp_path_factory):
    """The small market of `tests.world`, whose June 2023 is ready to settle."""
    with Stack(server, tmp_path_factory.mktemp("original")) as stack:
        stack.fcm("migrate")
        stack.tokens = json.loads(stack.python(PREPARE))
        yield stack


@pytest.fixture
def stack(server, original, tmp_path):
    with Stack(server, tmp_path / "portal", copy_of=original, FCM_SWEEP_SECONDS="1") as copy:
        copy.as_person = lambda name: Program(copy.url, original.tokens[name])
        yield copy
