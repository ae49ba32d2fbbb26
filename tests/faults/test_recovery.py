"""Real processes meet real faults. A lock that the test holds stops each one at a known point of its transaction."""

import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from email import message_from_string

import pytest
import requests

from tests.stack import wait_for

pytestmark = pytest.mark.slow

# In cents: 100 MW and 50 MW at $2/kW-month, all charged to the one load.
STATEMENTS = [("GEN", 200_000_00), ("GEN2", 100_000_00), ("LOAD", -300_000_00)]
# A run writes its lines before the first, and an issue its statements before the second.
AFTER_LINES, AFTER_STATEMENTS = "runs_settledobligation", "workflow_notice"


@contextmanager
def stopped_at(stack, table):
    """Gives a function that waits until something has got as far as writing to the table, and names its session."""
    waiting = f"SELECT pid FROM pg_locks WHERE relation = '{table}'::regclass AND NOT granted"
    with stack.connect() as holder:
        holder.execute(f"LOCK TABLE {table} IN SHARE MODE")
        yield lambda: wait_for(lambda: stack.sql(waiting))[0][0]


def start_run(stack):
    return stack.as_person("settlements")("runs/", {"month": "2023-06"})["id"]


def wait_until_ready(stack):
    wait_for(lambda: stack.sql("SELECT 1 FROM workflow_job WHERE state = 'done'"))


def issue(stack, run):
    return stack.as_person("approver").send(f"runs/{run}/issue/", {})


def age_the_jobs(stack):
    """As if ten minutes had passed."""
    stack.sql("UPDATE workflow_job SET heard_from_at = heard_from_at - interval '11 minutes'")


def emails(stack):
    texts = (text for file in stack.folder.glob("mail/*") for text in file.read_text().split("-" * 79 + "\n")[:-1])
    return Counter((message["To"].partition("@")[0], message["Subject"]) for message in map(message_from_string, texts))


def assert_one_whole_result(stack):
    assert stack.sql("SELECT participant_id, total FROM billing_statement ORDER BY 1") == STATEMENTS
    assert stack.sql("SELECT participant_id, amount FROM runs_line ORDER BY 1") == STATEMENTS
    assert stack.sql("SELECT count(*) FROM runs_run") == [(1,)]
    told = "SELECT username, subject FROM workflow_notice JOIN accounts_user u ON u.id = user_id WHERE subject ~ 'June'"
    expected = [
        ("settlements", "Settle June 2023, run 1: Done"),
        *(
            (name, "Your statement for June 2023 is ready")
            for name in ("buyer", "load", "security", "seller", "viewer")
        ),
    ]
    assert sorted(stack.sql(told)) == sorted(expected)
    wait_for(lambda: all(emails(stack)[each] for each in expected))
    assert set(emails(stack).values()) == {1}
    assert "are as they were written" in stack.fcm("verify")


def finish(stack, run):
    wait_until_ready(stack)
    assert issue(stack, run).ok
    assert_one_whole_result(stack)


def test_a_worker_is_killed_in_mid_settlement(stack):
    stack.redis(), stack.web()
    worker = stack.worker()
    with stopped_at(stack, AFTER_LINES) as arrival:
        run = start_run(stack)
        arrival()
        worker.kill()
    assert stack.sql("SELECT count(*) FROM runs_line") == [(0,)]
    age_the_jobs(stack)
    stack.worker("second"), stack.beat()
    finish(stack, run)


@pytest.mark.parametrize("fault", ["killed", "disconnected"])
def test_the_process_that_issues_is_stopped_half_way(stack, fault):
    stack.redis(), stack.worker()
    web = stack.web()
    run = start_run(stack)
    wait_until_ready(stack)
    wait_for(lambda: emails(stack))
    with ThreadPoolExecutor() as pool, stopped_at(stack, AFTER_STATEMENTS) as arrival:
        attempt = pool.submit(issue, stack, run)
        session = arrival()
        if fault == "killed":
            web.kill()
            assert isinstance(attempt.exception(), requests.ConnectionError)
            stack.web()
        else:
            stack.sql("SELECT pg_terminate_backend(%s)", session)
            assert attempt.result().status_code == 500
    assert stack.sql("SELECT count(*) FROM billing_statement") == [(0,)]
    finish(stack, run)


def test_redis_stops_between_the_commit_and_the_publish(stack):
    redis = stack.redis()
    stack.web(), stack.worker()
    with ThreadPoolExecutor() as pool:
        with stopped_at(stack, "workflow_auditentry") as arrival:  # the last write before the commit
            attempt = pool.submit(start_run, stack)
            arrival()
            redis.kill()
        run = attempt.result()
    assert stack.as_person("settlements")(f"runs/{run}/")["job"]["state"] == "queued"
    assert requests.get(f"{stack.url}/ready/", timeout=60).json()["status"] == "degraded"
    age_the_jobs(stack)
    stack.redis(), stack.beat()
    finish(stack, run)


def test_a_worker_loses_its_connection_in_mid_settlement(stack):
    stack.redis(), stack.web()
    worker = stack.worker()
    with stopped_at(stack, AFTER_LINES) as arrival:
        answer = stack.as_person("settlements").send("runs/", {"month": "2023-06"})
        stack.sql("SELECT pg_terminate_backend(%s)", arrival())
    finish(stack, answer.json()["id"])
    assert stack.sql("SELECT attempts FROM workflow_job") == [(2,)]
    assert re.search(f"lost the database.*{answer.headers['X-Request-ID']}", worker.log.read_text())


def test_each_task_is_delivered_twice(stack):
    def double_the_queue():
        stack.python(
            "import redis; from django.conf import settings; queue = redis.from_url(settings.REDIS_URL)\n"
            "queue.rpush('celery', *queue.lrange('celery', 0, -1))"
        )

    stack.redis(), stack.web()
    run = start_run(stack)
    double_the_queue()
    workers = [stack.worker(name) for name in ("first", "second")]
    wait_until_ready(stack)
    wait_for(lambda: emails(stack))
    for worker in workers:
        worker.kill()
    with ThreadPoolExecutor() as pool:
        assert sorted(answer.status_code for answer in pool.map(issue, [stack] * 2, [run] * 2)) == [200, 409]
    double_the_queue()
    stack.worker("third"), stack.worker("fourth")
    assert_one_whole_result(stack)


def test_two_schedulers_apply_a_deadline_once(stack):
    stack.redis(), stack.web()
    stack.sql("UPDATE market_window SET closes_at = now() + interval '1 hour' WHERE kind = 'monthly_bilateral'")
    terms = {"transferring_resource": "A", "acquiring_resource": "B", "month": "2023-06", "mw": "1", "attested": True}
    for _ in range(10):
        stack.as_person("seller")("bilaterals/", terms)
    stack.sql("UPDATE market_window SET closes_at = now() WHERE kind = 'monthly_bilateral'")
    workers = [stack.worker(name) for name in ("first", "second")]
    wait_for(lambda: all("ready." in worker.log.read_text() for worker in workers))
    with stopped_at(stack, "bilaterals_bilateral"):
        stack.beat("early"), stack.beat("late")
        held_up = (
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )
        wait_for(lambda: stack.sql(held_up) == [(2,)])  # so that both sweeps have found the same deals
    wait_for(lambda: not stack.sql("SELECT 1 FROM bilaterals_bilateral WHERE state <> 'lapsed'"))
    assert stack.sql("SELECT count(*) FROM workflow_auditentry WHERE action LIKE 'Lapsed%'") == [(10,)]
    assert stack.sql("SELECT count(*) FROM workflow_notice WHERE subject LIKE '%Lapsed%'") == [(20,)]
    finish(stack, start_run(stack))
    assert stack.sql("SELECT faults FROM workflow_heartbeat WHERE task = 'sweep'") == [(0,)]
