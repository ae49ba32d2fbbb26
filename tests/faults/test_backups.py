import json
from zipfile import ZipFile

import boto3
import pytest
import requests
from moto.server import ThreadedMotoServer

from portal.operations.backups import MANIFEST
from tests.stack import HOST, Stack

pytestmark = pytest.mark.slow

FILL = """
import time_machine
from portal.accounts.models import Organisation
from tests.cycle import Cycle
from tests.world import MAY, World
with time_machine.travel(MAY, tick=False) as clock:
    world = World()
    world.approved_bilateral()
    world.issue()
    Cycle(world, type("Machine", (), {"move_to": lambda self, moment, tick=False: clock.move_to(moment)})()).interest()
"""
READ = """
import hashlib, json
from django.test import Client
from portal.accounts.models import User
from portal.workflow.models import AuditEntry, Document
from settlement.billing.models import Statement
client = Client(headers={"Host": "127.0.0.1"})
client.force_login(User.objects.get(username="seller"))
paths = [f"/statements/{Statement.objects.get(participant='GEN').pk}/{kind}/" for kind in ("pdf", "csv")]
paths += [f"/proposals/{document.record_id}/documents/{document.pk}/" for document in Document.objects.all()]
answers = [client.get(path) for path in paths]
assert len(answers) > 2 and {answer.status_code for answer in answers} == {200}
print(json.dumps({
    "files": [hashlib.sha256(answer.getvalue()).hexdigest() for answer in answers],
    "statements": list(Statement.objects.values()),
    "trail": list(AuditEntry.objects.values()),
}, default=str))
"""


@pytest.fixture
def bucket():
    """Gives the settings for a new bucket, on a stand-in for S3."""
    service = ThreadedMotoServer(HOST, port=0, verbose=False)
    service.start()
    url = f"http://{HOST}:{service.get_host_and_port()[1]}"
    keys = {"aws_access_key_id": "tests", "aws_secret_access_key": "tests"}

    def settings(name):
        boto3.client("s3", endpoint_url=url, region_name="us-east-1", **keys).create_bucket(Bucket=name)
        own = {"FCM_S3_BUCKET": name, "FCM_S3_URL": url, "FCM_S3_PREFIX": "market", "AWS_EC2_METADATA_DISABLED": "true"}
        return {**own, **{name.upper(): value for name, value in keys.items()}}

    yield settings
    # Moto keeps its buckets in the process, where they would outlive this server.
    requests.post(f"{url}/moto-api/reset", timeout=30).raise_for_status()
    service.stop()


@pytest.mark.parametrize("kind", ["PostgreSQL and S3", "SQLite and disk"])
def test_a_restored_portal_has_the_same_statements_documents_and_trail(server, tmp_path, bucket, kind):
    old, new = (
        Stack(server, tmp_path / name, **(bucket(name) if "S3" in kind else {"DATABASE_URL": ""}), REDIS_URL="")
        for name in ("old", "new")
    )
    old.fcm("migrate"), old.python(FILL)
    before, backup = json.loads(old.python(READ)), tmp_path / "backup.zip"
    head = old.fcm("backup", backup).splitlines()[-1]
    assert (backup.stat().st_mode & 0o077, (old.folder / "files").exists()) == (0, "disk" in kind)
    assert "exists already" in old.fcm("backup", backup, status=2)
    assert "has tables" in old.fcm("restore", backup, status=2)

    with ZipFile(backup) as whole, ZipFile(tmp_path / "altered.zip", "w") as altered:
        for name in whole.namelist():
            altered.writestr(name, b"forged" if "documents/" in name else whole.read(name))
    assert "has been altered" in new.fcm("restore", altered.filename, status=2)
    for written, refusal in ((1000, "A later release"), ("one", "is damaged")):
        with ZipFile(tmp_path / "other.zip", "w") as other:
            other.writestr(MANIFEST, json.dumps({"format": written}))
        assert refusal in new.fcm("restore", other.filename, status=2)

    assert new.fcm("restore", backup).splitlines()[-1] == head
    assert json.loads(new.python(READ)) == before


def test_a_restore_that_the_storage_refuses_says_so_and_can_be_run_again(server, tmp_path, bucket):
    old, backup = Stack(server, tmp_path / "old", REDIS_URL=""), tmp_path / "backup.zip"
    old.fcm("migrate"), old.python(FILL)
    head = old.fcm("backup", backup).splitlines()[-1]
    new = Stack(server, tmp_path / "new", **{**bucket("other"), "FCM_S3_BUCKET": "new"}, REDIS_URL="")
    [refusal] = new.fcm("restore", backup, status=1).splitlines()
    assert "The storage cannot be used" in refusal
    assert "bucket does not exist" in refusal
    bucket("new")
    assert new.fcm("restore", backup).splitlines()[-1] == head
