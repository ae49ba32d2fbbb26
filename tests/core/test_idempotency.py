from datetime import timedelta
from functools import partial

from django.core.files.uploadedfile import SimpleUploadedFile

from portal.workflow.models import Reply
from portal.workflow.sweeps import run_sweeps
from settlement.bilaterals.models import Bilateral
from tests.world import MAY, all_at_once

URL, KEY = "/api/v1/bilaterals/", {"Idempotency-Key": "order-17"}
TERMS = {"month": "2023-06", "transferring_resource": "A", "acquiring_resource": "B", "mw": "5", "attested": True}


def test_a_retry_gets_the_first_answer_and_changes_nothing(world, api):
    client = api(world.seller)
    first, second = (client.post(URL, TERMS, headers=KEY) for _ in range(2))
    assert (second.status_code, second.json(), second["Idempotent-Replayed"]) == (201, first.json(), "true")
    move = partial(client.post, f"{URL}{first.data['id']}/moves/", {"move": "withdraw"})
    assert [move(headers={"Idempotency-Key": key}).status_code for key in "aab"] == [200, 200, 409]
    assert Bilateral.objects.count() == 1


def test_a_key_belongs_to_one_request_and_one_person(world, api):
    api(world.seller).post(URL, TERMS, headers=KEY)
    assert api(world.seller).post(URL, {**TERMS, "mw": "6"}, headers=KEY).status_code == 409
    assert api(world.buyer).post(URL, TERMS, headers=KEY).data["submitter"] == "GEN2"


def test_a_refusal_leaves_the_key_free(world, api):
    statuses = [api(world.seller).post(URL, {**TERMS, "mw": mw}, headers=KEY).status_code for mw in ("500", "5")]
    assert statuses == [400, 201]


def test_a_file_counts_by_its_content(world, api):
    def send(mw):
        file = SimpleUploadedFile("a.csv", f"kind,mw\nmonthly,{mw}".encode())
        return api(world.seller).post("/api/v1/bilateral-uploads/", {"file": file}, format="multipart", headers=KEY)

    assert [(response.status_code, response.has_header("Idempotent-Replayed")) for response in map(send, "112")] == [
        (201, False),
        (201, True),
        (409, False),
    ]


def test_a_secret_is_never_kept(world, api):
    client = api(world.seller)
    statuses = [client.post("/api/v1/tokens/", {"name": "Robot"}, headers=KEY).status_code for _ in range(2)]
    assert (statuses, Reply.objects.get().body) == ([201, 409], "")


def test_a_key_is_forgotten_after_seven_days(world, api):
    api(world.seller).post(URL, TERMS, headers=KEY)
    for days, kept in ((7, 1), (8, 0)):
        run_sweeps(MAY + timedelta(days=days))
        assert Reply.objects.count() == kept


def test_retries_at_once_make_one(committed_world, api):
    clients = [api(committed_world.seller) for _ in range(4)]
    responses = all_at_once(*(partial(client.post, URL, TERMS, headers=KEY) for client in clients))
    assert {response.json()["id"] for response in responses} == {Bilateral.objects.get().pk}
