import json
import os
import signal
import time
from http.client import HTTPConnection

import pytest


def call(installation, token, path, body=None):
    connection = HTTPConnection("127.0.0.1", installation.port)
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    connection.request("POST" if body else "GET", f"/api/v1/{path}", body and json.dumps(body), headers)
    with connection.getresponse() as response:
        answer = json.load(response)
    connection.close()
    return answer


def assert_stopped_cleanly(process):
    assert process.wait(60) == 0
    assert "Traceback" not in process.stdout.read()
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_the_demo_settles_through_its_worker_keeps_its_data_and_stops_cleanly(installation):
    with installation.serving() as process:
        token = installation.fcm("issue_token", "settlements").stdout.strip()
        month = call(installation, token, "windows/?kind=monthly_bilateral&when=open")["results"][0]["month"]
        run = call(installation, token, "runs/", {"month": month})
        for _ in range(300):
            if (state := call(installation, token, f"runs/{run['id']}/")["state"]) != "running":
                break
            time.sleep(0.2)
        assert state == "ready"
        statements = call(installation, token, "statements/")["count"]

        second = installation.fcm("demo", f"--port={installation.port}")
        assert (second.returncode, "Choose another with --port" in second.stderr) == (2, True)
        process.send_signal(signal.SIGTERM)
        assert_stopped_cleanly(process)

    with installation.serving() as process:
        assert call(installation, token, f"runs/{run['id']}/")["state"] == "ready"
        assert call(installation, token, "statements/")["count"] == statements
        os.killpg(process.pid, signal.SIGINT)  # as a terminal sends Ctrl-C
        assert_stopped_cleanly(process)


def test_a_round_and_its_offers_survive_a_crash(installation):
    manager, bidder = (installation.fcm("issue_token", name).stdout.strip() for name in ("auction_manager", "bidder"))
    with installation.serving():  # which ends by killing every process
        auction = (
            f"forward-auctions/{call(installation, manager, 'forward-auctions/?state=running')['results'][0]['id']}"
        )
        opened = call(installation, manager, f"{auction}/rounds/", {"end_price": "10", "minutes": 60})
        first, second, *_ = (
            each for each in call(installation, bidder, "auction-resources/")["results"] if each["turn"]
        )
        leaving = {"round": 1, "pairs": [{"price": "12.000", "mw": "0.000"}]}
        sent = call(installation, bidder, f"auction-resources/{first['id']}/offers/", leaving)

    with installation.serving():
        assert call(installation, bidder, f"{auction}/rounds/")["results"] == [opened]
        assert call(installation, bidder, f"auction-resources/{first['id']}/offers/")["results"] == [sent]
        assert (
            call(installation, bidder, f"auction-resources/{second['id']}/offers/", leaving)["pairs"] == sent["pairs"]
        )
        call(installation, manager, "demo/clock/", {"to": opened["closes_at"]})
        call(installation, manager, f"{auction}/close/", {"round": 1})
        [block] = call(installation, bidder, f"auction-resources/{first['id']}/")["blocks"]
        assert call(installation, bidder, f"{auction}/rounds/")["results"][0]["published_at"]
        assert (block["leaves_at"], block["cause"]) == ("12.000", "offer")
